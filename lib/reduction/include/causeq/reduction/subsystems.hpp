// Where to cut a net into subsystems. Any answer is sound, since the proof checker watches the borders.
//
// A *process* is the threads that one token leads to, with all that share a variable or an actor with them. In a Petri
// net it is a set of places that has one token. Two processes are *neighbours* if they communicate, or use one message,
// queue or place. A protocol between some processes shows as a short cycle of neighbours, and a link between two
// protocols lies on none.
#pragma once

#include "causeq/certify/evidence.hpp"

namespace causeq::reduction {

struct Subsystem : certify::Subsystem {
  static constexpr std::size_t kNoParent = SIZE_MAX;

  std::size_t parent = kNoParent;       ///< the least other one that it lies within
  std::size_t moves = 0;                ///< with one for each place that has none yet, but may get some
  bool hides_something = false;         ///< whether it has a silent move or a variable of its own
  std::vector<LabelId> actions;         ///< its visible ones, sorted
  std::vector<const net::Move*> ports;  ///< one for each thing that it does to its interface
  std::vector<std::vector<const net::Move*>> processes;  ///< a few moves of each, to name it by

  [[nodiscard]] bool is_closed() const { return interface.empty(); }
};

struct SubsystemTree {
  /// Each comes after its parent. They are the components that share nothing; within those, the processes that short
  /// cycles connect; each process alone; and within a process, the actors that it creates and the same for its forks.
  std::vector<Subsystem> subsystems;
  std::size_t moves = 0;  ///< of the whole, counted likewise
};

/// From as much of `net` as has been expanded.
[[nodiscard]] SubsystemTree find_subsystems(const net::Net& net, Budget& budget);

}  // namespace causeq::reduction
