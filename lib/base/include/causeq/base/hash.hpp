#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>

namespace causeq {

/// Folds `value` into `seed` by one wide multiplication, as wyhash does.
[[nodiscard]] inline std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  __extension__ using Wide = unsigned __int128;
  const Wide product = static_cast<Wide>(seed ^ value ^ 0x2d358dccaa6c78a5ULL) * 0x8bb84b93962eacc9ULL;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

/// Hashes a sequence of integers or ids.
struct SequenceHash {
  template <class Sequence>
  [[nodiscard]] std::uint64_t operator()(const Sequence& sequence) const {
    std::uint64_t hash = 0x9e3779b97f4a7c15ULL;
    for (const auto element : sequence) hash = mix(hash, static_cast<std::uint64_t>(element));
    return mix(hash, std::size(sequence));
  }
};

}  // namespace causeq
