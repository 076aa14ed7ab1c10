// Proofs that something is so however the conditions come out. Each gives false, or nothing, if it finds none.
// docs/bpel.md has the arguments.
#pragma once

#include "board.hpp"
#include "causeq/logic/formula.hpp"

namespace causeq::conditions {

/// How the proofs look at a system.
[[nodiscard]] inline View silent_view(bool reduction) { return {Tau::kSilent, reduction}; }

[[nodiscard]] bool surely_violates(Revealed& system, const Property& property, bool reduction, Budget& budget);

/// For `reaches`: the states before its events from which the data may keep the system from them.
[[nodiscard]] std::vector<StateId> states_that_may_miss(const Board& board, const Property& property, Budget& budget);

/// Whether there are none.
[[nodiscard]] bool never_misses(Revealed& system, const Property& property, bool reduction, Budget& budget);

/// Whether no data lets a run go on silently for ever.
[[nodiscard]] bool surely_converges(const Board& board, Budget& budget);

/// Whether `board` has a sequence of visible events that is none of `other`, in which each decision is silent.
[[nodiscard]] bool surely_has_run_beyond(const Board& board, GraphView other, Budget& budget);

/// Whether each decision is inert, so that any outcomes leave the system as it is under `relation`. That is not strong,
/// and `plain` is the same system with silent decisions.
[[nodiscard]] bool has_inert_decisions(const Board& board, Side& plain, Relation relation, bool reduction,
                                       Budget& budget);

/// The value of a formula at the start, if it is found to be the same for all outcomes.
[[nodiscard]] std::optional<bool> sure_value(Revealed& system, const logic::Formulas& formulas,
                                             logic::FormulaId formula, bool reduction, Budget& budget);

}  // namespace causeq::conditions
