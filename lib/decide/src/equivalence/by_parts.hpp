// Equivalent parts in the same surroundings make equivalent wholes.
//
// Each independent part of a side is replaced by a single event. If a walk shows that what is left is the same on both
// sides, and the parts behind each pair of those events are related, then so are the sides: play each part by its own
// strategy. Each pair is a query of its own, so a part that needs the exact engine pays for its own states alone.
#pragma once

#include "../outcome.hpp"

namespace causeq {

/// If two parts differ, their witness is tried on the wholes.
Outcome compare_by_parts(const Query& query);

}  // namespace causeq
