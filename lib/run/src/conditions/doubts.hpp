// The run and the conditions that a verdict on a model rests on.
#pragma once

#include "board.hpp"

namespace causeq::conditions {

/// The decisions in the traces of the witness or the violation of `decision`, if it has one.
[[nodiscard]] OpenConditions doubts_in_traces(const Decision& decision, Both<const DataUses*> sides);

/// The data actions of a difference between two systems that show them.
[[nodiscard]] OpenConditions doubts_in_mismatch(const Witness& witness, Both<Revealed*> sides, Budget& budget);

/// A shortest run to a state that `is_wanted` and has a decision. `board` has a graph of `system` without effects.
[[nodiscard]] OpenConditions doubts_at_decision(const Board& board, const Revealed& system,
                                                FunctionRef<bool(StateId)> is_wanted, Budget& budget);

}  // namespace causeq::conditions
