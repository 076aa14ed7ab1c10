// Looking for a violation in a spread graph.
#pragma once

#include "held_graph.hpp"

namespace causeq::ranks {

/// The leader's part of a path that is said to violate a property.
struct Lead {
  std::vector<Course::Leg> legs;  ///< without states if the graph is from a file
  std::size_t stem = 0;
  // Of the last state.
  bool is_dead_end = false;
  bool can_terminate = false;
  bool is_doomed = false;  ///< for `reaches`, by a search of its own
};

/// `graph` is complete, or was explored up to its first suspects. Nothing if the property holds.
[[nodiscard]] std::optional<Lead> find_violation(cluster::Team& team, HeldGraph& graph, const Property& property);

/// What `lead` says of a graph that was explored. Both must outlive the result.
[[nodiscard]] ViolatingPath violating_path(const Lead& lead, const Origin& origin);

/// A file's part in a violation, as a system of its own.
class Excerpt {
 public:
  Excerpt(const Lead& lead, const Labels& labels, Budget& budget);

  /// `lead` is the same as before.
  [[nodiscard]] ViolatingPath suspicion(const Lead& lead, const Property& property);

 private:
  System system_;
  StateSpace space_;
};

}  // namespace causeq::ranks
