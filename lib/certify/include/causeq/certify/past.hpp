// What the slots of a state carry, of at most 63 past events that have numbers.
#pragma once

#include <bit>
#include <compare>
#include <cstdint>
#include <vector>

namespace causeq::certify {

/// A bit for each event.
using Events = std::uint64_t;

/// An event is *indirect* if the slot carries a later visible event that it causes.
struct Carried {
  Events all = 0;
  Events indirect = 0;

  [[nodiscard]] Events direct() const { return all & ~indirect; }
  void operator|=(Carried other) {
    all |= other.all;
    indirect |= other.indirect;
  }

  friend auto operator<=>(const Carried&, const Carried&) = default;
};

/// For each slot of a state. It is empty if none carries anything.
using Loads = std::vector<Carried>;

template <class Visit>
void for_each_event(Events events, const Visit& visit) {
  for (; events != 0; events &= events - 1) visit(static_cast<std::uint32_t>(std::countr_zero(events)));
}

}  // namespace causeq::certify
