// Evaluating a formula without exploring first.
#pragma once

#include "causeq/logic/world.hpp"

namespace causeq {

/// A world for `root` that knows a few thousand states, and some more for each part of the formula. `tables` may be
/// null. See `World::on_demand`.
[[nodiscard]] std::unique_ptr<logic::World> world_on_demand(System& system, const reduction::Dependencies* tables,
                                                            const logic::Formulas& formulas, logic::FormulaId root,
                                                            bool reduction, Budget& budget,
                                                            logic::MoveFilter silent_moves = {},
                                                            std::size_t more_states = 0);

/// What a state space needs for `root` to be evaluated on it. `reduction` says whether the user allows that.
[[nodiscard]] ExploreOptions options_for(const System& system, const logic::Formulas& formulas, logic::FormulaId root,
                                         bool reduction);

/// Whether even the first states of `system` may have so many edges that it is best not to start by exploring them.
[[nodiscard]] bool is_broad(System& system, Budget& budget);

}  // namespace causeq
