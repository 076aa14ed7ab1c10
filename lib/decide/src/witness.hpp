#pragma once

#include "causeq/logic/formula.hpp"
#include "contest.hpp"

namespace causeq {

/// Prunes `formula`, which is meant to be true of the left side only, prints it, reads it back, evaluates that on both
/// sides, and explains it.
/// Throws InternalError unless it separates them within the fragment of the relation.
[[nodiscard]] Witness check_and_explain(const Contest& contest, logic::Formulas& formulas, logic::FormulaId formula);

}  // namespace causeq
