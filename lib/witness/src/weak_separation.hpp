#pragma once

#include "causeq/base/function_ref.hpp"
#include "causeq/logic/formula.hpp"
#include "causeq/refine/weak.hpp"

namespace causeq {

/// A formula of weak modalities that is true of the left start only, if there is one, for a graph whose weak moves are
/// too many to list. It need not have the least depth. `graph` has no silent cycle or loop, and `kept` are its first
/// `weak_splits`, if any are known.
[[nodiscard]] std::optional<logic::FormulaId> separate_weakly(const Graph& graph, const std::optional<Splits>& kept,
                                                              Both<StateId> starts,
                                                              FunctionRef<logic::Modality(LabelId)> modality_of_label,
                                                              logic::Formulas& formulas, Budget& budget);

}  // namespace causeq
