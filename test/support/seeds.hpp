// How long the random tests run. Needs no library.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace causeq::test {

/// `usual`, times the factor in the environment variable CAUSEQ_SEEDS: 100 for a long campaign, 0.1 for a slow build.
[[nodiscard]] inline std::uint32_t seed_count(std::uint32_t usual) {
  const char* const factor = std::getenv("CAUSEQ_SEEDS");
  return factor == nullptr ? usual : static_cast<std::uint32_t>(std::max(1.0, usual * std::strtod(factor, nullptr)));
}

}  // namespace causeq::test
