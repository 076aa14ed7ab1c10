// From a game that a specification has lost to a checked witness.
#pragma once

#include "causeq/preorder/games.hpp"
#include "causeq/witness/witness.hpp"

namespace causeq {

/// A refinement that fails, with the meaning of the labels that show it.
struct FailedRefinement {
  Hand implementation = Hand::kLeft;
  Preorder preorder;
  AttackTree attack_tree;
  Labels actions;
  std::optional<HistoryLabels> histories;  ///< if the moves are those of a history graph
};

/// A formula that is true of the implementation only. Throws LimitReached.
[[nodiscard]] logic::FormulaId formula_of(const FailedRefinement& failed, logic::Formulas& formulas, Budget& budget);

/// Evaluates `formula`, which is that one, on both sides. Throws InternalError unless it shows that the refinement
/// fails.
[[nodiscard]] Witness check_and_explain(const Examination& sides, const FailedRefinement& failed,
                                        logic::Formulas& formulas, logic::FormulaId formula, Budget& budget);

}  // namespace causeq
