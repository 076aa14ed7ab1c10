// A *trap* is a set of places into which each move that takes from it also puts. Once it has a token, it always has
// one.
#pragma once

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

/// A small one that has a token at the start, in order of place. Empty just if there is none among those places. It
/// knows nothing of forks and joins.
[[nodiscard]] std::vector<net::PlaceId> marked_trap_among(const Dependencies& tables,
                                                          FunctionRef<bool(net::PlaceId)> is_allowed, Budget& budget);

}  // namespace causeq::reduction
