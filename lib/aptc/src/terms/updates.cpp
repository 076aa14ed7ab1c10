#include "updates.hpp"

#include <fmt/core.h>

#include "causeq/syntax/values.hpp"

namespace causeq::aptc {

Updates::Updates(const syntax::Model& model, const StaticAnalysis& analysis)
    : model_(model), closures_(model, analysis) {
  update_lists_.intern({});
}

UpdatesId Updates::of(std::span<const syntax::Assignment> assignments, const syntax::Environment& around) {
  if (assignments.empty()) return kNoUpdates;
  std::vector<UpdateId> list;
  for (const syntax::Assignment& assignment : assignments)
    list.push_back(
        closures_.close(index(syntax::variable_of(model_, assignment.variable, around)), assignment.value, around));
  return update_lists_.intern(list);
}

UpdatesId Updates::both(UpdatesId first, UpdatesId second) { return concatenation(update_lists_, first, second); }

std::vector<net::Assignment> Updates::evaluate(std::span<const UpdateId> updates, std::span<const Value> values,
                                               data::Trail& trail) const {
  std::vector<net::Assignment> results;
  results.reserve(updates.size());
  for (const UpdateId update : updates) {
    const syntax::Variable& variable = model_.variables[target_of(update)];
    const Value result = syntax::evaluate_as(model_, closures_.expr(update), variable.type, variable.name,
                                             closures_.environment(update, values, &trail));
    for (const net::Assignment earlier : results) {
      if (earlier.variable != target_of(update) || earlier.value == result) continue;
      const auto show = [&](Value value) { return syntax::show_value(model_, variable.type, value); };
      throw InputError(model_.diagnostic(model_.exprs[closures_.expr(update)].position,
                                         fmt::format("one event writes different values to `{}`: {} and {}",
                                                     variable.name, show(earlier.value), show(result))));
    }
    results.push_back({target_of(update), result});
  }
  return results;
}

void Updates::add_reads(UpdatesId updates, std::vector<VariableId>& reads) const {
  for (const UpdateId update : update_lists_[updates])
    syntax::add_variables(model_, closures_.expr(update), closures_.environment(update), reads);
}

void Updates::add_writes(UpdatesId updates, std::vector<VariableId>& writes) const {
  for (const UpdateId update : update_lists_[updates]) writes.push_back(target_of(update));
}

}  // namespace causeq::aptc
