// State spaces grow in rounds, so that a question can be settled before they are complete, or though they never are.
#pragma once

#include "causeq/decide/decide.hpp"

namespace causeq {

/// Systems up to this size are explored whole, so they get a witness of least depth and exact counts.
[[nodiscard]] constexpr Extent first_round(const DecideOptions& options) {
  return options.shortcuts == Shortcuts::kFirst ? Extent{.states = 2, .work = 64}
                                                : Extent{.states = 4096, .work = 1 << 17};
}

[[nodiscard]] constexpr Extent next_round(Extent extent) {
  constexpr std::uint64_t kFactor = 4;
  return {extent.states * kFactor, extent.work * kFactor};
}

/// Returns whether both have finished. A limit on the states of one side leaves the other free to finish the round.
inline bool grow_both(Both<Side*> sides, Both<ExploreOptions> options, Extent extent, Budget& budget) {
  bool has_left_finished = false;
  try {
    has_left_finished = sides.left->grow(options.left, extent, budget);
  } catch (const LimitReached& limit) {
    if (limit.limit() == Limit::kStates) sides.right->grow(options.right, extent, budget);
    throw;
  }
  return sides.right->grow(options.right, extent, budget) && has_left_finished;
}

}  // namespace causeq
