// The guards, updates and conditions of a model, for the search for symmetry.
#include "../net/model_source.hpp"
#include "scalarsets.hpp"

namespace causeq::aptc {

void ModelSource::draw(const net::Net& net, net::DataDiagram& data, net::Diagram& diagram) const {
  using net::Diagram;
  constexpr std::uint64_t kToTarget = UINT64_MAX;
  Scalarsets scalarsets(program_.model, data.shapes);
  for (const auto& [guard, node] : data.guards)
    program_.guards.for_each_test(guard, [&](const Guards::Test& test) {
      if (test.condition != kNo<syntax::ExprId>) scalarsets.add(test.condition);
    });
  for (const auto& [update, node] : data.updates)
    data.shapes.unify(scalarsets.add(program_.updates.value_of(update)),
                      scalarsets.shape_of(program_.updates.target_of(update)));
  for (const Invariant* condition : data.conditions) {
    if (condition->closure) {
      scalarsets.add(syntax::ExprId{condition->closure->expression});
    } else {
      for (const std::uint32_t variable : condition->variables) scalarsets.fix(VariableId{variable});
    }
  }

  scalarsets.draw_variables(data, diagram);
  // The others are the ends of queues, which have just one value.
  while (data.variables.size() < net.variables.size()) {
    data.variables.push_back(diagram.add(Diagram::Sort::kVariable, {}, std::ssize(data.variables)));
    data.shape_of.push_back(data.shape_of.size() > program_.model.variables.size() ? data.shape_of.back()
                                                                                   : data.shapes.add_fixed());
  }
  for (auto& [guard, drawn] : data.guards) {
    const net::NodeId node = drawn = diagram.add(Diagram::Sort::kGuard);
    std::uint64_t position = 0;
    program_.guards.for_each_test(guard, [&](const Guards::Test& test) {
      diagram.link(node, position++,
                   test.condition == kNo<syntax::ExprId>
                       ? diagram.add(Diagram::Sort::kClosure, {test.role})
                       : scalarsets.draw(test.role, test.condition, test.closure, diagram));
    });
  }
  for (auto& [update, node] : data.updates) {
    node = scalarsets.draw(-1, program_.updates.value_of(update), program_.updates.closure_of(update), diagram);
    diagram.link(node, kToTarget, data.variables[program_.updates.target_of(update)]);
  }
  for (const Invariant* condition : data.conditions) {
    if (const auto& closure = condition->closure)
      diagram.fix(scalarsets.draw(-1, syntax::ExprId{closure->expression}, {closure->locals}, diagram));
  }
}

}  // namespace causeq::aptc
