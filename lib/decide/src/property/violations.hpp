// From a path that a scan has found to a violation that is known to be one.
#pragma once

#include "causeq/witness/violation.hpp"
#include "scans.hpp"

namespace causeq {

/// `space` and `property` must outlive the result.
[[nodiscard]] Suspicion suspicion_of(const StateSpace& space, const Property& property, const Lasso& found);

/// Fires the events of the path anew, and reads the property's definition on the trace that this gives. That uses none
/// of the scans. Throws InternalError if the trace does not show a violation.
[[nodiscard]] Violation check_and_explain(const Suspicion& suspicion, Budget& budget);

}  // namespace causeq
