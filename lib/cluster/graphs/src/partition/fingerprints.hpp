// Rounds of partition refinement in which a hash stands for a state's block, as in the Weisfeiler-Leman test. Nothing
// is counted or numbered, so they cost far less than rounds that split. Related states get equal hashes, whatever
// collides.
#pragma once

#include "blocks.hpp"

namespace causeq::cluster {

/// Folds into the `keys` of the `crowded` states, which are all that are not alone, what further rounds would tell
/// apart. It goes on until one seems to move no more than `few` states of all ranks, and returns how many it has done.
/// No edge may be inert. A silent loop counts only if `sees_loops`.
unsigned deepen(Team& team, const Slice& slice, const Blocks& blocks, std::span<const StateId> crowded, bool sees_loops,
                std::uint64_t few, Buffer<std::uint64_t>& keys);

}  // namespace causeq::cluster
