// From a path that a scan has found to a violation that is known to be one.
#pragma once

#include "causeq/witness/violation.hpp"
#include "scans.hpp"

namespace causeq {

/// Fires the events of `found` anew, and reads the property's definition on the trace that this gives. That uses none
/// of the scans. Throws InternalError if the trace does not show a violation.
[[nodiscard]] Violation check_and_explain(const StateSpace& space, const Property& property, const Lasso& found,
                                          Budget& budget);

}  // namespace causeq
