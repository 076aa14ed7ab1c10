// Cases in which hhp follows from hp. docs/algorithms.md gives the arguments.
#pragma once

#include "../query.hpp"

namespace causeq {

/// Whether there is a proof that the sides are hhp bisimilar, given that `hp` has shown them hp bisimilar.
/// The abstraction must not be weak.
[[nodiscard]] bool hereditary_follows(const Query& query, Method hp);

}  // namespace causeq
