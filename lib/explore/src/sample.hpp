#pragma once

#include <cstddef>
#include <cstdint>

namespace causeq {

/// The `i`th of a sequence of numbers below `count`, every start of which covers them all, with half of its members in
/// the last quarter. A search's latest states tell the most about its next ones.
[[nodiscard]] inline std::size_t late_sample(std::size_t i, std::size_t count) {
  constexpr std::uint32_t kGoldenRatio = 0x9e3779b9;
  const std::uint64_t even = static_cast<std::uint32_t>(i * kGoldenRatio);
  return count - 1 - ((even * even >> 32) * count >> 32);
}

}  // namespace causeq
