// What the search does about long, thin graphs, which would take several rounds for each level.
#pragma once

#include "causeq/cluster/search.hpp"

namespace causeq::cluster {

/// From a thin level, every rank runs the same search without sending a message, and then keeps the states that belong
/// to it. It cannot tell which states the others already have, so the distance follows how many were new last time.
class Lookahead {
 public:
  /// Notes how many states the next level has on all ranks, and returns whether levels have been thin for long.
  [[nodiscard]] bool is_due(std::uint64_t level_size);

  /// The states beyond the level of which this rank has `mine`, by `put_counted`. They are valid until the next call.
  /// `expand` is called alike on all ranks.
  [[nodiscard]] std::vector<StateView> search(Team& team, std::vector<Word> mine,
                                              FunctionRef<const Successors&(StateView)> expand);

  /// Learns how many of those states were new, and returns about how many levels they make.
  [[nodiscard]] std::uint64_t review(std::uint64_t gained);

 private:
  std::uint64_t thin_levels_ = 0;
  std::size_t reach_ = tuning::kFewestStatesAhead;  ///< in states
  Interner<StateId, Word> seen_;
  std::size_t roots_ = 0;
  std::size_t levels_ = 0;
};

/// Moves the states to their `neighbourhoods`.
void bring_neighbours_together(Team& team, Findings& found);

}  // namespace causeq::cluster
