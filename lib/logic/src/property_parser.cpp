// Properties of systems that have no declarations.
#include <fmt/core.h>

#include "causeq/base/containers.hpp"
#include "causeq/base/spelling.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "scanner.hpp"

namespace causeq::logic {
namespace {

std::string first_word(Scanner& in) {
  std::string word(in.word("a property"));
  while (in.accept("-")) word.append("-").append(in.word("the rest of the name"));
  return word;
}

std::vector<EventPattern> event_set(Scanner& in) {
  std::vector<EventPattern> set;
  in.expect("{");
  if (in.accept("}")) return set;
  do {
    const bool is_quoted = in.at("\"");
    std::string action = in.action();
    set.push_back(is_quoted ? EventPattern{std::move(action)} : pattern_of(action));
  } while (in.accept(","));
  if (!in.accept("}")) in.fail_expecting("`,` or `}`");
  return set;
}

}  // namespace

bool is_property(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  const std::vector<std::string> words(Property::kWords.begin(), Property::kWords.end());
  return closest_name(text.substr(0, text.find_first_of(" \t\r\n(")), words).has_value();
}

Property parse_property(std::string_view text, std::vector<Mention>& mentions) {
  using enum Property::Kind;
  Scanner in(text, "<property>");
  const std::size_t start = in.position();
  const std::string word = first_word(in);
  const std::optional<Property::Kind> kind = Property::kind_named(word);
  if (!kind) in.fail(start, fmt::format("there is no property `{}`", word), notes_on_properties(word));
  Property property{*kind, std::string(text.substr(start, text.find_last_not_of(" \t\r\n") + 1 - start))};
  if (*kind == kAlways) return property;
  if (*kind >= kNever) {
    in.expect("(");
    if (*kind == kCauses) property.causes = event_set(in);
    if (*kind == kCauses) in.expect(",");
    property.events = event_set(in);
    in.expect(")");
  }
  if (!in.at_end()) in.fail_expecting("the end");
  move_all(mentions, std::move(in.mentions()));
  return property;
}

}  // namespace causeq::logic
