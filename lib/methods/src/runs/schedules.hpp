// The orders in which random runs take their events.
#pragma once

#include <bit>

#include "causeq/base/hash.hpp"
#include "runner.hpp"

namespace causeq {

/// The same numbers on every run and every platform.
class Random {
 public:
  std::uint64_t operator()() {
    ++count_;
    return mix(mix(0, count_), count_);
  }

 private:
  std::uint64_t count_ = 0;
};

/// The keys of the schedules are below this, which leaves room for bands of them.
inline constexpr Runner::Key kKeyBand = Runner::Key{1} << 60;

/// A delay that is about exponential has no memory, so that all enabled events are about equally likely to come next.
/// Each unit of `slowness` halves that chance.
[[nodiscard]] inline Runner::Key after_random_delay(Runner::Key now, Random& random, std::uint64_t slowness = 0) {
  const std::uint64_t bits = random();
  const Runner::Key delay = (static_cast<Runner::Key>(std::countl_zero(bits)) << 16) + bits % (1 << 16);
  return now % kKeyBand + (delay << slowness);
}

}  // namespace causeq
