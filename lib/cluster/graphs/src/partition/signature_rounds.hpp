// Partition refinement of a spread graph: the loop that chooses among the kinds of rounds.
#pragma once

#include "causeq/cluster/bisimulation.hpp"
#include "class_rows.hpp"

namespace causeq::cluster {

/// Splits `blocks` into the coarsest bisimulation of the kind that `abstraction` names, and returns their rows.
/// It may return none if the graph is its own quotient, and it may throw SilentCycle.
/// No split parts two states that are related, whatever the hashes do, and the result is checked to be stable.
[[nodiscard]] std::optional<ClassRows> stabilise(Team& team, const Slice& slice, Blocks& blocks,
                                                 Abstraction abstraction, const Schedule& schedule);

}  // namespace causeq::cluster
