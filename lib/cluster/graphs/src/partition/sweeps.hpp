// What each state can reach by inert edges, as a word of bits, found without lists of predecessors.
#pragma once

#include "causeq/cluster/slice.hpp"

namespace causeq::cluster {

/// A state's *mask* has its block in the low bits, so that one read serves an edge.
inline constexpr unsigned kBitsForBlock = 16;
inline constexpr std::uint64_t kBlockOfMask = (1U << kBitsForBlock) - 1;
/// A state gets this bit once all its inert successors have it, so in the end just those lack it that can diverge
/// within their block. It gets any other bit from any one of them.
inline constexpr std::uint64_t kConverges = std::uint64_t{1} << 63;

/// Widens `masks` to the least fixed point, and returns false if `most_sweeps` do not get there. They are a table over
/// the slots, in which the ghosts have only their blocks yet. `fullest` has all that the masks of each block can get.
[[nodiscard]] bool sweep(Team& team, const Slice& slice, std::span<const std::uint64_t> fullest,
                         Buffer<std::uint64_t>& masks, unsigned most_sweeps);

}  // namespace causeq::cluster
