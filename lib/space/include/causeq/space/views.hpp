// Other ways to look at one system. All of them throw LimitReached.
#pragma once

#include <cstdint>
#include <variant>

#include "causeq/base/relation.hpp"
#include "causeq/space/side.hpp"

namespace causeq {

/// The graph with an edge for each set of pairwise concurrent events that can happen together, `tau` included.
/// Nothing is reduced. A system that moves in steps gives its own graph.
[[nodiscard]] LabelledGraph step_graph(Side& side, Budget& budget);

/// The smallest graph that `relation` relates to the system, when it is read back as a stored graph.
/// Throws InputError for a base above `step`, which no graph can express.
[[nodiscard]] LabelledGraph minimal_graph(Side& side, Relation relation, bool reduction, Budget& budget);

/// A graph that is on this rank, or that stays spread because it is large.
using AnyGraph = std::variant<LabelledGraph, std::shared_ptr<RemoteGraph>>;

// The same two, for a caller that can do with either. The first is for a causal system, and the second may make
// the side `forget`.
[[nodiscard]] AnyGraph any_step_graph(Side& side, Budget& budget);
[[nodiscard]] AnyGraph any_minimal_graph(Side& side, Relation relation, bool reduction, Budget& budget);

}  // namespace causeq
