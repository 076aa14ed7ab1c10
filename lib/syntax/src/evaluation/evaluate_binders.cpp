// Expressions that bind names, and the domains that they go through.
#include <fmt/core.h>

#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"
#include "evaluator.hpp"

namespace causeq::syntax {

void Evaluator::bind(std::size_t local, Value value) {
  if (locals_.size() <= frame_ + local) locals_.resize(frame_ + local + 1);
  locals_[frame_ + local] = value;
}

bool Evaluator::for_each_value(ExprId domain, FunctionRef<bool(Value)> visit) {
  const Expr& expr = model_.exprs[domain];
  const auto count_up = [&](std::uint64_t last, const auto& nth) {
    if (last >= kMaxDomainSize) refuse(expr, fmt::format("a name can range over at most {} values", kMaxDomainSize));
    for (std::uint64_t i = 0; i <= last; ++i) {
      spend(expr, 1);
      if (!visit(nth(i))) return false;
    }
    return true;
  };
  if (expr.op == Op::kAll) {
    return expr.type.size() == 0 ||
           count_up(expr.type.size() - 1, [&](std::uint64_t i) { return store_.nth(expr.type, i); });
  }
  if (expr.op == Op::kRange) {
    const Value low = value(expr.operands[0]);
    const Value high = value(expr.operands[1]);
    return high < low || count_up(static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low),
                                  [&](std::uint64_t i) { return low + static_cast<Value>(i); });
  }
  const Items items = store_.items(value(domain));
  return items.empty() || count_up(items.size() - 1, [&](std::uint64_t i) { return items[i]; });
}

bool Evaluator::is_among(Value wanted, ExprId domain) {
  const Expr& expr = model_.exprs[domain];
  if (expr.op == Op::kAll) return store_.contains(expr.type, wanted);
  if (expr.op == Op::kRange) return value(expr.operands[0]) <= wanted && wanted <= value(expr.operands[1]);
  return has(expr.type, store_.items(value(domain)), wanted);
}

bool Evaluator::for_each_binding(const Expr& expr, std::size_t operand, std::size_t local, FunctionRef<bool()> visit) {
  if (operand + 1 == expr.operands.size()) return visit();
  const Expr& next = model_.exprs[expr.operands[operand]];
  if (next.op == Op::kWhere) return value(next.operands[0]) == 0 || for_each_binding(expr, operand + 1, local, visit);
  // A binder takes about as much stack as this many operators.
  constexpr std::uint32_t kLevels = 4;
  depth_ += kLevels;
  const bool went_through = for_each_value(expr.operands[operand], [&](Value each) {
    bind(local, each);
    return for_each_binding(expr, operand + 1, local + 1, visit);
  });
  depth_ -= kLevels;
  return went_through;
}

[[gnu::noinline]] Value Evaluator::bound(const Expr& expr) {
  const auto first = static_cast<std::size_t>(expr.value);
  const ExprId body = expr.operands.back();
  if (expr.op == Op::kLet) {
    for (std::size_t i = 0; i + 1 < expr.operands.size(); ++i) bind(first + i, value(expr.operands[i]));
    return value(body);
  }
  Value count = 0;
  std::vector<Value> items;
  const bool went_through = for_each_binding(expr, 0, first, [&] {
    const Value each = value(body);
    if (expr.op == Op::kCollect) items.push_back(each);
    if (expr.op == Op::kCount) count += each;
    return expr.op == Op::kForall ? each != 0 : expr.op != Op::kExists || each == 0;
  });
  if (expr.op == Op::kCollect) return collect(expr, items);
  return expr.op == Op::kCount ? count : static_cast<Value>(went_through == (expr.op == Op::kForall));
}

/// An index or a domain that has a fault leads to no variable. The fault is reported if evaluation gets there.
void Evaluator::unless_faulty(FunctionRef<void()> work) {
  const std::tuple before(frame_, calls_, depth_);
  try {
    work();
  } catch (const InputError&) {
    if (steps_ > kMaxEvaluationSteps) throw;
    std::tie(frame_, calls_, depth_) = before;
  }
}

void Evaluator::add_variables(ExprId id, std::vector<VariableId>& variables) {
  const Expr& expr = model_.exprs[id];
  if (!expr.reads_variables) return;
  pace(1);
  if (expr.binds() && expr.reads_family)
    return add_variables_under(expr, 0, static_cast<std::size_t>(expr.value), variables);
  for (const ExprId operand : expr.operands) add_variables(operand, variables);
  if (expr.op == Op::kCall) add_variables_of_call(expr, variables);
  if (expr.op != Op::kVariable && expr.op != Op::kIndexed) return;
  has_known_operands(expr) ? unless_faulty([&] { variables.push_back(variable(expr)); }) : add_family(expr, variables);
}

bool Evaluator::has_known_operands(const Expr& expr) const {
  return std::ranges::none_of(expr.operands, [&](ExprId operand) { return model_.exprs[operand].reads_variables; });
}

void Evaluator::add_family(const Expr& indexed, std::vector<VariableId>& variables) {
  const VariableFamily& family = model_.families[static_cast<FamilyId>(indexed.value)];
  const std::uint64_t count = tuple_count(family.parameters);
  spend(indexed, count);
  for (std::uint64_t i = 0; i < count; ++i) variables.push_back(id_at<VariableId>(index(family.first) + i));
}

void Evaluator::add_variables_of_call(const Expr& call, std::vector<VariableId>& variables) {
  const auto id = static_cast<FunctionId>(call.value);
  const Function& function = model_.functions[id];
  if (call.reads_family && has_known_operands(call) && !function.is_recursive) {
    return unless_faulty([&] {
      spend(call, 1);
      if (++calls_ > kMaxCallDepth) fail_too_deep(call);
      std::vector<Value> arguments;
      arguments.reserve(call.operands.size());
      for (const ExprId operand : call.operands) arguments.push_back(value(operand));
      const std::size_t caller = std::exchange(frame_, locals_.size());
      locals_.insert(locals_.end(), arguments.begin(), arguments.end());
      add_variables(function.body, variables);
      locals_.resize(std::exchange(frame_, caller));
      --calls_;
    });
  }
  for (const FunctionId callee : model_.callees(id)) {
    for (const ExprId id_of_access : model_.functions[callee].accesses) {
      const Expr& access = model_.exprs[id_of_access];
      if (access.op == Op::kVariable) variables.push_back(variable(access));
      if (access.op == Op::kIndexed) add_family(access, variables);
    }
  }
}

/// No index is evaluated that reads a local whose value comes from a variable, so such a local needs no value.
void Evaluator::add_variables_under(const Expr& expr, std::size_t operand, std::size_t local,
                                    std::vector<VariableId>& variables) {
  const ExprId id = expr.operands[operand];
  add_variables(id, variables);
  if (operand + 1 == expr.operands.size()) return;
  if (model_.exprs[id].op == Op::kWhere) return add_variables_under(expr, operand + 1, local, variables);
  const auto go_on = [&](Value each) {
    bind(local, each);
    add_variables_under(expr, operand + 1, local + 1, variables);
    return true;
  };
  unless_faulty([&] {
    if (model_.exprs[id].reads_variables) {
      go_on(0);
    } else if (expr.op == Op::kLet) {
      go_on(value(id));
    } else {
      for_each_value(id, go_on);
    }
  });
}

std::vector<Value> values_of(const Model& model, ExprId domain, const Environment& environment) {
  std::vector<Value> values;
  Evaluator(model, environment).for_each_value(domain, [&](Value each) {
    values.push_back(each);
    return true;
  });
  return values;
}

bool has_a_value(const Model& model, ExprId domain, const Environment& environment) try {
  return !Evaluator(model, environment).for_each_value(domain, [](Value) { return false; });
} catch (const InputError&) {
  return false;
}

bool is_among(const Model& model, Value value, ExprId domain, const Environment& environment) {
  return Evaluator(model, environment).is_among(value, domain);
}

void add_variables(const Model& model, ExprId expr, const Environment& environment,
                   std::vector<VariableId>& variables) {
  if (expr != kNo<ExprId>) Evaluator(model, environment).add_variables(expr, variables);
}

}  // namespace causeq::syntax
