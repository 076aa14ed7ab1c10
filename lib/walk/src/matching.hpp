// Choosing the edges of a position: a persistent set on each side, with their events in pairs.
#pragma once

#include "position.hpp"

namespace causeq::walk {

/// Edges for `seed`, which is enabled, or for something that has to be followed before it. At least one of them has a
/// transition that has not been followed at `since` or later. Throws Stuck.
[[nodiscard]] std::vector<Edge> match(Position& position, Seed seed, std::uint32_t since);

}  // namespace causeq::walk
