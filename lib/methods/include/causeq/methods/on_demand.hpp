// Evaluating a formula without exploring first.
#pragma once

#include "causeq/base/tuning.hpp"
#include "causeq/logic/world.hpp"
#include "causeq/space/side.hpp"

namespace causeq {

struct OnDemandOptions {
  bool reduction = true;
  std::size_t states = tuning::kStatesOfGuess;  ///< that it knows, and some more for each part of the formula
  bool is_a_guess = true;                       ///< whether to give up, by a local LimitReached, if it takes long
  logic::MoveFilter silent_moves;               ///< see `World::on_demand`
};

/// A world for `root` that makes its states as they are asked for.
[[nodiscard]] std::unique_ptr<logic::World> world_on_demand(Side& side, const logic::Formulas& formulas,
                                                            logic::FormulaId root, OnDemandOptions options,
                                                            Budget& budget);

/// What a state space needs for `root` to be evaluated on it. `reduction` says whether the user allows that.
[[nodiscard]] ExploreOptions options_for(const System& system, const logic::Formulas& formulas, logic::FormulaId root,
                                         bool reduction);

/// Whether even the first states of `system` may have so many edges that it is best not to start by exploring them.
[[nodiscard]] bool is_broad(System& system, Budget& budget);

}  // namespace causeq
