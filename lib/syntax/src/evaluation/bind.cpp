// A property as it is written to one that can be decided: sets get their arguments, and quantifiers are spelt out.
#include <fmt/core.h>

#include "causeq/base/containers.hpp"
#include "causeq/base/per_thread.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::syntax {
namespace {

using PartId = TemporalFormula::PartId;
using Connective = TemporalFormula::Op;

/// A condition that looks only at variables, with what it has given so far.
class RememberedCondition {
 public:
  bool holds(const Model& model, ExprId expr, std::span<const Value> locals, std::span<const Value> values) {
    if (const std::optional known = forest_.find(tree_, values)) return *known != 0;
    if (forest_.is_full()) *this = {};
    trail_.clear();
    const bool result = evaluate(model, expr, {.locals = locals, .variables = values, .trail = &trail_}) != 0;
    forest_.add(tree_, trail_, model.variables, values, result ? 1 : 0);
    return result;
  }

 private:
  data::DecisionForest forest_;
  data::DecisionForest::Tree tree_{};
  data::Trail trail_;
};

Invariant condition_of(const Model& model, ExprId expr, const std::vector<Value>& locals) {
  std::vector<VariableId> variables;
  add_variables(model, expr, {locals}, variables);
  make_set(variables);
  Invariant condition{.looks = model.exprs[expr].looks, .closure = Invariant::Closure{index(expr), locals}};
  for (const VariableId variable : variables) condition.variables.push_back(index(variable));
  const auto remembered = std::make_shared<PerThread<RememberedCondition>>();
  condition.holds = [&model, expr, locals, remembered](std::span<const Value> values, Inspector* inspector) {
    if (model.exprs[expr].looks == Looks::kAtValues) return remembered->local().holds(model, expr, locals, values);
    return evaluate(model, expr, {.locals = locals, .variables = values, .inspector = inspector}) != 0;
  };
  return condition;
}

/// Goes through the values of bound names.
class Binder {
 public:
  explicit Binder(const Model& model) : model_(model), pacer_(model.budget) {}

  PartId add_formula(ExprId id, TemporalFormula& formula) {
    const Expr& expr = model_.exprs[id];
    const auto add = [&](Connective op, std::vector<PartId> operands, std::size_t atom = 0) {
      count(expr.position);
      return formula.parts.add({op, std::move(operands), static_cast<std::uint32_t>(atom), bindings_});
    };
    if (!expr.reads_variables)
      return add(evaluate(model_, id, {locals_}) != 0 ? Connective::kAnd : Connective::kOr, {});
    if (!expr.is_temporal) {
      formula.conditions.push_back(condition_of(model_, id, locals_));
      return add(Connective::kState, {}, formula.conditions.size() - 1);
    }
    if (expr.op == Op::kEvents) {
      const auto [known, is_new] = sets_.try_emplace(set_of(static_cast<AskedSetId>(expr.value)), formula.sets.size());
      if (is_new) formula.sets.push_back(known->first);
      return add(Connective::kEvents, {}, known->second);
    }

    std::vector<PartId> operands;
    if (expr.binds()) {
      for_each_binding(std::span(expr.operands).first(expr.operands.size() - 1),
                       [&] { operands.push_back(add_formula(expr.operands.back(), formula)); });
    } else {
      for (const ExprId operand : expr.operands) {
        const TemporalFormula::Part& last = formula.parts[operands.emplace_back(add_formula(operand, formula))];
        // A constant that decides guards what follows it, as in `i < N => eventually({a(i + 1)})`.
        const bool is_connective = expr.op == Op::kAnd || expr.op == Op::kOr;
        if (is_connective && last.operands.empty() &&
            last.op == (expr.op == Op::kAnd ? Connective::kOr : Connective::kAnd))
          break;
      }
    }
    if (expr.op == Op::kAlways) return always(operands.front(), formula);
    const PartId part = add(connective_of(expr.op), std::move(operands));
    if (expr.op == Op::kLeadsTo) formula.parts[part].premise = model_.texts.at(id);
    return part;
  }

  void add_assumption(const StatedAssumption& stated, Fairness& fairness) {
    using enum StatedAssumption::Kind;
    for_each_binding(stated.domains, [&] {
      count(stated.position);
      fairness.delivery |= stated.kind == kDelivery;
      if (stated.kind == kOptional) append(fairness.optional, set_of(stated.set));
      if (stated.kind == kWeak || stated.kind == kStrong)
        fairness.assumptions.push_back({stated.kind == kStrong, set_of(stated.set)});
    });
  }

 private:
  static Connective connective_of(Op op) {
    switch (op) {
      case Op::kNot: return Connective::kNot;
      case Op::kAnd:
      case Op::kForall: return Connective::kAnd;
      case Op::kEventually: return Connective::kEventually;
      case Op::kUntil: return Connective::kUntil;
      case Op::kLeadsTo: return Connective::kLeadsTo;
      default: return Connective::kOr;
    }
  }

  /// It goes inside a conjunction, whose parts can then be decided one by one.
  static PartId always(PartId body, TemporalFormula& formula) {
    TemporalFormula::Part part{Connective::kAlways, {body}, 0, formula.parts[body].bindings};
    if (formula.parts[body].op == Connective::kAnd) {
      part = formula.parts[body];
      for (PartId& operand : part.operands) operand = always(operand, formula);
    }
    return formula.parts.add(std::move(part));
  }

  [[nodiscard]] EventPatterns set_of(AskedSetId set) const {
    return patterns_of(model_, model_.asked_sets[set], {locals_});
  }

  void count(Position position) {
    pacer_.step();
    if (++parts_ <= kMaxFormulaParts) return;
    throw InputError(model_.diagnostic(
        position,
        fmt::format("with its quantifiers spelt out, this property has more than {} parts", kMaxFormulaParts)));
  }

  void for_each_binding(std::span<const ExprId> domains, FunctionRef<void()> visit) {
    if (domains.empty()) return visit();
    const Expr& domain = model_.exprs[domains.front()];
    const auto name = model_.texts.find(domains.front());
    const std::string outer = bindings_;
    for (const Value value : values_of(model_, domains.front(), {locals_})) {
      count(domain.position);
      if (name != model_.texts.end()) {
        bindings_ = fmt::format("{}{}{} = {}", outer, outer.empty() ? "" : ", ", name->second,
                                show_value(model_, domain.op >= Op::kAll ? domain.type : domain.type.element(), value));
      }
      locals_.push_back(value);
      for_each_binding(domains.subspan(1), visit);
      locals_.pop_back();
    }
    bindings_ = outer;
  }

  const Model& model_;
  Pacer pacer_;
  std::vector<Value> locals_;
  std::string bindings_;
  std::map<EventPatterns, std::size_t> sets_;
  std::size_t parts_ = 0;
};

}  // namespace

Property bind(const Model& model, const StatedProperty& stated) {
  Property property{stated.kind, stated.text, patterns_of(model, {.patterns = stated.causes}, {}),
                    patterns_of(model, {.patterns = stated.events}, {})};
  if (stated.kind != Property::Kind::kTemporal) {
    if (stated.condition != kNo<ExprId>) property.invariant = condition_of(model, stated.condition, {});
    return property;
  }
  Binder binder(model);
  binder.add_formula(stated.condition, property.formula);
  property.fairness.text = stated.fairness.text;
  for (const StatedAssumption& assumption : stated.fairness.assumptions)
    binder.add_assumption(assumption, property.fairness);
  return property;
}

}  // namespace causeq::syntax
