// What a property may read of a state beyond its variables, and sets of events.
#include "causeq/syntax/values.hpp"
#include "evaluator.hpp"

namespace causeq::syntax {

EventPatterns Evaluator::patterns_of(const AskedSet& set) {
  EventPatterns result = set.labels;
  for (EventPattern& label : result) {
    for (std::string& argument : label.arguments) {
      if (const auto name = set.bound.find(argument); name != set.bound.end())
        argument = show_value(model_, model_.exprs[name->second].type, value(name->second));
    }
  }
  for (const Pattern& pattern : set.patterns) {
    const Action& action = model_.actions[pattern.action];
    EventPattern& shown = result.emplace_back(EventPattern{action.name});
    for (const ExprId argument : pattern.arguments) {
      const Type& type = action.parameters[shown.arguments.size()];
      shown.arguments.push_back(
          argument == kNo<ExprId> ? "_" : show_value(model_, type, value_in(argument, type, action.name)));
    }
  }
  return result;
}

[[gnu::noinline]] Value Evaluator::observe(const Expr& expr) {
  assert(inspector_ != nullptr);
  if (expr.op == Op::kIdle) return inspector_->is_idle() ? 1 : 0;
  const auto set = static_cast<AskedSetId>(expr.value);
  if (expr.op == Op::kEnabled) return inspector_->enables(patterns_of(model_.asked_sets[set])) ? 1 : 0;
  Inspector::Wanted wanted{value(expr.operands.front())};
  if (expr.value < 0) return inspector_->pending(wanted);
  const Pattern& pattern = model_.asked_sets[set].patterns.front();
  const Action& message = model_.actions[pattern.action];
  wanted.name = index(pattern.action);
  for (const ExprId argument : pattern.arguments) {
    const Type& type = message.parameters[wanted.arguments.size()];
    wanted.arguments.push_back(argument == kNo<ExprId> ? std::nullopt
                                                       : std::optional(value_in(argument, type, message.name)));
  }
  return inspector_->pending(wanted);
}

EventPatterns patterns_of(const Model& model, const AskedSet& set, const Environment& environment) {
  return Evaluator(model, environment).patterns_of(set);
}

}  // namespace causeq::syntax
