// Hidden receives that wait for a number of equal messages, and do nothing else until they have them all.
#pragma once

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

/// The places of messages that only gathers take from, and some gather more than one. The cost is linear in the net.
[[nodiscard]] std::vector<certify::GatheredPlace> find_gathers(const Dependencies& tables, Budget& budget);

}  // namespace causeq::reduction
