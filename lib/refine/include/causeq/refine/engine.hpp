// The engine of partition refinement. Callers want refine.hpp; this is for tests and benchmarks that steer it.
#pragma once

#include <optional>

#include "causeq/base/relation.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/partition.hpp"
#include "causeq/refine/splits.hpp"

namespace causeq {

/// When the engine uses which way of splitting. This changes its speed, never its result.
/// The shares are divisors of the number of states.
struct Schedule {
  /// Smaller graphs use only the worklist, whose fixed costs are low.
  std::size_t least_states_for_rounds = tuning::kLeastStatesForRounds;
  /// When more than this share moves, the next round takes all states and does not ask which are dirty.
  std::size_t share_for_full_round = tuning::kFullRoundDivisor;
  /// This many more rounds take all states before predecessors are built, which costs about as much. Many graphs are
  /// done by then. Rounds that move less than half as much as the one before do not count.
  unsigned rounds_before_predecessors = tuning::kRoundsBeforePredecessors;
  /// When less than this share moves, the worklist takes over.
  std::size_t share_for_worklist = tuning::kWorklistDivisor;
  /// When this share becomes dirty under the worklist, rounds take over again.
  std::size_t share_for_rounds = tuning::kBackToRoundsDivisor;
  /// While rounds are recorded as levels, the worklist is put off by this many for each edge that an average state has
  /// beyond one. A small difference starts in a few states, and spreads to many unless the graph is thin.
  std::size_t extra_recorded_rounds = tuning::kExtraRecordedRounds;
};

/// The coarsest bisimulation of the kind that `abstraction` names, which must not be `kWeak`. Under the silent prefixes
/// it gives nothing if `graph` has a silent cycle of two or more states; these must be contracted first.
///
///   sig(s) = { (a, block(t)) | s reaches s' by inert edges, s' -a-> t, and that edge is not inert }
///
/// Blocks are split by signature until none changes (Blom and Orzan). The largest part of a split keeps its number,
/// so a state changes block O(log n) times, and only the predecessors of states that did are looked at again.
///
/// Where no edge can be inert, round k gives the k-th approximant. `levels`, if given, is then set to the rounds up to
/// the first use of the worklist, if there are any.
[[nodiscard]] std::optional<Partition> stable_partition(const Graph& graph, Abstraction abstraction, Budget& budget,
                                                        const Schedule& schedule = {},
                                                        std::optional<Splits>* levels = nullptr);

}  // namespace causeq
