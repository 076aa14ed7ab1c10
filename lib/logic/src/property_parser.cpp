// Properties of systems that have no declarations.
#include "causeq/base/containers.hpp"
#include "causeq/base/property_grammar.hpp"
#include "causeq/base/spelling.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "scanner.hpp"

namespace causeq::logic {
namespace {

/// The tokens of a formula, as the grammar of properties asks for them.
struct PropertyScanner : Scanner {
  using Scanner::Scanner;

  std::string hyphenated_name(std::string_view what) {
    std::string name(word(what));
    while (accept("-")) name.append("-").append(word("the rest of the name"));
    return name;
  }
  [[noreturn]] void abandon(std::size_t where, const std::string& message, std::vector<std::string> notes) const {
    fail(where, message, std::move(notes));
  }
};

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
  PropertyScanner in(text, "<property>");
  const std::size_t start = in.position();
  Property property{read_property_kind(in),
                    std::string(text.substr(start, text.find_last_not_of(" \t\r\n") + 1 - start))};
  if (property.kind == Property::Kind::kAlways) return property;
  read_property_arguments(
      in, property, [&] { return event_set(in); }, [] {});
  if (!in.at_end()) in.fail_expecting("the end");
  move_all(mentions, std::move(in.mentions()));
  return property;
}

}  // namespace causeq::logic
