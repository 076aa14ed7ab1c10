// The exact engine: each base up to hp as plain bisimilarity of some graph. All of these explore both sides whole.
#pragma once

#include "wide_methods.hpp"

namespace causeq {

/// As `compare_in_place`.
Outcome compare_large_graphs(const Query& query);

/// A difference between the state graphs is one under every base. Without one, proves the query if the base adds
/// nothing on these systems.
Outcome compare_interleavings(const Query& query, WideMethods& wide);

/// Steps of two events are cheap, refute most pairs that differ, and make the plainest witnesses.
Outcome compare_pairs_of_events(const Query& query);

/// Settles the base `step`.
Outcome compare_steps(const Query& query);
Outcome compare_step_graphs(const Query& query, Both<GraphView> graphs);

/// Settles the bases `pomset` and `hp`.
Outcome compare_histories(const Query& query);

}  // namespace causeq
