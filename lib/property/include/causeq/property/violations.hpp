// From a path that a scan has found to a violation that is known to be one.
#pragma once

#include "causeq/property/scans.hpp"
#include "causeq/witness/violation.hpp"

namespace causeq {

/// `space` and `property` must outlive the result.
[[nodiscard]] ViolatingPath violating_path(const StateSpace& space, const Property& property, const Lasso& found);

/// Fires the events of the path anew, and reads the property's definition on the trace that this gives. That uses none
/// of the scans. Throws InternalError if the trace does not show a violation.
[[nodiscard]] Violation check_and_explain(const ViolatingPath& violating, Budget& budget);

/// Those that are not silent.
[[nodiscard]] std::vector<std::string> visible_labels(const System& system, std::span<const Trace::Entry> entries);

/// Fills in what `violation` says of `end`, the last state of its trace. It must know whether that is stuck.
void note_last_state(System& system, StateView end, Violation& violation, Budget& budget);

}  // namespace causeq
