// Growing the graph of a search for fair runs, with a look at it after each round.
#pragma once

#include "causeq/methods/query.hpp"
#include "causeq/temporal/run_search.hpp"

namespace causeq {

/// Decides the conjuncts of `plan`. If that skips moves and the answer rests on when they are made, it starts again
/// without. `findings` follow the search.
Task<temporal::RunSearch::Finding> search_for_run(Query query, temporal::Assumptions& assumptions,
                                                  certify::FairRuns plan, FairRunFindings& findings);

}  // namespace causeq
