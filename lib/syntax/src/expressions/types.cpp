// Types, and the domains that bound names range over.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/limits.hpp"
#include "expressions.hpp"

namespace causeq::syntax {
namespace {

constexpr std::array<std::string_view, 9> kAfterAType{",", ")", "=", "|", "->", "]", "}", ";", "["};

bool at_lone_name(const Cursor& in) {
  return in.at(TokenKind::kName) &&
         (in.rest().size() == 1 ||
          std::ranges::any_of(kAfterAType, [&](std::string_view next) { return in.at(next, 1); }));
}

/// An address is never a type or a domain, so an actor called `Map` does not hide the type.
bool at_collection_type(const Cursor& in, const Scope& scope) {
  if (!in.at_name_and("(") || !(in.at("List") || in.at("Set") || in.at("Map"))) return false;
  const Symbol* const symbol = scope.find(in.peek().text);
  return symbol == nullptr || (symbol->kind != Kind::kFunction && symbol->kind != Kind::kFamily);
}

}  // namespace

bool admit_type(const Cursor& in, Position position, const Type& type) {
  if (type.parts() > kMaxTypeParts) {
    in.error(position, fmt::format("this type has more than {} parts when it is written out", kMaxTypeParts));
  } else if (type.weight() > kMaxValueWeight) {
    in.error(position, fmt::format("a value of this type could hold more than {} items", kMaxValueWeight));
  }
  return type.parts() <= kMaxTypeParts && type.weight() <= kMaxValueWeight;
}

std::optional<Type> ExpressionParser::type() {
  if (in_.at("{")) {
    in_.abandon(in_.position(), "an enumeration needs a name",
                {"declare it as `type Name = {...};` and use that name"});
  }
  if (at_collection_type(in_, scope_)) return collection_type();
  if (at_lone_name(in_) && (!in_.at("[", 1) || at_type())) return named_type();
  if (in_.done() || in_.at(")") || in_.at(",")) in_.expected("a type");
  const Position start = in_.position();
  const std::optional<Value> low = bound("a bound of a range");
  in_.expect("..");
  return range(start, low, bound("a bound of a range"));
}

bool ExpressionParser::at_type() const {
  if (at_collection_type(in_, scope_)) return true;
  const Symbol* const symbol = scope_.find(in_.peek().text);
  return at_lone_name(in_) && (symbol == nullptr ? !in_.at("self") : symbol->kind >= Kind::kType);
}

[[gnu::noinline]] std::optional<Type> ExpressionParser::named_type() {
  const Token& name = in_.take();
  if (in_.at("[")) {
    const std::string_view size = in_.at("]", 2) ? in_.peek(1).text : "N";
    in_.abandon(
        in_.position(), "there are no arrays",
        {fmt::format("write `Map(1..{1}, {0})` for one value for each index, or `List({0}, {1})` for up to {1} values",
                     name.text, size)});
  }
  const Symbol* const symbol = scope_.resolve(name, {Kind::kType}, "a type");
  return symbol == nullptr ? std::nullopt : std::optional(symbol->type);
}

[[gnu::noinline]] std::optional<Type> ExpressionParser::collection_type() {
  const Nesting nesting(in_);
  const Token& name = in_.take();
  in_.take();
  const std::optional<Type> first = type();
  std::optional<Type> result;
  if (name.text == "Set") {
    if (first) result = data::set_type(*first);
  } else if (!in_.accept(",")) {
    in_.expected("`,`", {name.text == "List" ? "a list has a greatest length, as in `List(Bool, 3)`"
                                             : "write `Map(Key, Value)`"});
  } else if (name.text == "Map") {
    const std::optional<Type> second = type();
    if (first && second) result = data::map_type(*first, *second);
  } else {
    const std::optional<Value> longest = bound("the greatest length of a list");
    if (longest && *longest < 0) in_.abandon(name.position, "the greatest length of a list cannot be negative");
    if (first && longest) result = data::list_type(*first, std::min<std::uint64_t>(*longest, kMaxValueWeight + 1));
  }
  in_.expect(")");
  return result && admit_type(in_, name.position, *result) ? result : std::nullopt;
}

[[gnu::noinline]] std::optional<Value> ExpressionParser::bound(std::string_view role) {
  const std::pair outer(place_, first_own_local_);
  const Typed value = expression({Reads::kConstants, role});
  std::tie(place_, first_own_local_) = outer;
  return require(value, kIntegers, role) ? constant(value) : std::nullopt;
}

std::optional<Type> ExpressionParser::range(Position start, std::optional<Value> low, std::optional<Value> high) {
  if (!low || !high) return std::nullopt;
  if (*low <= *high && static_cast<std::uint64_t>(*high) - static_cast<std::uint64_t>(*low) >= kMaxTypeSize) {
    in_.error(start, fmt::format("the range {}..{} has more than {} values", *low, *high, kMaxTypeSize));
    return std::nullopt;
  }
  return Type{.low = *low, .high = *high};
}

[[gnu::noinline]] Typed ExpressionParser::domain() {
  const Position start = in_.position();
  if (at_type()) return add(Op::kAll, start, type(), {});
  const Typed low = binary(0);
  if (!in_.accept("..")) {
    const bool fits =
        require_among(low, {Sort::kList, Sort::kSet}, "what a name ranges over", "a type, a range, a list or a set");
    return fits ? low : Typed{.start = start};
  }
  const std::array bounds{low, binary(0)};
  const auto is_bound = [&](const Typed& each) { return require(each, kIntegers, "a bound of a range"); };
  if (std::ranges::count_if(bounds, is_bound) != 2) return {.start = start};
  if (!is_constant(bounds[0]) || !is_constant(bounds[1])) return add(Op::kRange, start, kIntegers, bounds);
  return add(Op::kAll, start, range(start, constant(bounds[0]), constant(bounds[1])), {});
}

Typed ExpressionParser::binder(Place place) {
  enter(place);
  return binder();
}

Typed ExpressionParser::binder() {
  const Token& name = in_.expect_name("a name to bind, as in `i: Type`");
  if (!in_.accept(":"))
    in_.expected("`:`", {fmt::format("write `{}: Type`; a range, a list or a set may stand for the type", name.text)});
  Typed result = domain();
  if (!result.type) {
    scope_.bind(name, std::nullopt);
    return result;
  }
  const Expr& expr = model_.exprs[result.id];
  if (expr.op == Op::kAll) {
    scope_.bind_declared(name, expr.type);
  } else {
    scope_.bind(name, expr.op == Op::kRange ? expr.type : expr.type.element(), expr.reads_variables);
  }
  return result;
}

Typed ExpressionParser::definition(Place place) {
  enter(place);
  return definition();
}

Typed ExpressionParser::definition() {
  const Token& name = in_.expect_name("a name to bind, as in `x = 1`");
  expect_in_form("=", "let");
  Typed result = binary(0);
  scope_.bind(name, result.type, result.type && model_.exprs[result.id].reads_variables);
  return result;
}

}  // namespace causeq::syntax
