// The first rounds of partition refinement under a silent abstraction, while there are so few blocks that every rank
// can know them all.
//
// The *exits* of a block are the moves of its states that are not inert. Each gets a bit, and the signature of a state
// is the word of the exits that it can reach. So this is the algorithm of Groote and Vaandrager with 47 splitters for
// each block at once. Silent cycles need no care, and no hash is involved: if it finishes, the partition is stable.
#pragma once

#include "causeq/cluster/bisimulation.hpp"
#include "parts.hpp"

namespace causeq::cluster {

enum class CoarseBlock : std::uint16_t {};

/// It parts no related states. Blocks are numbered from 0 without a gap, in the `rows` too.
struct CoarsePartition {
  Buffer<CoarseBlock> of_slot;
  std::vector<std::uint64_t> sizes;
  bool is_stable = false;
  Mail<std::uint64_t> rows;  ///< if it is stable, the sorted `Moves` of each block
};

/// Goes as far as `schedule` lets it.
[[nodiscard]] CoarsePartition coarse_partition(Team& team, const Slice& slice, bool observes_divergence,
                                               const Schedule& schedule);

}  // namespace causeq::cluster
