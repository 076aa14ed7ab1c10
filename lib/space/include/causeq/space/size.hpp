#pragma once

#include <cstdint>

namespace causeq {

/// How much of a side was stored. For `kOneOrder` it counts the positions of the walk, and for `kSubsystems` and
/// `kGathering` what their own queries stored.
struct Size {
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
  bool complete = true;  ///< false if exploration stopped early
};

/// How far an exploration has got.
struct Explored {
  Size size{.complete = false};
  std::uint64_t work = 0;  ///< as `Search::work`
  bool reduced = false;    ///< whether reduction has skipped any state
  bool finished = false;   ///< whether growing it would add nothing
};

class StateSpace;

[[nodiscard]] Explored progress_of(const StateSpace& space);

}  // namespace causeq
