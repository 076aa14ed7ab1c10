// Guesses at complete runs, in systems whose graphs are too large to find one in.
//
// In each round every thread that has an event takes one, by fixed priorities. What a round does then depends only on
// the state that it starts in, so the run closes a loop as soon as such a state comes again. Fixed priorities also
// starve whatever may be starved. Nothing here is trusted: `check_and_explain` says whether the guess is right.
#pragma once

#include "causeq/certify/evidence.hpp"
#include "causeq/temporal/assumptions.hpp"
#include "causeq/temporal/run.hpp"

namespace causeq::temporal {

struct Schedule {
  std::uint64_t seed = 0;         ///< gives the priorities, and the optional events that happen. With 0, none does
  std::size_t rounds = 0;         ///< after so many, the run is left open
  std::size_t random_events = 0;  ///< before the first round
};

/// Throws InputError at a fault.
[[nodiscard]] Run fair_run(System& system, Assumptions& assumptions, Schedule schedule, Budget& budget);

/// The same, but the moves of `slice` are just those of `own`, which is a run of it.
[[nodiscard]] Run fair_run(System& system, Assumptions& assumptions, Schedule schedule, const certify::Slice& slice,
                           const Run& own, Budget& budget);

}  // namespace causeq::temporal
