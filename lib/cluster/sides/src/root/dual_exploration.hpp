// One state space, explored twice: by the root rank alone, and by all ranks.
//
// The local exploration goes first, and settles small questions just as a single process does. Once it is large, the
// ranks explore the system from its start, far faster than the local one goes on. So that costs little, but every
// method that works on an unfinished space still has one. It also takes over again if the ranks reach a limit.
#pragma once

#include "remote.hpp"

namespace causeq::cluster {

class DualExploration {
 public:
  /// With a `property`, the ranks finish as soon as they have refuted it. The arguments must outlive the exploration.
  DualExploration(StateSpace& local, Orders& orders, const SystemSpec& spec, const Property* property = nullptr)
      : local_(local), orders_(orders), spec_(spec), property_(property), next_turn_(orders.threshold()) {}

  /// Until the local space has reached `extent` or the ranks have finished. Returns whether either has finished.
  bool grow(Extent extent, Budget& budget);

  /// The space of the ranks if that has finished, or else null.
  [[nodiscard]] RemoteSpace* spread() const { return have_ranks_finished_ ? ranks_.get() : nullptr; }

  /// The size is that of the exploration that has got further.
  [[nodiscard]] Explored explored() const;

  /// If the ranks have explored all states for `other`, which has the same options, their graph serves here too.
  void adopt_whole_graph(const DualExploration& other);

 private:
  void give_ranks_a_turn(std::uint64_t lead, Budget& budget);

  StateSpace& local_;
  Orders& orders_;
  const SystemSpec& spec_;
  const Property* property_;
  std::shared_ptr<RemoteSpace> ranks_;
  bool have_ranks_finished_ = false;
  Size furthest_{.complete = false};      ///< of the ranks
  std::uint64_t next_turn_;               ///< the local work at which the ranks go on
  std::optional<LimitReached> given_up_;  ///< the limit that has stopped the ranks
};

}  // namespace causeq::cluster
