// Looking for a violation among the rows that a state space has so far.
#pragma once

#include "causeq/property/definitions.hpp"

namespace causeq {

struct Scan {
  bool holds = false;  ///< for certain
  /// A shortest one. Only for a divergence is it more than its stem.
  std::optional<Lasso> violation;
};

/// `space` has causes for `independent`, and for `exclusive` unless its system moves in steps.
/// A fault shows in exploring, not here.
[[nodiscard]] Scan scan(const StateSpace& space, const Property& property, Budget& budget);

}  // namespace causeq
