// Looking for a forbidden pattern in a spread graph.
#pragma once

#include "held_graph.hpp"

namespace causeq::cluster {

/// A path that is said to violate a property. It is complete only on the root rank.
struct FoundPath {
  std::vector<PathEdge> edges;  ///< without states if the graph is from a file
  std::size_t stem = 0;
  // Of the last state.
  bool is_dead_end = false;
  bool can_terminate = false;
  bool is_doomed = false;  ///< for `reaches`, by a search of its own
};

/// `graph` is complete, or was explored up to the first suspects of `property`. Nothing if the property holds.
[[nodiscard]] std::optional<FoundPath> find_violation(Team& team, const HeldGraph& graph, const Property& property);

/// For the root rank, with a path that `find_violation` has given for the same arguments. The result does not refer to
/// `graph`.
[[nodiscard]] ViolatingPath violating_path(FoundPath path, const HeldGraph& graph, const Property& property,
                                           Budget& budget);

}  // namespace causeq::cluster
