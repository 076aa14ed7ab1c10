// A state space on this rank against the same one on all ranks.
//
// The one at hand, the *scout*, goes first, and settles small questions just as a single process does. Once it is
// large, the ranks explore the system from its start, far faster than the scout goes on. So the scout costs little, but
// all that is tried on an unfinished space is still tried, and it takes over again if the ranks reach a limit.
#pragma once

#include "causeq/space/remote.hpp"

namespace causeq {

class Race {
 public:
  /// Without `remote` there is only the scout. Both must outlive the race.
  Race(StateSpace& scout, Remote* remote);

  /// While this lives, the ranks finish as soon as they have refuted a property. A whole graph serves every question,
  /// so that is kept on both occasions; any other work of the ranks is dropped.
  class Watch {
   public:
    Watch(Race& race, const Property& property) : race_(race) { race.watch_for(&property); }
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch() { race_.watch_for(nullptr); }

   private:
    Race& race_;
  };

  /// Until the scout has reached `extent` or the ranks have finished. Returns whether either has finished.
  bool grow(Extent extent, Budget& budget);
  [[nodiscard]] bool is_finished() const { return has_won_ || scout_.complete(); }

  [[nodiscard]] StateSpace& scout() const { return scout_; }
  /// The space of the ranks if that has finished, or else null.
  [[nodiscard]] RemoteSpace* winner() const { return has_won_ ? ranks_.get() : nullptr; }

  /// Of the one that has got further.
  [[nodiscard]] Size size() const;
  [[nodiscard]] std::uint64_t work() const { return has_won_ ? ranks_->work() : scout_.work(); }
  [[nodiscard]] bool reduced() const { return has_won_ ? ranks_->reduced() : scout_.reduced(); }

 private:
  void watch_for(const Property* property);
  void give_ranks_a_turn(std::uint64_t lead, Budget& budget);

  StateSpace& scout_;
  Remote* remote_;
  const Property* property_ = nullptr;
  std::shared_ptr<RemoteSpace> ranks_;
  bool has_won_ = false;
  Size furthest_{.complete = false};      ///< of the ranks
  std::uint64_t next_turn_;               ///< in work of the scout
  std::optional<LimitReached> given_up_;  ///< why the ranks have
};

}  // namespace causeq
