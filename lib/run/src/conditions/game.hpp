// Games between a system, which picks its next event, and its data, which picks the outcome of each decision.
#pragma once

#include <cstdint>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/syntax/translation.hpp"

namespace causeq::conditions {

/// What an event is to a game.
struct Role {
  static constexpr std::uint32_t kCertain = UINT32_MAX;

  /// The same for the outcomes of one decision. The system may pick the decision, but not its outcome.
  std::uint32_t decision = kCertain;
  /// Odd for another round of a loop that counts on data, and one more for the start of that loop; higher for an outer
  /// loop, and 0 for all else. If the highest that recurs in an endless play is odd, no data allows that play.
  std::uint8_t priority = 0;
};

[[nodiscard]] std::uint8_t priority_of(const syntax::DataAction& action, bool outcome);

enum class Quantifier : std::uint8_t { kSome, kEach };

/// Its positions are numbered from 0.
struct Arena {
  /// A target that is no position.
  static constexpr std::uint32_t kGoal = UINT32_MAX;

  struct Move {
    std::uint32_t target = kGoal;
    Role role;
  };

  std::vector<std::vector<Move>> moves;

  /// The least set that has each position at which, for some or each *option* (a certain move, or a decision), some or
  /// each of its *outcomes* leads to the goal or into the set. If each outcome must, an endless play that no data
  /// allows counts as one that gets there.
  [[nodiscard]] std::vector<bool> attractor(Quantifier options, Quantifier outcomes, Budget& budget) const;

  /// Where the system can get to the goal: however its conditions come out, or if they come out as it needs.
  [[nodiscard]] std::vector<bool> surely_reaches(Budget& budget) const {
    return attractor(Quantifier::kSome, Quantifier::kEach, budget);
  }
  [[nodiscard]] std::vector<bool> possibly_reaches(Budget& budget) const {
    return attractor(Quantifier::kSome, Quantifier::kSome, budget);
  }

  /// Where it can go on for ever without getting there, in the same two senses.
  [[nodiscard]] std::vector<bool> surely_goes_on(Budget& budget) const;
  [[nodiscard]] std::vector<bool> possibly_goes_on(Budget& budget) const;
};

}  // namespace causeq::conditions
