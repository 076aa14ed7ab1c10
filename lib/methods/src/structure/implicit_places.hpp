// Places of a skeleton that say nothing new, such as the one for a lock that is held.
#pragma once

#include "causeq/certify/evidence.hpp"
#include "causeq/certify/skeleton.hpp"

namespace causeq {

/// They can be dropped in this order.
[[nodiscard]] std::vector<certify::ImplicitPlace> find_implicit_places(const certify::Skeleton& skeleton, Base base,
                                                                       Budget& budget);

}  // namespace causeq
