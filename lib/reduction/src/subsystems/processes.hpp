// The processes of a model, and those of a Petri net.
#pragma once

#include <unordered_set>

#include "links.hpp"

namespace causeq::reduction {

/// Those that `entries` lead to, before they end or come back to one of `starters`, which are the places that put the
/// entries there.
[[nodiscard]] std::vector<Process> processes_from(std::span<const net::Arc> entries,
                                                  const std::unordered_set<net::PlaceId>& starters, Links& links);

/// Each connected component of a Petri net, as if it were one process. They have no entries.
[[nodiscard]] std::vector<Process> components_of_petri_net(Links& links);
/// Sets of places that have one token each, and no place in common. They have no entries.
[[nodiscard]] std::vector<Process> processes_of_petri_net(Links& links, Budget& budget);

}  // namespace causeq::reduction
