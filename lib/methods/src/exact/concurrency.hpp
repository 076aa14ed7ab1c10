// What the graphs without causes show of concurrency.
//
// Two concurrent events leave s -a-> t -b-> and s -b-> in the graph, and in every quotient of it.
#pragma once

#include "causeq/methods/query.hpp"

namespace causeq {

/// Whether some edge that `is_first` accepts leaves an action enabled that its source has too. Termination does not
/// count, nor does a silent `tau`.
[[nodiscard]] bool leaves_an_action_enabled(const Graph& graph, Tau tau, FunctionRef<bool(StateId, Edge)> is_first,
                                            Budget& budget);

/// False only if no two visible events of that side are concurrent.
[[nodiscard]] bool may_be_concurrent(const Query& query, Hand hand);

}  // namespace causeq
