// The order of work for a preorder. docs/algorithms.md says why it is this one.
#pragma once

#include "../outcome.hpp"

namespace causeq {

/// Whether each of `implementations` refines the other side. The relation of `query` is `preserving(preorder)`.
/// A side that moves in steps has none that the preorder ignores. Never passes the query on; throws LimitReached.
Outcome compare_by_preorder(const Query& query, Preorder preorder, std::span<const Hand> implementations);

/// Adds to `found` which preorders with the `tau` of `query` hold in each direction, if the state spaces are complete
/// and not large. It gives each a bounded effort, and tries the causal ones only if the base of `query` is causal. A
/// side that has steps must be compared with another that moves in steps.
void survey_refinements(const Query& query, Both<Refinements>& found);

}  // namespace causeq
