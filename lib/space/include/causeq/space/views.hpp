// Other ways to look at one system. All of them throw LimitReached.
#pragma once

#include "causeq/base/relation.hpp"
#include "causeq/space/side.hpp"

namespace causeq {

/// The graph with an edge for each set of pairwise concurrent events that can happen together, `tau` included.
/// Nothing is reduced. A system that moves in steps gives its own graph.
[[nodiscard]] LabelledGraph step_graph(Side& side, Budget& budget);

/// The smallest graph that `relation` relates to the system, when it is read back as a stored graph.
/// Throws InputError for a base above `step`, which no graph can express.
[[nodiscard]] LabelledGraph minimal_graph(Side& side, Relation relation, bool reduction, Budget& budget);

}  // namespace causeq
