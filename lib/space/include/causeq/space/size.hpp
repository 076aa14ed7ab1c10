#pragma once

#include <cstdint>

namespace causeq {

/// How much of a side was stored. For `kOneOrder` it counts the positions of the walk, and for `kParts` and
/// `kGathering` what their own queries stored.
struct Size {
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
  bool complete = true;  ///< false if exploration stopped early
};

}  // namespace causeq
