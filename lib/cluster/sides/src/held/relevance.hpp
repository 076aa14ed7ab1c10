#pragma once

#include "causeq/causal/history.hpp"
#include "causeq/cluster/shared_tables.hpp"
#include "causeq/cluster/slice.hpp"

namespace causeq::cluster {

/// `keep_relevant_events` for a spread history graph whose labels stand for `keys`. Those of the result are added to
/// `labels`, alike on all ranks.
[[nodiscard]] Slice with_relevant_events(Team& team, const Slice& slice, const KeyTable& keys, Tau tau,
                                         HistoryLabels& labels);

}  // namespace causeq::cluster
