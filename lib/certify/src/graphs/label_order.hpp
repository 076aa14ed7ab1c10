// Call two actions *linked* if, on either side, an event with one may be a direct cause of an event with the other.
//
// Theorem (after Mazurkiewicz). Let no two events with linked actions be concurrent, on either side. Then a
// bisimulation of the state graphs preserves histories.
//
// Proof. Events with linked actions are ordered as the run has them, and all direct causes are among those. So the
// order of a run is the least one with that property, and follows from its labels alone.
#pragma once

#include "pair.hpp"

namespace causeq::certify {

/// Adds the state graphs to `pair`, and returns whether the theorem applies. Both relations are overestimated.
[[nodiscard]] bool add_states_with_label_order(const Claim& claim, Pair& pair, Meter& meter);

}  // namespace causeq::certify
