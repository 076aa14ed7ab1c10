// The places of one skeleton that can stand in for each other, such as those of a loop that is written out twice.
#pragma once

#include "causeq/base/hash.hpp"
#include "causeq/base/task.hpp"
#include "causeq/certify/premises.hpp"

namespace causeq {

struct Folding {
  certify::Skeleton folded;                     ///< it has a place for each class, and no two equal transitions
  IdVector<net::PlaceId, net::PlaceId> images;  ///< none for a place that has no kind

  /// Gives each place the class of its image.
  [[nodiscard]] certify::BySameStructure::Classes unfolded(const certify::BySameStructure::Classes& classes) const;
};

/// By the coarsest classes that are a place bisimulation.
Task<Folding> fold(const certify::Skeleton& skeleton, Budget& budget);

/// Of the type and the role of `arc`, with a number that stands for its place.
[[nodiscard]] inline std::uint64_t hash_of(certify::Skeleton::Arc arc, std::uint64_t place) {
  return mix(mix(0x9e3779b97f4a7c15ULL, std::uint64_t{arc.role} << 2 | static_cast<std::uint64_t>(arc.type)), place);
}

}  // namespace causeq
