#pragma once

#include <cstdint>
#include <random>
#include <vector>

namespace causeq::test {

class Chance {
 public:
  explicit Chance(std::uint32_t seed) : random_(seed) {}

  std::size_t below(std::size_t bound) { return random_() % bound; }
  template <class T>
  T one_of(const std::vector<T>& items) {
    return items[below(items.size())];
  }

 private:
  std::mt19937 random_;
};

}  // namespace causeq::test
