// Early refutation: a difference in runs can be seen before the state spaces are complete, even if they never are.
#pragma once

#include <optional>

#include "contest.hpp"

namespace causeq {

/// A run of one side that the other cannot do. Under a silent prefix it holds only visible actions.
struct Refutation {
  Hand hand;
  Labels labels;
  std::vector<LabelId> run;
  /// The limit that exploration had reached, if any.
  std::optional<Limit> limit;
};

/// Explores both sides in growing rounds, until they are complete or a refutation turns up.
/// Throws LimitReached only if the states found by then give none either.
[[nodiscard]] std::optional<Refutation> explore_or_refute(const Contest& contest);

/// A little more than `budget` allows, to make use of the work that reached its limit.
[[nodiscard]] Limits grace_after(const Budget& budget);

}  // namespace causeq
