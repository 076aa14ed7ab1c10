// The silent cycles of a spread graph.
#pragma once

#include "causeq/cluster/slice.hpp"

namespace causeq::cluster {

/// For each own state, one state of its strongly connected component of silent edges: the same for all its members.
[[nodiscard]] Buffer<Address> silent_components(Team& team, const Slice& slice);

/// A graph with a state for each of those components. A silent loop is all that is left of a cycle.
struct Contraction {
  Slice slice;
  Buffer<Address> images;  ///< of each own state of the original
  /// A component has more first moves than its members, which the root condition would see. So each start gets a state
  /// with just its own. The first is the initial one.
  std::vector<Address> starts;
};

[[nodiscard]] Contraction contracted(Team& team, const Slice& slice, std::vector<Address> starts);

}  // namespace causeq::cluster
