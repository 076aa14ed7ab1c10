// Looking for a complete run that a product accepts.
//
// Fairness is never part of the automaton. A component is unfair as a whole if a thread or a weak assumption is kept
// waiting all through it. A strong assumption that it never serves only costs it the states that enable that, and the
// rest is searched again, as Lichtenstein and Pnueli do. So each round deals with all assumptions at once.
#pragma once

#include "paths.hpp"

namespace causeq::temporal {

/// Which events count as enabled in a graph that skips moves.
enum class Enabled : std::uint8_t {
  kHere,    ///< those of its states. A run that is found is then a complete run of the system
  kSurely,  ///< those that need no skipped move to have been made. If no run is found, the system has none
};

struct AcceptedRun {
  Hops stem;
  Hops loop;
  Outlasting::End end;
};

/// A shortest one that is refuted on the way or ends, if there is any. Otherwise one that loops.
[[nodiscard]] std::optional<AcceptedRun> accepted_run(Product& product);
/// The same without the run.
[[nodiscard]] bool accepts_a_run(Product& product, Enabled enabled);

/// A cycle from `start` through `component`, which must be fair, that is fair too and postpones nothing for ever.
[[nodiscard]] Hops fair_loop(Product& product, const Component& component, Node start);

/// The threads that have a due event in `state`.
[[nodiscard]] std::vector<net::Thread> due_threads(const FairGraph& base, StateId state);

}  // namespace causeq::temporal
