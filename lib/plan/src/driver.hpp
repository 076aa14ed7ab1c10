// The one scheduler: it gives turns to the methods of a table until one of them has a verdict.
//
// A turn lasts until the method pauses. The next goes to a refuter that has had less than its share of all work, if
// there is one, and otherwise to the prover that is furthest behind its share of the exact engine's. The exact engine
// counts as having done the work that it foresees, so in a wide system the other provers get most turns. Work is
// counted and never timed, so the turns are the same on every run.
//
// Once the exact engine and the provers that come to an end have given up, each other method may still do as much work
// as the exact engine has done.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq::plan {

/// Keeps `attempts` up to date, also if it throws. If all methods give up, the outcome is that of the first.
Task<Outcome> take_turns(Query query, std::vector<Attempt>& attempts);

}  // namespace causeq::plan
