#include "patterns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_set>

namespace causeq::syntax {

Pattern read_pattern(Cursor& in, Model& model, Scope& scope, const Token& name, const Symbol* symbol, Reads reads) {
  Pattern result{.action = symbol == nullptr ? kNo<ActionId> : id_at<ActionId>(symbol->id)};
  if (in.at("(") && in.at(")", 1)) in.go_to(in.mark() + 2);
  if (!in.at("(")) return result;
  std::optional<Signature> signature;
  if (symbol != nullptr) signature = {symbol->name, model.actions[result.action].parameters};
  const auto wildcard = [&](const Type*) { return in.accept("_") ? std::optional(Typed{}) : std::nullopt; };
  result.arguments =
      ExpressionParser(in, model, scope).arguments(name, signature, {reads, "an argument in a set"}, wildcard);
  return result;
}

std::vector<Pattern> parse_event_set(Cursor& in, Model& model, Scope& scope, Reads reads) {
  std::vector<Pattern> patterns;
  std::set<std::pair<ActionId, std::vector<ExprId>>> seen;
  const auto add = [&](const Pattern& pattern) {
    if (seen.emplace(pattern.action, pattern.arguments).second) patterns.push_back(pattern);
  };
  const auto read = [&] {
    constexpr std::string_view kWhat = "an action or a message";
    const Token& name = in.expect_name(kWhat);
    const Symbol* const symbol = scope.resolve(name, {Kind::kAction, Kind::kMessage, Kind::kEvents}, kWhat);
    if (symbol == nullptr || symbol->kind != Kind::kEvents)
      return add(read_pattern(in, model, scope, name, symbol, reads));
    std::ranges::for_each(model.event_sets[symbol->id].patterns, add);
  };
  if (in.accept("{")) {
    in.list("}", read);
    return patterns;
  }
  const Symbol* const symbol = in.at(TokenKind::kName) ? scope.find(in.peek().text) : nullptr;
  if (!in.at(TokenKind::kName) || (symbol != nullptr && symbol->kind != Kind::kEvents))
    in.expected("a set such as `{a, b}`");
  const Symbol* const set = scope.resolve(in.take(), {Kind::kEvents}, "a set such as `{a, b}`");
  return set == nullptr ? patterns : model.event_sets[set->id].patterns;
}

std::vector<Pattern> parse_renaming(Cursor& in, Model& model, Scope& scope) {
  if (!in.accept("{")) in.expected("a set such as `{a -> b}`");
  std::vector<Pattern> patterns;
  std::unordered_set<ActionId> wholly_renamed;
  in.list("}", [&] {
    const Token& name = in.expect_name("an action");
    const Symbol* const symbol = scope.resolve(name, {Kind::kAction}, "an action");
    Pattern& read = patterns.emplace_back(read_pattern(in, model, scope, name, symbol, Reads::kSelf));
    in.expect("->");
    if (in.at("tau")) in.expected("an action", {"use `hide` to turn an action into `tau`"});
    read.renamed_to = parse_action_name(in, scope);
    if (read.renamed_to == kNo<ActionId> || read.action == kNo<ActionId>) return;
    const Action& action = model.actions[read.action];
    require_same_parameters(in, name.position, action, model.actions[read.renamed_to], "rename");
    if (wholly_renamed.contains(read.action))
      in.error(name.position, fmt::format("`{}` is renamed twice", action.name));
    if (read.arguments.empty()) wholly_renamed.insert(read.action);
  });
  return patterns;
}

ActionId parse_action_name(Cursor& in, const Scope& scope) {
  const Symbol* const symbol = scope.resolve(in.expect_name("an action"), {Kind::kAction}, "an action");
  if (in.at("(")) in.abandon(in.position(), "only the name of the action is written here, without arguments");
  return symbol == nullptr ? kNo<ActionId> : id_at<ActionId>(symbol->id);
}

void require_same_parameters(const Cursor& in, Position position, const Action& first, const Action& second,
                             std::string_view construct) {
  if (std::ranges::equal(first.parameters, second.parameters, same_sort)) return;
  in.error(position, fmt::format("`{}` and `{}` have different parameters, but `{}` passes the arguments on unchanged",
                                 first.name, second.name, construct));
}

}  // namespace causeq::syntax
