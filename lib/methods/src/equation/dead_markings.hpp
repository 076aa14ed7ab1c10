// A reachable marking is the initial one plus the effects of some moves, and leaves no marked trap empty (Esparza and
// Melzer). In a dead one, each move lacks some token. If no marking is both, the net is free of deadlock, however many
// states it has.
#pragma once

#include "causeq/base/task.hpp"
#include "causeq/certify/refutation.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq {

/// Nothing if some marking is both. The net has a state equation. Throws LimitReached if its numbers grow too large.
Task<std::optional<certify::Refutation>> refute_dead_markings(const reduction::Dependencies& tables,
                                                              certify::Meter& meter);

}  // namespace causeq
