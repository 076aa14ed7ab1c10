// The threads of a marking, as fairness sees them: whose event a firing is, and where the others stand after it.
//
// A thread is a slot of a token, so it is the same whether or not its term has been split. In a Petri net each
// transition counts as one, which has its turn when anything fires that shares an input place with it. This is the
// *justness* of van Glabbeek and Höfner.
#pragma once

#include "causeq/net/net.hpp"

namespace causeq::net {

struct Thread {
  PlaceId place;
  std::uint32_t slot = 0;
  const Move* transition = nullptr;

  friend bool operator==(const Thread&, const Thread&) = default;
};

using Threads = boost::container::small_vector<Thread, 2>;

/// The threads whose event `firing` is. Equal tokens are not told apart.
[[nodiscard]] Threads threads_of(const Net& net, const Firing& firing);

/// Where `thread` may stand after `firing`, if its place had so many `tokens`. Empty if that may be its turn: then it
/// has moved, or has been dropped.
///
/// It is also empty where the thread is forked into a region, whose copy only the marking could tell. That puts it one
/// level deeper each time, so a thread that stands still is let off only finitely often.
[[nodiscard]] Threads after(const Net& net, const Firing& firing, Thread thread, std::uint32_t tokens);

}  // namespace causeq::net
