// Silent events that are in conflict with nothing, and taking them at once. docs/reduction.md gives the argument.
#pragma once

#include "siphon.hpp"

namespace causeq::reduction {

/// An event as it was fired, to fire it again.
struct Taken {
  net::Firing firing;
  net::Choice choice;
};

struct StretchLimits {
  std::size_t events = 0;   ///< in all, roughly
  std::size_t threads = 0;  ///< how many equal threads may each make the same move
};

/// For one thread.
class Confluence {
 public:
  /// Without `tables`, only events whose thread can do nothing else are found. With `keeps_causes`, an event must also
  /// have no choice of causes.
  Confluence(const net::Net& net, const Interference* tables, bool keeps_causes, StretchLimits limits);

  /// Call after each `Workspace::load`.
  void loaded(net::Workspace& marking);

  /// Whether `firing`, which is enabled, is silent and stays enabled, with the same causes, until it happens.
  [[nodiscard]] bool is_confluent(const net::Workspace& marking, const net::Firing& firing);

  enum class Reach : std::uint8_t {
    kNearby,      ///< what the events since the load have made ready
    kEverywhere,  ///< until no confluent event is left
  };
  struct Stretch {
    std::size_t events = 0;
    bool cut = false;  ///< it was stopped, as it may be going round a silent cycle
  };

  /// Fires confluent events in place, and adds them to `journal` if there is one.
  Stretch settle(net::Rules& rules, net::Workspace& marking, Reach reach, std::vector<Taken>* journal);

 private:
  struct Tally {
    std::uint64_t stretch = 0;
    std::size_t firings = 0;
    bool crowded = false;  ///< whether the last firing left an equal thread behind
  };

  [[nodiscard]] bool has_no_rival(const net::Workspace& marking, const net::Move& move) const;
  [[nodiscard]] bool rivals_are_dead(const net::Workspace& marking, const net::Firing& firing);
  [[nodiscard]] bool require_no_other_partner(const net::Firing& firing, const net::Move& offer);
  void require_dead_rivals(const net::Move& move);

  [[nodiscard]] std::optional<net::Firing> silent_event(net::Rules& rules, const net::Workspace& marking,
                                                        net::PlaceId place) const;
  [[nodiscard]] bool may_fire_again(const net::Workspace& marking, const net::Move& move);
  void drain(net::Rules& rules, net::Workspace& marking, net::PlaceId place, std::vector<Taken>* journal);
  void follow_arrivals(net::Rules& rules, net::Workspace& marking, std::vector<Taken>* journal);
  void note_arrivals(const net::Workspace& marking);

  const net::Net& net_;
  const Interference* tables_;
  std::optional<SiphonSearch> search_;
  bool keeps_causes_;
  StretchLimits limits_;

  bool covered_ = false;  ///< whether the tables know every marked place
  std::size_t noted_ = 0;
  std::size_t followed_ = 0;
  Stretch stretch_;
  bool exhausted_ = false;
  std::uint64_t stretch_number_ = 0;
  IdVector<net::MoveId, Tally> tallies_;
  std::vector<net::Tokens> marked_;
};

}  // namespace causeq::reduction
