// Hidden receives that wait for a number of equal messages, and do nothing else until they have them all.
#pragma once

#include <unordered_map>

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

/// Receives in a row, or such rows in the branches of one join.
struct Gather {
  std::vector<const net::Move*> first_receives;  ///< of each row
  net::Arcs outputs;                             ///< of the last receives
  std::uint32_t count = 0;                       ///< of all its receives
};

/// A place of messages that only gathers take from.
struct GatheredPlace {
  net::PlaceId place;
  std::vector<Gather> gathers;
  /// A guess that each gather takes equally many messages from each of so many senders, and the sender of each move.
  std::uint32_t sender_count = 1;
  std::unordered_map<const net::Move*, std::uint32_t> senders;
};

/// Those from which some gather takes more than one message. The cost is linear in the net.
[[nodiscard]] std::vector<GatheredPlace> find_gathers(const Dependencies& tables, Budget& budget);

}  // namespace causeq::reduction
