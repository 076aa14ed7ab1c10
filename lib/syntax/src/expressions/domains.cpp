// What can be known of the domain of a `sum`, `par` or `for` before anything has a value.
#include <fmt/core.h>

#include <array>

#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/values.hpp"
#include "expressions.hpp"

namespace causeq::syntax {
namespace {

/// To see that a domain is never empty, it is evaluated for so many values of the parameters.
constexpr std::uint64_t kMostParametersTried = 4096;

/// The type of the fields with this number, if all alternatives agree on it.
std::optional<Type> type_of_field(const Type& variant, Value number) {
  std::optional<Type> found;
  for (const data::Alternative& alternative : variant.structure->alternatives) {
    for (const data::Field& field : alternative.fields) {
      if (field.number != number) continue;
      if (found && *found != field.type) return std::nullopt;
      found = field.type;
    }
  }
  return found;
}

}  // namespace

/// A type that holds every value of `id`, if its form shows one. Of a list or a set, only the elements count. A domain
/// counts as the set of its values.
std::optional<Type> ExpressionParser::bounding_type(ExprId id) const {
  const Expr& expr = model_.exprs[id];
  if (expr.has_declared_type) return expr.type;
  const auto of = [&](std::size_t operand) { return bounding_type(expr.operands[operand]); };
  const auto if_equal = [](const std::optional<Type>& a, const std::optional<Type>& b) {
    return a == b ? a : std::nullopt;
  };
  switch (expr.op) {
    case Op::kLiteral:
      if (expr.type.sort != Sort::kInteger) return std::nullopt;
      return Type{.low = expr.value, .high = expr.value};
    case Op::kAll: return data::set_type(expr.type);
    case Op::kRange: {
      const std::array bounds{of(0), of(1)};
      if (!bounds[0] || !bounds[1]) return std::nullopt;
      return data::set_type({.low = bounds[0]->low, .high = bounds[1]->high});
    }
    case Op::kField: return type_of_field(model_.exprs[expr.operands[0]].type, expr.value);
    case Op::kAt:
    case Op::kHead: {
      const std::optional<Type> collection = of(0);
      return collection ? std::optional(collection->element()) : std::nullopt;
    }
    case Op::kTail:
    case Op::kDifference: return of(0);
    case Op::kIntersection: {
      const std::optional<Type> left = of(0);
      return left ? left : of(1);
    }
    case Op::kUnion:
    case Op::kConcatenate: return if_equal(of(0), of(1));
    case Op::kIf: return if_equal(of(1), of(2));
    case Op::kCollect: {
      const Expr& body = model_.exprs[expr.operands.back()];
      if (body.op == Op::kLocal && body.value == expr.value && expr.type.sort != Sort::kMap) return of(0);
      const std::optional<Type> element = of(expr.operands.size() - 1);
      return element ? std::optional(data::set_type(*element)) : std::nullopt;
    }
    default: return std::nullopt;
  }
}

Typed ExpressionParser::binder_of_sum(std::optional<Typed>& membership) {
  const Token& name = in_.peek();
  const std::uint32_t number = scope_.bound();
  Typed domain = binder(Place{});
  if (!domain.type || !model_.exprs[domain.id].reads_variables) return domain;

  scope_.unbind(number);
  const std::optional<Type> all = bounding_type(domain.id);
  const std::optional<Type> type = all ? std::optional(all->element()) : std::nullopt;
  scope_.bind_declared(name, type);
  if (!type) {
    in_.error(domain.start, "this reads variables, and it is not clear which type its elements have",
              {fmt::format("name the type, and test the value: `sum({0}: Type, [{0} in ...] . p)`", name.text)});
    return {.start = domain.start};
  }
  const Typed chosen = local(name, *scope_.find(name.text));
  const Expr written = model_.exprs[domain.id];
  if (written.op == Op::kRange) {
    const auto bound = [&](std::size_t i) {
      return Typed{written.operands[i], domain.start, kIntegers, domain.height};
    };
    membership = add(Op::kAnd, domain.start, kBools,
                     std::array{add(Op::kLessEqual, domain.start, kBools, std::array{bound(0), chosen}),
                                add(Op::kLessEqual, domain.start, kBools, std::array{chosen, bound(1)})});
  } else {
    membership = add(Op::kIn, domain.start, kBools, std::array{chosen, domain});
  }
  return add(Op::kAll, domain.start, type, {});
}

void ExpressionParser::note_if_inhabited(ExprId domain) {
  if (model_.is_inhabited(domain) || model_.exprs[domain].reads_self) return;
  // The name that ranges over it has been bound. All that it does not read keep the value 0.
  std::vector<Type> types(scope_.bound() - 1, Type{.high = 0});
  for (const ExprId part : model_.parts_of(domain)) {
    const Expr& expr = model_.exprs[part];
    if (expr.op != Op::kLocal || expr.value >= std::ssize(types)) continue;
    if (!expr.has_declared_type) return;
    types[static_cast<std::size_t>(expr.value)] = expr.type;
  }
  const std::uint64_t count = tuple_count(types);
  if (count > kMostParametersTried) return;
  for (std::uint64_t i = 0; i < count; ++i) {
    if (!has_a_value(model_, domain, {nth_tuple(model_, types, i)})) return;
  }
  model_.exprs[domain].is_inhabited = true;
}

}  // namespace causeq::syntax
