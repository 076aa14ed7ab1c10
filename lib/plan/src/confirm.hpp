// How much of a verdict the proof checker gets to see.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq::plan {

/// A yes gets its certificate if that is affordable after `work`, and gives up if it must have one and cannot. The
/// reduction under a no is checked likewise. Throws certify::Rejected.
[[nodiscard]] Outcome confirm(const Query& query, Outcome outcome, Work work);

}  // namespace causeq::plan
