// The one rule for causes through variables:
//
//   a read  comes after the last write;
//   a write comes after the last write, and after all reads since.
//
// So a variable has two slots, one for each kind of use, and two events are in a race exactly if one would come after
// a use that the other makes.
#pragma once

#include "causeq/base/containers.hpp"
#include "causeq/net/net.hpp"

namespace causeq::net {

enum class Use : std::uint8_t { kWrite, kRead };

/// The last write of a variable, or its reads since. These are the first slots of a state.
enum class UseId : std::uint32_t {};

[[nodiscard]] constexpr UseId use_of(VariableId variable, Use use) {
  return id_at<UseId>(2 * std::size_t{index(variable)} + static_cast<std::size_t>(use));
}

[[nodiscard]] inline std::size_t use_count(const Net& net) { return 2 * net.variables.size(); }

/// Calls `visit(use)` for each use that `move` makes, the reads first.
template <class Visit>
void for_each_use(const Move& move, const Visit& visit) {
  if (!move.data) return;
  for (const VariableId read : move.data->reads) visit(use_of(read, Use::kRead));
  for (const VariableId written : move.data->writes) visit(use_of(written, Use::kWrite));
}

/// Calls `visit(use)` for each use that `move` comes after.
template <class Visit>
void for_each_prior_use(const Move& move, const Visit& visit) {
  if (!move.data) return;
  for (const VariableId read : move.data->reads) visit(use_of(read, Use::kWrite));
  for (const VariableId written : move.data->writes) {
    visit(use_of(written, Use::kWrite));
    visit(use_of(written, Use::kRead));
  }
}

/// Calls `visit(variable)` for each variable whose value `move` may change, with or without causes.
template <class Visit>
void for_each_change(const Move& move, const Visit& visit) {
  if (!move.data) return;
  for (const VariableId written : move.data->writes) visit(written);
  for (const Mirroring& mirroring : move.data->mirrorings) visit(mirroring.variable);
}

/// Adds to the description of `firing` what it has done to the variables.
inline void add_changes(const Net& net, const Firing& firing, std::span<const Value> before,
                        std::span<const Value> after, EventDescription& description) {
  std::vector<VariableId> changed;
  for (const Move* move : firing.moves()) {
    for_each_change(*move, [&](VariableId variable) {
      if (before[index(variable)] != after[index(variable)]) changed.push_back(variable);
    });
  }
  make_set(changed);
  for (const VariableId variable : changed)
    append(description.changes,
           net.source().describe_change(variable, before[index(variable)], after[index(variable)]));
}

/// The variables that a thread depends on without an event: those that decide which moves it has, and whether it can
/// terminate. These and the reads of its moves are all that it reads.
[[nodiscard]] inline std::vector<VariableId> watched_by(const Net& net, PlaceId thread) {
  const Outgoing& outgoing = net[thread].outgoing;
  std::vector<VariableId> variables = outgoing.selectors;
  for (const GuardId ending : outgoing.endings) {
    if (ending != kTrue) append(variables, net.source().variables_of(ending));
  }
  make_set(variables);
  return variables;
}

/// Leaves `event` in the slots of the variables that `firing` uses. `unite(a, b)` is the union of two sets of events.
template <class Set, class Unite>
void record_uses(const Firing& firing, const Set& event, const Set& nothing, IdVector<UseId, Set>& slots,
                 const Unite& unite) {
  for (const Move* move : firing.moves()) {
    if (!move->data) continue;
    for (const VariableId read : move->data->reads) {
      slots[use_of(read, Use::kRead)] = unite(slots[use_of(read, Use::kRead)], event);
    }
  }
  for (const Move* move : firing.moves()) {
    if (!move->data) continue;
    for (const VariableId written : move->data->writes) {
      slots[use_of(written, Use::kWrite)] = event;
      slots[use_of(written, Use::kRead)] = nothing;
    }
  }
}

}  // namespace causeq::net
