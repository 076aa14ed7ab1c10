// Cases in which a finer base follows from a coarser one. docs/algorithms.md gives the arguments.
#pragma once

#include "contest.hpp"

namespace causeq {

/// False only if no two events of that side are concurrent, or under a silent prefix no two visible ones.
/// Needs no causes: two concurrent events leave s -a-> t -b-> and s -b-> in the graph and in every quotient of it.
[[nodiscard]] bool may_be_concurrent(const Contest& contest, Hand hand);

/// Whether there is a proof that the sides are hhp bisimilar, given that they are hp bisimilar.
/// The prefix must not be weak.
[[nodiscard]] bool hereditary_follows(const Contest& contest);

}  // namespace causeq
