// What a run does for ever, held against the definition of fairness; and who is starved in it.
#pragma once

#include "causeq/net/threads.hpp"
#include "causeq/temporal/run.hpp"

namespace causeq::temporal {

/// The states that a run is in again and again. One that ends has a single state, and takes no event.
struct Recurrence {
  struct Position {
    State state;
    std::vector<net::Firing> enabled;  ///< without termination
    std::optional<net::Firing> taken;
    bool can_terminate = false;
  };

  net::Net& net;
  Outlasting::End end;
  std::vector<Position> positions;
};

[[nodiscard]] bool is_complete(const Recurrence& recurrence, const Fairness& fairness, Budget& budget);

/// The events that it enables and never takes. If some are in a set of `conjunct` or would change a condition in it,
/// then only those. The due ones come first, and then those whose threads stand still.
[[nodiscard]] std::vector<Starved> starved_in(const Recurrence& recurrence, const Property& property, PartId conjunct,
                                              Budget& budget);

}  // namespace causeq::temporal
