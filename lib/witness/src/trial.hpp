#pragma once

#include "causeq/base/parallel.hpp"
#include "causeq/witness/witness.hpp"

namespace causeq {

/// Calls `work(hand)` for both sides, which may be at the same time if `at_once`.
template <class Work>
void for_each_side(bool at_once, const Work& work) {
  parallel_for(kHands.size(), at_once ? 1 : kHands.size(), [&](std::size_t begin, std::size_t end) {
    for (const Hand hand : std::span(kHands).subspan(begin, end - begin)) work(hand);
  });
}

/// A formula with its values on both sides.
struct Trial {
  Trial(const Examination& sides, const logic::Formulas& formulas, logic::FormulaId formula, Budget& budget);

  [[nodiscard]] bool holds_only_on(Hand hand) {
    return values[hand].value(root) == logic::Truth::kTrue && values[other(hand)].value(root) == logic::Truth::kFalse;
  }

  logic::FormulaId root;
  Both<std::unique_ptr<logic::World>> worlds;
  Both<logic::Evaluation> values;
};

}  // namespace causeq
