// Lists, sets and maps, written out or by comprehension.
#include <fmt/core.h>

#include <algorithm>

#include "causeq/syntax/limits.hpp"
#include "expressions.hpp"

namespace causeq::syntax {
namespace {

std::string_view closing_bracket(Sort sort) { return sort == Sort::kSet ? "}" : "]"; }

std::optional<Type> collection_of(Sort sort, const std::optional<Type>& element) {
  if (!element) return std::nullopt;
  return sort == Sort::kSet ? data::set_type(*element) : data::list_type(*element, 0);
}

/// The type whose values `keys` must be, if they are to be all of one. None if their sort does not tell.
std::optional<Type> type_of_keys(const Model& model, Type sort, std::span<const Value> keys) {
  if (sort.sort == Sort::kInteger) {
    const auto [low, high] = std::ranges::minmax(keys);
    const bool is_dense = static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) < keys.size();
    return is_dense ? std::optional(Type{.low = low, .high = high}) : std::nullopt;
  }
  if (sort.sort == Sort::kEnum) sort.high = std::ssize(model.enumerations[sort.enumeration].members) - 1;
  return sort.sort < Sort::kList ? std::optional(sort) : std::nullopt;
}

}  // namespace

[[gnu::noinline]] Typed ExpressionParser::collection() {
  const Sort sort = in_.at("{") ? Sort::kSet : Sort::kList;
  const Position start = in_.take().position;
  if (in_.at_name_and(":")) return sort == Sort::kSet ? subset(start) : tabulated(start);
  const std::size_t bar = in_.distance_to("|");
  return in_.at("|", bar) ? comprehension(start, sort, bar) : listed(start, sort);
}

/// `[1, 2]`, `{1, 2}`
Typed ExpressionParser::listed(Position start, Sort sort) {
  std::vector<Typed> items;
  std::optional<Type> element = kUnknowns;
  if (!in_.at(closing_bracket(sort))) {
    do {
      items.push_back(binary(0));
      if (sort == Sort::kList && items.size() == 1 && in_.at("->")) return listed_map(start, items.front());
      element = widen(element, items.back(), "this element, like those before it,");
    } while (in_.accept(","));
  }
  if (in_.at("..")) {
    in_.expected(fmt::format("`,` or `{}`", closing_bracket(sort)),
                 {sort == Sort::kSet ? "write `{i | i: 1..N}`" : "write `[i | i: 1..N]`"});
  }
  in_.expect(closing_bracket(sort));
  return add(Op::kItems, start, collection_of(sort, element), items);
}

/// `[0 -> a, 1 -> b]`, as a map prints.
Typed ExpressionParser::listed_map(Position start, const Typed& first_key) {
  std::optional<Type> key_sort = kUnknowns;
  std::optional<Type> element = kUnknowns;
  std::vector<Value> keys;
  std::vector<Typed> values;
  do {
    const Typed key = values.empty() ? first_key : binary(0);
    if (key.type && !is_constant(key)) in_.abandon(key.start, "a key that is written out must be a constant");
    key_sort = widen(key_sort, key, "this key, like those before it,");
    const std::optional<Value> value = constant(key);
    if (!value) key_sort.reset();
    keys.push_back(value.value_or(0));
    in_.expect("->");
    values.push_back(binary(0));
    element = widen(element, values.back(), "this value, like those before it,");
  } while (in_.accept(","));
  in_.expect("]");
  if (!key_sort || !element) return {.start = start};

  const std::optional<Type> key =
      key_sort->sort == Sort::kAddress ? scope_.address_type().type : type_of_keys(model_, *key_sort, keys);
  std::vector<Typed> in_order(values.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!key || key->size() != keys.size() || in_order[model_.store->rank(*key, keys[i])].type) {
      in_.abandon(start, "a map that is written out needs each value of one type as a key, once",
                  {"to give many keys one value, write `[k: Type -> value]`, and change some with `[key := value]`"});
    }
    in_order[model_.store->rank(*key, keys[i])] = values[i];
  }
  return add(Op::kItems, start, data::map_type(*key, *element), in_order);
}

/// `[e | x: xs, condition]`, `{e | x: xs}`. The names are read first, since `e` needs them.
Typed ExpressionParser::comprehension(Position start, Sort sort, std::size_t bar) {
  const std::uint32_t first = scope_.bound();
  const std::size_t body = in_.mark();
  in_.go_to(body + bar + 1);
  std::vector<Typed> operands{binder()};
  while (in_.accept(",")) operands.push_back(in_.at_name_and(":") ? binder() : filter());
  in_.expect(closing_bracket(sort));
  const std::size_t end = in_.mark();
  in_.go_to(body);
  operands.push_back(binary(0));
  in_.expect("|");
  in_.go_to(end);
  scope_.unbind(first);
  return add(Op::kCollect, start, collection_of(sort, operands.back().type), operands, first);
}

Typed ExpressionParser::filter() {
  const Typed test = binary(0);
  return add(Op::kWhere, test.start, widen(kBools, test, "a condition"), {&test, 1});
}

/// `{x: T | condition}`
Typed ExpressionParser::subset(Position start) {
  const std::uint32_t first = scope_.bound();
  const Token& name = in_.peek();
  std::vector<Typed> operands{binder()};
  in_.expect("|");
  operands.push_back(filter());
  in_.expect("}");
  const Symbol& bound_name = *scope_.find(name.text);
  operands.push_back(bound_name.ready ? local(name, bound_name) : Typed{});
  scope_.unbind(first);
  return add(Op::kCollect, start, collection_of(Sort::kSet, operands.back().type), operands, first);
}

/// `[k: K -> e]`
Typed ExpressionParser::tabulated(Position start) {
  const Token& name = in_.take();
  in_.take();
  const std::optional<Type> key = type();
  const std::uint32_t first = scope_.bind(name, key);
  if (in_.at("|")) in_.expected("`->`", {"for a list, write `[x | x: xs, condition]`"});
  in_.expect("->");
  const std::array operands{add(Op::kAll, name.position, key, {}), binary(0)};
  in_.expect("]");
  scope_.unbind(first);
  if (!key || !operands[1].type || !admit_type(in_, start, data::map_type(*key, kBools))) return {.start = start};
  return add(Op::kCollect, start, data::map_type(*key, *operands[1].type), operands, first);
}

}  // namespace causeq::syntax
