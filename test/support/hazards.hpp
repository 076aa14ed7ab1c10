// Seeded random models around the patterns that the side conditions of the shortcuts are about. Terms that are drawn
// freely hardly ever have one of them.
#pragma once

#include <array>
#include <ostream>

#include "support/random_systems.hpp"

namespace causeq::test {

enum class Hazard : std::uint8_t {
  kGuardedEndings,  ///< a thread that terminates on a variable which another one writes
  kSecondEntries,   ///< a fork that is entered again while it runs
  kDeadRivals,      ///< silent events beside guarded moves that never happen, which takes some time to show
  kSilentRounds,    ///< a loop of such events, or one that enters a copy of a region in each round
  kFaultyGuards     ///< a guard that has a fault for a moment, before something that may never happen
};

inline constexpr std::array kHazards{Hazard::kGuardedEndings, Hazard::kSecondEntries, Hazard::kDeadRivals,
                                     Hazard::kSilentRounds, Hazard::kFaultyGuards};

std::ostream& operator<<(std::ostream& out, Hazard hazard);

/// Its two sides differ in a few choices of their grammar. Either may have a fault.
[[nodiscard]] WideModel random_hazard(Hazard hazard, std::uint32_t seed);

}  // namespace causeq::test
