// Other ways to look at one system. All of them throw LimitReached.
#pragma once

#include <cstdint>
#include <vector>

#include "causeq/base/relation.hpp"
#include "causeq/decide/side.hpp"

namespace causeq {

/// The graph with an edge for each set of pairwise concurrent events that can happen together, `tau` included.
/// Nothing is reduced. A system that moves in steps gives its own graph.
[[nodiscard]] LabelledGraph step_graph(Side& side, Budget& budget);

/// The smallest graph that `relation` relates to the system, when it is read back as a stored graph.
/// Throws InputError for a base above `step`, which no graph can express.
[[nodiscard]] LabelledGraph minimal_graph(Side& side, Relation relation, bool reduction, Budget& budget);

/// The first events of a prime event structure.
struct EventStructure {
  struct Node {
    EventDescription event;
    std::vector<std::uint32_t> causes;  ///< the direct ones, which come earlier
    /// The earlier events that it is in conflict with, unless the conflict is inherited from a cause of either.
    std::vector<std::uint32_t> conflicts;
  };

  std::vector<Node> events;
  bool complete = true;  ///< whether the system has no deeper event
};

/// The events that end no causal chain of more than `depth` events, hidden ones included.
[[nodiscard]] EventStructure event_structure(System& system, std::uint32_t depth, Budget& budget);

}  // namespace causeq
