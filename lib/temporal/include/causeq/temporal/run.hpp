// A run that is said to make a formula false, and its check.
#pragma once

#include "causeq/net/places.hpp"
#include "causeq/witness/violation.hpp"

namespace causeq::temporal {

using PartId = TemporalFormula::PartId;

struct Run {
  std::vector<net::Firing> stem;  ///< from the start of the system
  std::vector<net::Firing> loop;  ///< only if it loops
  Outlasting::End end = Outlasting::End::kOpen;
};

/// Fires the events anew, and reads the definitions of the formula and of fairness on what that gives. It uses no
/// automaton and no graph. Nothing unless the run is complete, or open, and surely makes the formula false. If a start
/// of the run does that already, the violation has only the shortest such.
[[nodiscard]] std::optional<Violation> check_and_explain(System& system, const Property& property, const Run& run,
                                                         Budget& budget);

}  // namespace causeq::temporal
