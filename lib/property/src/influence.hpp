#pragma once

#include "causeq/property/definitions.hpp"

namespace causeq {

/// A shortest path among the rows of `space`, which has causes, that ends in such an effect.
[[nodiscard]] std::optional<std::vector<Edge>> path_to_influence(const StateSpace& space,
                                                                 const forbidden::Influence& influence, Budget& budget);

}  // namespace causeq
