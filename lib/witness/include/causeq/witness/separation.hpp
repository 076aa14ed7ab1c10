// Formulas that tell apart the two starts of a comparison that failed. Each is true of the left start.
#pragma once

#include "causeq/causal/pomset.hpp"
#include "causeq/logic/formula.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {

/// What the labels of a compared graph stand for.
struct Alphabet {
  const Labels& actions;
  /// Labels from `actions.size()` on are these.
  std::span<const Pomset> pomsets = {};
  /// Whether a step is a single move. Otherwise, under a silent abstraction, it is a run with silent events anywhere.
  bool whole_steps = false;
  /// The kind of modality that expresses the root condition.
  logic::Reach first_move = logic::Reach::kNext;
};

[[nodiscard]] logic::FormulaId separate_states(const Comparison& comparison, Abstraction abstraction,
                                               const Alphabet& alphabet, logic::Formulas& formulas, Budget& budget);

/// For history graphs, which under the weak abstraction must be saturated.
[[nodiscard]] logic::FormulaId separate_histories(const Comparison& comparison, Abstraction abstraction,
                                                  const Alphabet& alphabet, const HistoryLabels& labels,
                                                  logic::Formulas& formulas, Budget& budget);

}  // namespace causeq
