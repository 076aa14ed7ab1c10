#include "declarations.hpp"

#include "../expressions/expressions.hpp"
#include "../expressions/sorts.hpp"
#include "../terms/patterns.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/property_grammar.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::syntax {
namespace {

/// Each set is matched against labels, so its arguments become the text that those show.
std::vector<EventPattern> event_patterns(const Model& model, const std::vector<Pattern>& patterns) {
  std::vector<EventPattern> set;
  for (const Pattern& pattern : patterns) {
    const Action& action = model.actions[pattern.action];
    EventPattern& shown = set.emplace_back(EventPattern{action.name});
    for (const ExprId argument : pattern.arguments) {
      const Type& type = action.parameters[shown.arguments.size()];
      shown.arguments.push_back(
          argument == kNo<ExprId> ? "_" : show_value(model, type, evaluate_as(model, argument, type, action.name, {})));
    }
  }
  return set;
}

}  // namespace

StatedProperty parse_property(Cursor& in, Model& model, Scope& scope) {
  const std::size_t mark = in.mark();
  StatedProperty stated{read_property_kind(in)};
  const auto read_set = [&] { return parse_event_set(in, model, scope, Reads::kConstants); };
  read_property_arguments(in, stated, read_set, [&] {
    ExpressionParser parser(in, model, scope);
    const Typed condition = parser.expression();
    parser.require(condition, kBools, "the argument of `always`");
    stated.condition = condition.id;
    if (condition.type && model.exprs[condition.id].reads_self) in.error(condition.start, "a property has no `self`");
  });
  stated.text = in.text_since(mark, model);
  return stated;
}

Property bind(const Model& model, const StatedProperty& stated) {
  Property property{stated.kind, stated.text, event_patterns(model, stated.causes),
                    event_patterns(model, stated.events)};
  if (stated.condition == kNo<ExprId>) return property;
  std::vector<VariableId> variables;
  add_variables(model, stated.condition, {}, variables);
  make_set(variables);
  for (const VariableId variable : variables) property.invariant.variables.push_back(index(variable));
  property.invariant.holds = [&model, condition = stated.condition](std::span<const Value> values) {
    return evaluate(model, condition, {.variables = values}) != 0;
  };
  return property;
}

}  // namespace causeq::syntax
