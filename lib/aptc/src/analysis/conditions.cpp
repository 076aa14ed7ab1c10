#include "conditions.hpp"

#include <algorithm>

namespace causeq::aptc {
namespace {

using syntax::Form;
using syntax::Op;
using syntax::Value;
using Formula = Conditions::Formula;
using Linear = Conditions::Linear;

/// No number in a form is larger, so that the product of two cannot overflow.
constexpr Value kLargestNumber = Value{1} << 31;

/// What the key of a symbol starts with, unless it is the operator of an expression.
enum : Value { kOuterLocal = -1, kLengthOf = -2, kAlternativeOf = -3 };

bool is_small(Value number) { return -kLargestNumber <= number && number <= kLargestNumber; }

/// `a + factor * b`, unless its numbers are too large.
std::optional<Linear> plus(Linear a, Value factor, const Linear& b) {
  bool fits = is_small(a.constant += factor * b.constant);
  for (const auto& [symbol, times] : b.sum) {
    const Value total = a.sum[symbol] += factor * times;
    fits = fits && is_small(total);
    if (total == 0) a.sum.erase(symbol);
  }
  return fits ? std::optional(std::move(a)) : std::nullopt;
}

/// `a + gap <= b`
Formula at_most(const Linear& a, const Linear& b, Value gap = 0) {
  std::optional<Linear> difference = plus({a.sum, a.constant + gap}, -1, b);
  return difference ? Formula{Formula::kAtMostZero, {}, std::move(*difference)} : Formula{};
}

Formula joined(Formula::Kind kind, Formula one, Formula other) {
  Formula both{kind};
  both.parts.push_back(std::move(one));
  both.parts.push_back(std::move(other));
  return both;
}

Formula less(const Linear& a, const Linear& b, bool holds) { return holds ? at_most(a, b, 1) : at_most(b, a); }

Formula equal(const Linear& a, const Linear& b, bool holds) {
  return joined(holds ? Formula::kAll : Formula::kAny, less(a, b, !holds), less(b, a, !holds));
}

bool is_empty_collection(const syntax::Model& model, const syntax::Expr& expr) {
  if (expr.type.sort != syntax::Sort::kList && expr.type.sort != syntax::Sort::kSet) return false;
  return expr.op == Op::kLiteral ? model.store->items(expr.value).empty()
                                 : expr.op == Op::kItems && expr.operands.empty();
}

}  // namespace

Conditions::Conditions(const syntax::Model& model, std::span<const Local> locals, Pacer& pacer)
    : model_(model), pacer_(pacer) {
  for (const auto& [type, definition, range] : locals) {
    pacer_.step();
    locals_.push_back(definition != kNo<syntax::ExprId> ? linear(definition, locals_)
                                                        : symbol({kOuterLocal, std::ssize(locals_)}));
    if (type != nullptr && type->sort == syntax::Sort::kInteger) given_[locals_.back().sum] = {type->low, type->high};
  }
}

Formula Conditions::of(const Opening& opening) {
  Formula all;
  Frame frame = locals_;
  for (const auto& [term, subject, is_doubtful] : opening.steps) {
    if (term->form == Form::kGuard) {
      all.parts.push_back(formula(subject, true, frame));
    } else if (term->form == Form::kSum) {
      all.parts.push_back(has_a_value(subject, frame));
    } else if (term->form == Form::kLet) {
      frame.push_back(linear(subject, frame));
    } else {
      Frame arguments;
      for (const syntax::ExprId argument : term->arguments) arguments.push_back(linear(argument, frame));
      frame = std::move(arguments);
    }
  }
  return all;
}

Formula Conditions::formula(syntax::ExprId id, bool holds, const Frame& frame) {
  const syntax::Expr& expr = model_.exprs[id];
  const auto operand = [&](std::size_t i) { return linear(expr.operands[i], frame); };
  switch (expr.op) {
    case Op::kNot: return formula(expr.operands[0], !holds, frame);
    case Op::kAnd:
    case Op::kOr:
      return joined((expr.op == Op::kAnd) == holds ? Formula::kAll : Formula::kAny,
                    formula(expr.operands[0], holds, frame), formula(expr.operands[1], holds, frame));
    case Op::kEqual: return equality(expr, holds, frame);
    case Op::kNotEqual: return equality(expr, !holds, frame);
    case Op::kLess: return less(operand(0), operand(1), holds);
    case Op::kGreaterEqual: return less(operand(0), operand(1), !holds);
    case Op::kGreater: return less(operand(1), operand(0), holds);
    case Op::kLessEqual: return less(operand(1), operand(0), !holds);
    case Op::kIs: return equal(symbol({kAlternativeOf, number_of(operand(0))}), {{}, expr.value}, holds);
    default: return less({}, linear(id, frame), holds);
  }
}

Formula Conditions::equality(const syntax::Expr& expr, bool holds, const Frame& frame) {
  const std::array sides{linear(expr.operands[0], frame), linear(expr.operands[1], frame)};
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (is_empty_collection(model_, model_.exprs[expr.operands[i]])) return less({}, length(sides[1 - i]), !holds);
  }
  return equal(sides[0], sides[1], holds);
}

Formula Conditions::has_a_value(syntax::ExprId domain, const Frame& frame) {
  const syntax::Expr& expr = model_.exprs[domain];
  if (expr.op == Op::kAll) return {};
  if (expr.op == Op::kRange) return at_most(linear(expr.operands[0], frame), linear(expr.operands[1], frame));
  return less({}, length(linear(domain, frame)), true);
}

Linear Conditions::linear(syntax::ExprId id, const Frame& frame) {
  pacer_.step();
  const syntax::Expr& expr = model_.exprs[id];
  if (expr.op == Op::kLiteral && is_small(expr.value)) return {{}, expr.value};
  // A local beyond the known ones is bound inside the expression itself.
  if (expr.op == Op::kLocal && expr.value < std::ssize(frame)) return frame[static_cast<std::size_t>(expr.value)];
  std::vector<Linear> operands;
  operands.reserve(expr.operands.size());
  for (const syntax::ExprId operand : expr.operands) operands.push_back(linear(operand, frame));

  std::optional<Linear> result;
  if (expr.op == Op::kLength) result = length(operands[0]);
  if (expr.op == Op::kNegate) result = plus({}, -1, operands[0]);
  if (expr.op == Op::kAdd) result = plus(operands[0], 1, operands[1]);
  if (expr.op == Op::kSubtract) result = plus(operands[0], -1, operands[1]);
  if (expr.op == Op::kMultiply && operands[0].sum.empty()) result = plus({}, operands[0].constant, operands[1]);
  if (expr.op == Op::kMultiply && operands[1].sum.empty()) result = plus({}, operands[1].constant, operands[0]);
  if (result) return std::move(*result);

  // Equal items are different values if their types differ, as with two maps that have different keys.
  const auto type_of = [&](const syntax::Expr& part) {
    return part.type.is_structured() || part.op == Op::kAll ? number_of(part.type) : -1;
  };
  std::vector<Value> key{static_cast<Value>(expr.op), expr.value, type_of(expr)};
  for (std::size_t i = 0; i < operands.size(); ++i)
    key.insert(key.end(), {number_of(operands[i]), type_of(model_.exprs[expr.operands[i]])});
  return symbol(key);
}

Linear Conditions::length(const Linear& collection) {
  Linear result = symbol({kLengthOf, number_of(collection)});
  given_[result.sum].low = 0;
  return result;
}

Linear Conditions::symbol(const std::vector<Value>& key) {
  return {{{symbols_.try_emplace(key, symbols_.size()).first->second, 1}}};
}

Value Conditions::number_of(const Linear& form) { return forms_.try_emplace(form, std::ssize(forms_)).first->second; }

Value Conditions::number_of(const syntax::Type& type) {
  pacer_.step(types_.size());
  const auto number = std::ranges::find_if(types_, [&](const auto* known) { return *known == type; }) - types_.begin();
  if (number == std::ssize(types_)) types_.push_back(&type);
  return number;
}

// Each sum has an interval, and shares it with its negation. Nothing is inferred from one sum for another.
bool Conditions::narrow(Bounds& bounds, const Linear& at_most_zero) const {
  if (at_most_zero.sum.empty()) return at_most_zero.constant <= 0;
  Sum sum = at_most_zero.sum;
  const bool is_negated = sum.begin()->second < 0;
  for (auto& [symbol, factor] : sum) factor = is_negated ? -factor : factor;
  const auto given = given_.find(sum);
  Interval& interval =
      bounds.try_emplace(std::move(sum), given != given_.end() ? given->second : Interval{}).first->second;
  if (is_negated) {
    interval.low = std::max(interval.low, at_most_zero.constant);
  } else {
    interval.high = std::min(interval.high, -at_most_zero.constant);
  }
  return interval.low <= interval.high;
}

// An analytic tableau, which branches only when nothing else is left to do.
bool Conditions::contradict(const Formula& one, const Formula& other) {
  struct Branch {
    std::vector<const Formula*> certain;
    std::vector<const Formula*> disjunctions;
    Bounds bounds;
  };
  for (std::vector<Branch> open{{{&one, &other}}}; !open.empty();) {
    Branch branch = std::move(open.back());
    open.pop_back();
    std::size_t steps = branch.disjunctions.size() + branch.bounds.size();
    bool is_closed = false;
    for (; !is_closed && !branch.certain.empty(); ++steps) {
      const Formula& next = *branch.certain.back();
      branch.certain.pop_back();
      if (next.kind == Formula::kAtMostZero) is_closed = !narrow(branch.bounds, next.form);
      if (next.kind == Formula::kAny) branch.disjunctions.push_back(&next);
      if (next.kind != Formula::kAll) continue;
      for (const Formula& part : next.parts) branch.certain.push_back(&part);
    }
    pacer_.step(steps);
    steps_left_ -= std::min(steps, steps_left_);
    if (steps_left_ == 0) return false;
    if (is_closed) continue;
    if (branch.disjunctions.empty()) return false;
    const Formula& disjunction = *branch.disjunctions.back();
    branch.disjunctions.pop_back();
    for (const Formula& part : disjunction.parts) open.emplace_back(branch).certain = {&part};
  }
  return true;
}

}  // namespace causeq::aptc
