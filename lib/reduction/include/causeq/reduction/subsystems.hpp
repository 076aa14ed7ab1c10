// Where to cut a net into subsystems. Any answer is sound; the proof checker has the conditions.
//
// A *process* is the threads that one of the first threads leads to, with all that share a variable or an actor with
// them. Two processes are *neighbours* if they communicate, or use one message or queue. A protocol between some
// processes shows as a short cycle of neighbours, and a link between two protocols lies on none. A process that shows
// nothing and has just one neighbour serves that one.
#pragma once

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

struct Subsystem {
  std::vector<net::PlaceId> places;  ///< with the messages and queues that nothing else uses
  std::size_t threads = 0;           ///< at the start
  std::size_t local_states = 0;
  bool has_inner_silence = false;    ///< whether some silent move has nothing to do with the rest
  std::vector<Subsystem> processes;  ///< if it has several
};

/// The processes that short cycles connect, with those that serve them. They cover all threads.
[[nodiscard]] std::vector<Subsystem> find_subsystems(const Dependencies& tables, Budget& budget);

}  // namespace causeq::reduction
