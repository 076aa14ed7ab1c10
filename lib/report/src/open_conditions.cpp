// The sentences about a verdict that the conditions of a WS-BPEL process leave open.
#include <fmt/core.h>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

std::string condition_phrase(const OpenConditions::Condition& condition) {
  constexpr std::size_t kLongestCondition = 80;
  const std::string place = fmt::format("{}:{}", condition.file, condition.line);
  if (condition.text.empty()) return "what is written at " + place;
  const std::string_view shown = first_characters(condition.text, kLongestCondition);
  return fmt::format("`{}{}` ({}){}", shown, shown.size() < condition.text.size() ? "..." : "", place,
                     !condition.outcome   ? ""
                     : *condition.outcome ? " being true"
                                          : " being false");
}

}  // namespace

std::string explanation(const OpenConditions& open) {
  std::vector<std::string> phrases(open.conditions.size());
  std::ranges::transform(open.conditions, phrases.begin(), condition_phrase);
  const std::string detail =
      phrases.empty() ? "" : fmt::format(" {}, it rests on {}.", opening(open.run), list_of(phrases, "and"));
  return fmt::format(
      "the answer may depend on how conditions come out.{} To let them come out either way, use --free-conditions, or "
      "`with free-conditions` at an import",
      detail);
}

}  // namespace causeq
