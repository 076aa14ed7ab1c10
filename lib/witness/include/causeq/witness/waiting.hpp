// Who waits for whom in a deadlock.
#pragma once

#include "causeq/net/system.hpp"

namespace causeq {

/// The wait-for graph. A thread waits for another if that could go on to send the message, be the partner or write the
/// variable that it lacks. This goes by the structure of the net, as far as that is known, and ignores guards.
struct WaitFor {
  struct Thread {
    Origin origin;                         ///< if it is no actor, with an address at which it waits
    std::vector<std::uint32_t> suppliers;  ///< other threads
  };
  std::vector<Thread> threads;
  std::vector<std::uint32_t> circle;  ///< a shortest one through some thread, if there is any
};

/// `state` has no event. It looks at a bounded number of moves, so on a very large net it may miss suppliers.
[[nodiscard]] WaitFor wait_for(System& system, StateView state, Budget& budget);

}  // namespace causeq
