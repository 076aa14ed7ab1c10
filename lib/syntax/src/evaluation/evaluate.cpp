#include <fmt/core.h>

#include "call_cache.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"
#include "evaluator.hpp"

namespace causeq::syntax {
namespace {

/// Rounds down, so a remainder has the sign of the divisor.
Value divide(Op op, Value left, Value right) {
  const bool rounded_up = left % right != 0 && (left < 0) != (right < 0);
  if (op == Op::kDivide) return left / right - (rounded_up ? 1 : 0);
  return left % right + (rounded_up ? right : 0);
}

}  // namespace

Value Evaluator::value(ExprId id) {
  const Expr& expr = model_.exprs[id];
  if (expr.op == Op::kLiteral) return expr.value;
  if (expr.op == Op::kLocal) return locals_[frame_ + static_cast<std::size_t>(expr.value)];
  if (expr.op == Op::kVariable) return read(static_cast<VariableId>(expr.value));
  if (++depth_ > kMaxEvaluationDepth) fail_too_deep(expr);
  pace(1);
  const Value result = compute(expr);
  --depth_;
  return result;
}

Value Evaluator::compute(const Expr& expr) {
  assert(!expr.is_temporal);
  if (expr.binds()) return bound(expr);
  if (expr.op >= Op::kConstruct) return structured(expr);
  const std::vector<ExprId>& operands = expr.operands;
  switch (expr.op) {
    case Op::kSelf:
      if (self_ == kNobody) fail(expr, "there is no `self` here, since this thread runs outside any actor");
      ++readings_;
      return self_;
    case Op::kIndexed: return read(variable(expr));
    case Op::kAddress: {
      const AddressFamily& family = model_.addresses[static_cast<AddressId>(expr.value)];
      return family.first + static_cast<Value>(tuple_number(expr, family.parameters, family.name));
    }
    case Op::kCall: return call(expr);
    case Op::kPending:
    case Op::kEnabled:
    case Op::kIdle: ++readings_; return observe(expr);
    case Op::kNegate: return arithmetic(expr, 0, value(operands[0]));
    case Op::kNot: return value(operands[0]) == 0;
    case Op::kAnd: return value(operands[0]) != 0 && value(operands[1]) != 0;
    case Op::kOr: return value(operands[0]) != 0 || value(operands[1]) != 0;
    case Op::kIf: return value(operands[value(operands[0]) != 0 ? 1 : 2]);
    default: {
      const Value left = value(operands[0]);  // first, so that the leftmost fault is the one reported
      return arithmetic(expr, left, value(operands[1]));
    }
  }
}

Value Evaluator::value_in(ExprId id, const Type& type, std::string_view owner) {
  const Value result = value(id);
  const bool is_sure = type.is_structured()
                           ? model_.exprs[id].has_declared_type && model_.exprs[id].type.structure == type.structure
                           : type.low <= result && result <= type.high;
  if (!is_sure) require(model_.exprs[id], result, type, owner);
  return result;
}

[[gnu::noinline]] void Evaluator::require(const Expr& expr, Value given, const Type& type,
                                          std::string_view owner) const {
  if (type.is_structured()) pace(store_.items(given).size());
  const std::optional<data::Store::Misfit> misfit = store_.misfit(type, given);
  if (!misfit) return;
  fail(expr, misfit->type->sort == Sort::kList
                 ? fmt::format("a list of {} is too long for `{}`, which takes {}", store_.items(misfit->value).size(),
                               owner, show_type(model_, type))
                 : fmt::format("the value {} is out of range for `{}`, which takes {}", misfit->value, owner,
                               show_type(model_, type)));
}

[[gnu::noinline]] Value Evaluator::call(const Expr& expr) {
  const Function& function = model_.functions[static_cast<FunctionId>(expr.value)];
  if (function.body == kNo<ExprId>) fail(expr, "this function has an error, or is defined in terms of this call");
  spend(expr, 1);
  boost::container::small_vector<Value, 4> arguments(expr.operands.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = value_in(expr.operands[i], function.parameters[i], function.name);
  }
  const bool is_remembered = trail_ != nullptr && calls_ == 0 && arguments.size() < std::tuple_size_v<CallCache::Call>;
  const Items given(arguments.data(), arguments.size());
  return is_remembered ? remembered_call(expr, given) : enter(expr, given);
}

/// A long call is not remembered, so it meets the limits wherever it would.
[[gnu::noinline]] Value Evaluator::remembered_call(const Expr& expr, Items arguments) {
  CallCache::Call call{expr.value};
  std::ranges::copy(arguments, call.begin() + 1);
  CallCache::Entry& entry = model_.call_caches->local().entry_for(call);
  if (entry.call == call) {
    spend(expr, entry.steps);
    return entry.result;
  }
  const std::uint64_t readings = readings_;
  const std::uint64_t steps = steps_;
  const Value result = enter(expr, arguments);
  if (readings_ == readings && steps_ - steps <= tuning::kMostStepsOfRememberedCall)
    entry = {call, result, steps_ - steps};
  return result;
}

inline Value Evaluator::enter(const Expr& call, Items arguments) {
  const Function& function = model_.functions[static_cast<FunctionId>(call.value)];
  if (++calls_ > kMaxCallDepth) fail_too_deep(call);
  const std::size_t caller = std::exchange(frame_, locals_.size());
  locals_.insert(locals_.end(), arguments.begin(), arguments.end());
  const Value result = value_in(function.body, function.result, function.name);
  locals_.resize(std::exchange(frame_, caller));
  --calls_;
  return result;
}

[[gnu::noinline]] std::uint64_t Evaluator::tuple_number(const Expr& expr, std::span<const Type> types,
                                                        std::string_view owner) {
  boost::container::small_vector<Value, 4> tuple(types.size());
  for (std::size_t i = 0; i < types.size(); ++i) tuple[i] = value_in(expr.operands[i], types[i], owner);
  return syntax::tuple_number(model_, types, {tuple.data(), tuple.size()});
}

VariableId Evaluator::variable(const Expr& expr) {
  if (expr.op == Op::kVariable) return static_cast<VariableId>(expr.value);
  const VariableFamily& family = model_.families[static_cast<FamilyId>(expr.value)];
  return id_at<VariableId>(index(family.first) + tuple_number(expr, family.parameters, family.name));
}

Value Evaluator::arithmetic(const Expr& expr, Value left, Value right) const {
  Value result = 0;
  bool overflow = false;
  switch (expr.op) {
    case Op::kEqual: return left == right;
    case Op::kNotEqual: return left != right;
    case Op::kLess: return left < right;
    case Op::kLessEqual: return left <= right;
    case Op::kGreater: return left > right;
    case Op::kGreaterEqual: return left >= right;
    case Op::kMin: return std::min(left, right);
    case Op::kMax: return std::max(left, right);
    case Op::kTotal:
    case Op::kAdd: overflow = __builtin_add_overflow(left, right, &result); break;
    case Op::kMultiply: overflow = __builtin_mul_overflow(left, right, &result); break;
    case Op::kDivide:
    case Op::kModulo:
      if (right == 0) fail(expr, "division by zero");
      if (right != -1) return divide(expr.op, left, right);
      overflow = expr.op == Op::kDivide && __builtin_sub_overflow(0, left, &result);
      break;
    default: overflow = __builtin_sub_overflow(left, right, &result);
  }
  if (overflow) fail(expr, "the result does not fit in 64 bits");
  return result;
}

[[gnu::noinline]] void Evaluator::spend(const Expr& expr, std::uint64_t steps) {
  pace(steps);
  steps_ += steps;
  if (steps_ > kMaxEvaluationSteps)
    refuse(expr, fmt::format("evaluating this takes more than {} steps", kMaxEvaluationSteps));
}

[[gnu::noinline]] void Evaluator::poll() const {
  work_ = 0;
  if (model_.budget != nullptr) model_.budget->poll();
}

[[gnu::noinline]] void Evaluator::fail(const Expr& expr, std::string_view message) const {
  throw InputError(model_.diagnostic(expr.position, std::string(message)));
}

[[gnu::noinline]] void Evaluator::refuse(const Expr& expr, std::string_view message) const {
  Diagnostic error = model_.diagnostic(expr.position, std::string(message));
  error.is_beyond_limits = true;
  throw InputError(error);
}

[[gnu::noinline]] void Evaluator::fail_too_deep(const Expr& expr) const {
  refuse(expr, calls_ > kMaxCallDepth
                   ? fmt::format("this recursion is more than {} calls deep", kMaxCallDepth)
                   : fmt::format("this recursion is more than {} calls and operators deep", kMaxEvaluationDepth));
}

Value evaluate(const Model& model, ExprId expr, const Environment& environment) {
  return Evaluator(model, environment).value(expr);
}

Value evaluate_as(const Model& model, ExprId expr, const Type& type, std::string_view owner,
                  const Environment& environment) {
  return Evaluator(model, environment).value_in(expr, type, owner);
}

void add_initial_state(const Model& model, const Process& process, std::vector<Value>& arguments) {
  if (arguments.size() == process.parameters.size()) return;
  const Value address = address_of(model, process.address, arguments);
  for (const ExprId initial : process.initial_state) {
    arguments.push_back(
        evaluate_as(model, initial, process.parameters[arguments.size()], process.name, {arguments, {}, address}));
  }
}

VariableId variable_of(const Model& model, ExprId expr, const Environment& environment) {
  return Evaluator(model, environment).variable(model.exprs[expr]);
}

}  // namespace causeq::syntax
