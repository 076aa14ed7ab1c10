#include "causeq/report/census_text.hpp"

#include <fmt/core.h>

#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

template <class Entry, class Phrase>
std::string census_section(std::string_view title, const std::vector<Entry>& entries, const Phrase& phrase) {
  std::string text;
  for (const Entry& entry : entries)
    text += fmt::format("  {:9}  {}\n", text.empty() ? title : "", printable(phrase(entry)));
  return text;
}

std::string choice_phrase(const Census::Choice& choice, std::uint64_t events) {
  const std::string_view kind = choice.hidden == choice.events ? "hidden"
                                : choice.hidden == 0           ? "visible"
                                                               : "some hidden";
  const std::string share = fmt::format("{:3}%", (100 * choice.events + events / 2) / events);
  if (choice.origin.line == 0) return fmt::format("{} {}, {}", share, choice.action, kind);
  return fmt::format("{} at {}, {}, as in {}", share, line_of(choice.origin), kind, choice.action);
}

}  // namespace

std::string census_text(const Census& census, std::string_view where) {
  const std::string basis =
      census.sampled == census.states ? "" : fmt::format("a sample of {} among ", counted(census.sampled, "state"));
  const auto process = [](const Census::Process& each) {
    return fmt::format("{}: {}, up to {} at once", each.name, counted(each.local_states, "local state"),
                       counted(each.most_threads, "thread"));
  };
  const auto mailbox = [](const Census::Mailbox& each) {
    return fmt::format("{}: {}, up to {} at once", each.address, counted(each.contents, "content"),
                       counted(each.most_messages, "message"));
  };
  const auto variable = [](const Census::Variable& each) {
    return fmt::format("{}: {}", each.name, counted(each.values, "value"));
  };
  const auto choice = [&](const Census::Choice& each) { return choice_phrase(each, census.events); };
  return fmt::format("in {}the {} stored{}:\n", basis, counted(census.states, "state"), where) +
         census_section("processes", census.processes, process) +
         census_section("mailboxes", census.mailboxes, mailbox) + census_section("values", census.variables, variable) +
         census_section("choices", census.choices, choice);
}

}  // namespace causeq
