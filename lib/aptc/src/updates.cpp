#include "updates.hpp"

#include <fmt/core.h>

#include "causeq/syntax/values.hpp"

namespace causeq::aptc {

Updates::Updates(const syntax::Model& model, const StaticAnalysis& analysis) : model_(model), analysis_(analysis) {
  update_lists_.intern({});
}

Updates::Closure Updates::close(syntax::ExprId expr, VariableId target, const syntax::Environment& around) {
  std::vector<Value> words{index(expr), index(target), model_.exprs[expr].reads_self ? around.self : syntax::kNobody};
  append(words, analysis_.needed_locals(expr, around.locals));
  return closures_.intern(words);
}

UpdatesId Updates::of(std::span<const syntax::Assignment> assignments, const syntax::Environment& around) {
  if (assignments.empty()) return kNoUpdates;
  std::vector<Closure> list;
  for (const syntax::Assignment& assignment : assignments)
    list.push_back(close(assignment.value, syntax::variable_of(model_, assignment.variable, around), around));
  return update_lists_.intern(list);
}

UpdatesId Updates::both(UpdatesId first, UpdatesId second) { return concatenation(update_lists_, first, second); }

void Updates::assign(std::span<const UpdateId> updates, std::vector<Value>& values) const {
  boost::container::small_vector<Value, 8> results;
  for (const Closure update : updates) {
    const syntax::Variable& variable = model_.variables[target_of(update)];
    const Value result =
        syntax::evaluate_as(model_, expr_of(update), variable.type, variable.name, environment_of(update, values));
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (target_of(updates[i]) != target_of(update) || results[i] == result) continue;
      const auto show = [&](Value value) { return syntax::show_value(model_, variable.type, value); };
      throw InputError(model_.diagnostic(model_.exprs[expr_of(update)].position,
                                         fmt::format("one event writes different values to `{}`: {} and {}",
                                                     variable.name, show(results[i]), show(result))));
    }
    results.push_back(result);
  }
  for (std::size_t i = 0; i < updates.size(); ++i) values[index(target_of(updates[i]))] = results[i];
}

void Updates::add_reads(UpdatesId updates, std::vector<VariableId>& reads) const {
  for (const Closure update : update_lists_[updates])
    syntax::add_variables(model_, expr_of(update), environment_of(update), reads);
}

void Updates::add_writes(UpdatesId updates, std::vector<VariableId>& writes) const {
  for (const Closure update : update_lists_[updates]) writes.push_back(target_of(update));
}

}  // namespace causeq::aptc
