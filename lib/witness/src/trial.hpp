#pragma once

#include "causeq/witness/witness.hpp"

namespace causeq {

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
