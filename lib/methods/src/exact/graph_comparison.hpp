// Each base up to hp as plain bisimilarity of some graph. All of these explore both sides whole.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq {

/// A difference between the state graphs is one under every base. Without one, this proves the query if the base adds
/// nothing on these systems, and otherwise says so in the findings.
Task<std::optional<Outcome>> compare_interleavings(Query query);

/// Steps of two events are cheap, refute most pairs that differ, and make the plainest witnesses.
[[nodiscard]] std::optional<Outcome> compare_pairs_of_events(const Query& query);

/// Settles the base `step`. One side may move in steps.
Task<Outcome> compare_steps(Query query);

/// Settles the bases `pomset` and `hp`, for sides that have been explored with causes.
Task<Outcome> compare_histories(Query query);

}  // namespace causeq
