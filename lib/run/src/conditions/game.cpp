// An attractor with priorities is the winning region of a parity game. It is found as a nest of fixed points, one for
// each priority that occurs, of which there are few: least for the even ones, and greatest for the odd ones.
#include "game.hpp"

#include <algorithm>
#include <array>

namespace causeq::conditions {
namespace {

/// A loop further inside may go on for ever, for all that a game knows.
constexpr std::uint32_t kDeepestCountedLoops = 3;
constexpr std::size_t kPriorities = 2 * kDeepestCountedLoops + 1;

class FixedPoints {
 public:
  FixedPoints(const Arena& arena, Quantifier options, Quantifier outcomes, Budget& budget)
      : arena_(arena), options_(options), outcomes_(outcomes), pacer_(budget) {
    if (outcomes == Quantifier::kSome) return;
    for (const std::vector<Arena::Move>& moves : arena.moves) {
      pacer_.step();
      for (const Arena::Move& move : moves) counts_[move.role.priority] = true;
    }
  }

  std::vector<bool> solve(std::size_t priority) {
    if (priority == 0) return innermost();
    if (!counts_[priority]) return solve(priority - 1);
    sets_[priority].assign(arena_.moves.size(), priority % 2 == 1);
    while (true) {
      std::vector<bool> next = solve(priority - 1);
      if (next == sets_[priority]) return next;
      sets_[priority] = std::move(next);
    }
  }

 private:
  /// Positions are numbered as they were found, so a sweep from the last settles most of them.
  std::vector<bool> innermost() {
    std::vector<bool>& set = sets_[0];
    set.assign(arena_.moves.size(), false);
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (std::size_t position = set.size(); position-- > 0;) {
        pacer_.step();
        if (!set[position] && is_attracted(arena_.moves[position])) has_grown = set[position] = true;
      }
    }
    return set;
  }

  [[nodiscard]] bool is_attracted(const std::vector<Arena::Move>& moves) const {
    const auto leads_in = [&](const Arena::Move& move) -> bool {
      return move.target == Arena::kGoal || sets_[counts_[move.role.priority] ? move.role.priority : 0][move.target];
    };
    const auto option_leads_in = [&](const Arena::Move& move) {
      if (move.role.decision == Role::kCertain || options_ == outcomes_) return leads_in(move);
      const bool decisive = outcomes_ == Quantifier::kSome;
      return decisive == std::ranges::any_of(moves, [&](const Arena::Move& outcome) {
               return outcome.role.decision == move.role.decision && leads_in(outcome) == decisive;
             });
    };
    return options_ == Quantifier::kSome ? std::ranges::any_of(moves, option_leads_in)
                                         : std::ranges::all_of(moves, option_leads_in);
  }

  const Arena& arena_;
  Quantifier options_;
  Quantifier outcomes_;
  Pacer pacer_;
  std::array<bool, kPriorities> counts_{};
  std::array<std::vector<bool>, kPriorities> sets_;
};

std::vector<bool> complement(std::vector<bool> set) {
  set.flip();
  return set;
}

}  // namespace

std::uint8_t priority_of(const syntax::DataAction& action, bool outcome) {
  using enum syntax::DataAction::Kind;
  const bool is_round = action.kind == kRound && outcome;
  if (action.depth >= kDeepestCountedLoops || (!is_round && action.kind != kBounds)) return 0;
  return static_cast<std::uint8_t>(2 * (kDeepestCountedLoops - action.depth) - (is_round ? 1 : 0));
}

std::vector<bool> Arena::attractor(Quantifier options, Quantifier outcomes, Budget& budget) const {
  return FixedPoints(*this, options, outcomes, budget).solve(kPriorities - 1);
}

std::vector<bool> Arena::surely_goes_on(Budget& budget) const {
  return complement(attractor(Quantifier::kEach, Quantifier::kSome, budget));
}

std::vector<bool> Arena::possibly_goes_on(Budget& budget) const {
  return complement(attractor(Quantifier::kEach, Quantifier::kEach, budget));
}

}  // namespace causeq::conditions
