// Weak bisimilarity is strong bisimilarity of the weak moves (Milner).
#pragma once

#include "causeq/refine/refine.hpp"

namespace causeq {

/// `graph` should be a branching quotient, to keep its weak moves few.
[[nodiscard]] Quotient weak_quotient(const Graph& graph, Budget& budget);

/// Drops each edge that is also a weak move along other edges. `graph` must have no silent cycle or loop.
[[nodiscard]] Graph without_implied_edges(const Graph& graph, Budget& budget);

}  // namespace causeq
