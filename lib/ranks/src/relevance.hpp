#pragma once

#include "causeq/causal/history.hpp"
#include "causeq/cluster/shared_tables.hpp"
#include "causeq/cluster/slice.hpp"

namespace causeq::ranks {

/// `keep_relevant_events` for a spread history graph whose labels stand for `keys`. Those of the result are added to
/// `labels`, alike on all ranks.
[[nodiscard]] cluster::Slice with_relevant_events(cluster::Team& team, const cluster::Slice& slice,
                                                  const cluster::KeyTable& keys, Tau tau, HistoryLabels& labels);

}  // namespace causeq::ranks
