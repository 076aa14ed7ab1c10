// Properties of systems that have no declarations.
#include "causeq/base/containers.hpp"
#include "causeq/base/property_grammar.hpp"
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

std::string_view without_leading(std::string_view signs, std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(signs), text.size()));
}

std::string_view first_word(std::string_view text) { return text.substr(0, text.find_first_of(" \t\r\n()<[!&|")); }

}  // namespace

bool is_property(std::string_view text) {
  text = without_leading(" \t\r\n!(", text);
  if (text.empty() || text.starts_with('<') || text.starts_with('[')) return false;
  const std::vector<std::string> own{"true", "false", "let", "diverges", "undo", "now"};
  return std::ranges::count(own, first_word(text)) == 0;
}

bool has_only_sets(std::string_view text) {
  using enum Property::Kind;
  text = without_leading(" \t\r\n", text);
  const std::optional<Property::Kind> kind = Property::kind_named(first_word(text));
  if (kind != kReaches && kind != kAlwaysPossible) return kind && kind != kAlways && kind != kEnds;
  return without_leading(" \t\r\n(", text.substr(first_word(text).size())).starts_with('{');
}

EventPatterns parse_event_set(std::string_view text, std::string_view name, std::size_t offset,
                              std::vector<Mention>& mentions) {
  Scanner in(text, name);
  in.skip(offset);
  EventPatterns set = event_set(in);
  move_all(mentions, std::move(in.mentions()));
  return set;
}

Property parse_property(std::string_view text, std::vector<Mention>& mentions) {
  PropertyScanner in(text, "<property>");
  const std::size_t start = in.position();
  Property property{read_property_kind(in),
                    std::string(text.substr(start, text.find_last_not_of(" \t\r\n") + 1 - start))};
  read_property_arguments(
      in, property, [] { return true; }, [&] { return event_set(in); }, [] {});
  if (!in.at_end()) in.fail_expecting("the end");
  move_all(mentions, std::move(in.mentions()));
  return property;
}

}  // namespace causeq::logic
