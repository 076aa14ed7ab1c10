// The value of a formula on one run, from its definition.
#pragma once

#include "causeq/temporal/run.hpp"

namespace causeq::temporal {

/// A run as the values of the atoms of a formula: a state, an event, a state, and so on.
struct Moments {
  /// For each set and each condition, its value at each moment.
  std::vector<std::vector<bool>> sets;
  std::vector<std::vector<bool>> conditions;
  std::size_t size = 0;
};

/// Whether `part` is false at the start, in a run that has the first `size` moments and then goes back to `loop`.
/// Without that it must be so whatever follows, and for a reason that those moments show.
[[nodiscard]] bool is_false(const TemporalFormula& formula, PartId part, const Moments& moments, std::size_t size,
                            std::optional<std::size_t> loop, Budget& budget);

}  // namespace causeq::temporal
