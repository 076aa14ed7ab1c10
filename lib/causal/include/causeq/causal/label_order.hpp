// Systems in which the labels of a run already tell its causal order, as in Mazurkiewicz's traces.
//
// Call two actions *independent* if events with them are concurrent in some run of either system. Events whose actions
// are not independent are ordered as the run has them, on both sides. Suppose that no visible event is a direct cause
// of one with an independent action. Then on both sides the causal order of a run is the least one with that property,
// which follows from its word alone. So any interleaving bisimulation preserves histories, and the bases `step`,
// `pomset` and `hp` agree with `interleaving`.
//
// Both relations are overestimated, which can only lose a proof. The cost is that of reading each edge twice.
#pragma once

#include <boost/dynamic_bitset.hpp>

#include "causeq/base/both.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/explore/state_space.hpp"
#include "causeq/net/layout.hpp"

namespace causeq {

/// What some states show of the visible actions that they enable.
struct EnablingTable {
  using Bits = boost::dynamic_bitset<>;

  EnablingTable(std::size_t actions, std::size_t places)
      : beside(actions, Bits(places)), enabled_with(actions, Bits(actions)), crowded(places) {}

  void read(const Graph& graph, FunctionRef<StateView(StateId)> state_of, const net::Layout& layout, Tau tau,
            Budget& budget);

  IdVector<LabelId, Bits> beside;        ///< the places that are marked in some state that enables the action
  IdVector<LabelId, Bits> enabled_with;  ///< the actions that some such state enables
  Bits crowded;                          ///< the places that hold two tokens in such a state
};

/// For each action a, some actions b.
using ActionPairs = IdVector<LabelId, std::vector<LabelId>>;

/// A system that has been explored whole, without flows and in a way that preserves causes.
struct ExploredSystem {
  System& system;
  std::uint64_t states;
  /// Fills in the table from all its states.
  std::function<void(EnablingTable&, Tau, Budget&)> fill_table;
  /// Whether the graph has s -a-> t -b-> and s -b-> for one of the pairs, as two concurrent events would leave.
  std::function<bool(const ActionPairs&, Budget&)> has_diamond;
  bool is_at_hand;  ///< whether any thread may call those
};

[[nodiscard]] ExploredSystem explored_system(const StateSpace& space);

/// True only if no direct cause links two independent actions.
[[nodiscard]] bool labels_tell_causes(const Both<ExploredSystem>& sides, Tau tau, Budget& budget);

}  // namespace causeq
