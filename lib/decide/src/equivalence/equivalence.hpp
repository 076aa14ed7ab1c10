// The order of work for one equivalence. docs/algorithms.md says why it is this one.
#pragma once

#include "../outcome.hpp"

namespace causeq {

/// For sides that both move in steps, or that have no steps. Only hhp is ever passed on. Throws LimitReached.
Outcome compare_systems(const Query& query);

/// The same for a causal side and one with steps that are its own moves. They are compared under the base `step`.
Outcome compare_with_steps(const Query& query, Hand stepping);

}  // namespace causeq
