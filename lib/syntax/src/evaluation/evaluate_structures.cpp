// Alternatives, lists, sets and maps.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "causeq/base/containers.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"
#include "evaluator.hpp"

namespace causeq::syntax {
namespace {

auto order_of(const data::Store& store, const Type& collection) {
  return [&](Value a, Value b) { return std::is_lt(store.compare(collection.element(), a, b)); };
}

}  // namespace

[[gnu::noinline]] Value Evaluator::structured(const Expr& expr) {
  if (expr.op == Op::kConstruct) return construct(expr);
  boost::container::small_vector<Value, 3> operands(expr.operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) operands[i] = value(expr.operands[i]);
  return apply(expr, {operands.data(), operands.size()});
}

[[gnu::noinline]] Value Evaluator::construct(const Expr& expr) {
  const data::Alternative& alternative = expr.type.structure->alternatives[static_cast<std::size_t>(expr.value)];
  boost::container::small_vector<Value, 4> items{expr.value};
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    items.push_back(value_in(expr.operands[i], alternative.fields[i].type, alternative.name));
  }
  return make(expr, {items.data(), items.size()});
}

[[gnu::noinline]] Value Evaluator::apply(const Expr& expr, std::span<const Value> operands) {
  if (expr.op == Op::kItems) return collect(expr, operands);
  if (expr.op == Op::kIn) return has(operand_type(expr, 1), store_.items(operands[1]), operands[0]) ? 1 : 0;
  const Items items = store_.items(operands[0]);
  switch (expr.op) {
    case Op::kIs: return items.front() == expr.value ? 1 : 0;
    case Op::kField: return field(expr, operands[0]);
    case Op::kLength: return std::ssize(items);
    case Op::kAt: return items[position(expr, items, operands[1])];
    case Op::kHead:
    case Op::kTail:
      if (items.empty()) fail(expr, expr.op == Op::kHead ? "an empty list has no head" : "an empty list has no tail");
      return expr.op == Op::kHead ? items.front() : make(expr, items.subspan(1));
    case Op::kLeast:
    case Op::kGreatest:
    case Op::kTotal: return aggregate(expr, items);
    case Op::kSubset:
    case Op::kProperSubset: {
      const Items others = store_.items(operands[1]);
      pace(items.size() + others.size());
      if (expr.op == Op::kProperSubset && operands[0] == operands[1]) return 0;
      return items.empty() || std::ranges::includes(others, items, order_of(store_, operand_type(expr, 0))) ? 1 : 0;
    }
    case Op::kUpdate: {
      NewItems changed(items.begin(), items.end());
      changed[position(expr, items, operands[1])] = operands[2];
      return make(expr, {changed.data(), changed.size()});
    }
    case Op::kConcatenate: {
      NewItems both(items.begin(), items.end());
      append(both, store_.items(operands[1]));
      return make(expr, {both.data(), both.size()});
    }
    default: return combine_sets(expr, items, store_.items(operands[1]));
  }
}

Value Evaluator::field(const Expr& expr, Value record) const {
  const Type& type = operand_type(expr, 0);
  const Items items = store_.items(record);
  const auto find_in = [&](const data::Alternative& alternative) {
    return std::ranges::find(alternative.fields, static_cast<std::uint32_t>(expr.value), &data::Field::number);
  };
  const auto has_it = [&](const data::Alternative& alternative) {
    return find_in(alternative) != alternative.fields.end();
  };
  const data::Alternative& actual = type.structure->alternatives[static_cast<std::size_t>(items.front())];
  if (has_it(actual)) return items[1 + static_cast<std::size_t>(find_in(actual) - actual.fields.begin())];
  fail(expr, fmt::format("`{}` has no field `{}`", actual.name,
                         find_in(*std::ranges::find_if(type.structure->alternatives, has_it))->name));
}

std::size_t Evaluator::position(const Expr& expr, Items items, Value key) const {
  const Type& type = operand_type(expr, 0);
  const Expr& written = model_.exprs[expr.operands[1]];
  if (type.sort == Sort::kMap) {
    if (!store_.contains(type.key(), key))
      fail(written, fmt::format("this is not among the keys of the map, which are {}", show_type(model_, type.key())));
    return store_.rank(type.key(), key);
  }
  if (key < 0 || key >= std::ssize(items)) {
    fail(written, fmt::format("a list of {} has no position {}; positions count from 0", items.size(), key));
  }
  return static_cast<std::size_t>(key);
}

bool Evaluator::has(const Type& collection, Items items, Value wanted) const {
  if (collection.sort == Sort::kList || collection.element().is_structured()) {
    pace(items.size());
    return std::ranges::find(items, wanted) != items.end();
  }
  return std::ranges::binary_search(items, wanted);
}

Value Evaluator::aggregate(const Expr& expr, Items items) {
  pace(items.size());
  if (expr.op == Op::kTotal) {
    return std::accumulate(items.begin(), items.end(), Value{0},
                           [&](Value total, Value item) { return arithmetic(expr, total, item); });
  }
  const bool wants_least = expr.op == Op::kLeast;
  if (items.empty())
    fail(expr, fmt::format("an empty collection has no {} element", wants_least ? "least" : "greatest"));
  const auto before = order_of(store_, operand_type(expr, 0));
  return wants_least ? std::ranges::min(items, before) : std::ranges::max(items, before);
}

Value Evaluator::combine_sets(const Expr& expr, Items left, Items right) {
  pace(left.size() + right.size());
  NewItems result;
  const auto out = std::back_inserter(result);
  const auto before = order_of(store_, expr.type);
  if (expr.op == Op::kUnion) std::ranges::set_union(left, right, out, before);
  if (expr.op == Op::kDifference) std::ranges::set_difference(left, right, out, before);
  if (expr.op == Op::kIntersection) std::ranges::set_intersection(left, right, out, before);
  return make(expr, {result.data(), result.size()});
}

[[gnu::noinline]] Value Evaluator::collect(const Expr& expr, Items given) {
  NewItems items(given.begin(), given.end());
  if (expr.type.sort == Sort::kSet) {
    const auto before = order_of(store_, expr.type);
    std::sort(items.begin(), items.end(), [&](Value a, Value b) {
      pace(1);
      return before(a, b);
    });
    items.erase(std::unique(items.begin(), items.end()), items.end());
  }
  return make(expr, {items.data(), items.size()});
}

Value Evaluator::make(const Expr& expr, Items items) {
  if (items.size() > kMaxValueWeight) refuse(expr, fmt::format("this value has more than {} items", kMaxValueWeight));
  spend(expr, items.size());
  return store_.make(items);
}

}  // namespace causeq::syntax
