// From a refutation, or from a guess, to a witness that has been evaluated on both sides.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq {

/// For an outcome with a `Refutation`. Notes in `found` what it learns of the preorders on the way.
/// Throws LimitReached, and InternalError if the formula does not separate the sides.
[[nodiscard]] Witness witness_of(const Query& query, const Outcome& outcome, Both<Refinements>& found);

/// Adds to `found` which preorders with the `tau` of `query` hold in each direction, if the state spaces are complete
/// and not large. It gives each a bounded effort, and tries the causal ones only if the base of `query` is causal. A
/// side that has steps must be compared with another that moves in steps.
void survey_refinements(const Query& query, Both<Refinements>& found);

/// Compares the subsystems that both sides have. Nothing unless a few differ and more do not, and `allowance` is
/// enough.
[[nodiscard]] std::optional<Location> locate_difference(const Query& query, Work allowance);

/// The side on which a formula is thought to be true, and some of its behaviour that is thought to be enough for that.
struct Hint {
  Hand hand;
  FunctionRef<std::unique_ptr<logic::World>(const logic::Formulas&, logic::FormulaId)> world;
};

/// Turns a guess into a verdict by `method`, if `formula` is true on just one side and that refutes the query. This
/// looks at a bounded number of states, and only at the events that bear on the formula.
[[nodiscard]] std::optional<Outcome> refute_by(const Query& query, const std::string& formula, Method method,
                                               const Hint* hint = nullptr);

}  // namespace causeq
