// Whether a space is better explored with reduction or without.
#pragma once

#include "causeq/explore/state_space.hpp"

namespace causeq {

/// Whether a single unreduced row may already cost more than a whole reduced space.
[[nodiscard]] bool needs_reduction(System& system, Budget& budget);

/// Whether a space with the options `reduced` promises to cost less than `unreduced`, which has some rows but not all.
/// Reduction stores about those states in which no event is confluent, and pays dearly for each. This prices them in
/// a sample of the later rows, by counting work, so the answer is the same in every run.
[[nodiscard]] bool reduction_pays(const StateSpace& unreduced, ExploreOptions reduced, Budget& budget);

}  // namespace causeq
