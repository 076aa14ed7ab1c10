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
inline bool grow_both(Both<Race*> races, Extent extent, Budget& budget) {
  try {
    races.left->grow(extent, budget);
  } catch (const LimitReached& limit) {
    if (limit.limit() == Limit::kStates) races.right->grow(extent, budget);
    throw;
  }
  return races.right->grow(extent, budget) && races.left->is_finished();
}

}  // namespace causeq
