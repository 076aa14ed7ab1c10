// Sorting a few words. Any usual sort spends most of that time on mispredicted branches.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace causeq {

inline constexpr std::size_t kWidestNetwork = 16;

struct SortingNetwork {
  std::array<std::pair<std::uint8_t, std::uint8_t>, 64> pairs{};
  std::size_t size = 0;
};

/// Batcher's odd-even merge sort.
constexpr SortingNetwork sorting_network(std::size_t inputs) {
  SortingNetwork network;
  for (std::size_t run = 1; run < inputs; run *= 2) {
    for (std::size_t gap = run; gap > 0; gap /= 2) {
      for (std::size_t low = gap % run; low + gap < inputs; ++low) {
        const bool in_lower_half = (low - gap % run) / gap % 2 == 0;
        if (in_lower_half && low / (2 * run) == (low + gap) / (2 * run))
          network.pairs[network.size++] = {low, low + gap};
      }
    }
  }
  return network;
}

template <std::size_t kSize>
inline void sort_by_network(std::array<std::uint64_t, kSize>& words) {
  static_assert(kSize <= kWidestNetwork);
  static constexpr SortingNetwork kNetwork = sorting_network(kSize);
#pragma GCC unroll 64
  for (std::size_t i = 0; i < kNetwork.size; ++i) {
    const std::uint64_t first = words[kNetwork.pairs[i].first];
    const std::uint64_t second = words[kNetwork.pairs[i].second];
    const std::uint64_t least = first < second ? first : second;
    words[kNetwork.pairs[i].first] = least;
    words[kNetwork.pairs[i].second] = first ^ second ^ least;
  }
}

/// Sorts `size` words and drops the repeated ones. Returns how many are left.
[[nodiscard]] std::size_t sort_distinct(std::uint64_t* words, std::size_t size);

}  // namespace causeq
