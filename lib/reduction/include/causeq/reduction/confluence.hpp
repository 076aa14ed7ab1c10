// Silent events that are in conflict with nothing, and taking them at once: tau-confluence, after Groote and van de
// Pol. docs/reduction.md gives the argument.
#pragma once

#include "causeq/reduction/observer.hpp"
#include "causeq/reduction/persistence.hpp"

namespace causeq::reduction {

/// When a run of confluent events is stopped, since it may be going round a silent cycle.
struct RunLimits {
  std::size_t events = 0;   ///< in all, roughly
  std::size_t threads = 0;  ///< how many equal threads may each make the same move
};

/// For one thread.
class Confluence {
 public:
  /// Without `tables`, only events whose thread can do nothing else, or only read one queue, are found. With
  /// `Tracking::kCauses`, an event must also have no choice of causes. Without an `observer`, only `tau` is silent.
  Confluence(const net::Net& net, const Dependencies* tables, net::Tracking tracking, RunLimits limits,
             const Observer* observer = nullptr);

  /// Call after each `Marking::load`.
  void loaded(net::Marking& marking);

  /// Whether `firing`, which is enabled, is silent and stays enabled, with the same causes, until it happens.
  [[nodiscard]] bool is_confluent(const net::Marking& marking, const net::Firing& firing);

  /// How many steps all proofs have taken.
  [[nodiscard]] std::uint64_t work() const { return persistence_ ? persistence_->work() : 0; }

  enum class Reach : std::uint8_t {
    kNearby,      ///< what the events since the load have made ready
    kEverywhere,  ///< until no confluent event is left
  };
  struct Run {
    std::size_t events = 0;
    bool cut = false;  ///< by the limits
  };

  /// Fires confluent events in place, and adds them to `journal` if there is one.
  Run settle(net::Rules& rules, net::Marking& marking, Reach reach, std::vector<net::FiredEvent>* journal);

  /// Whether the last run has taken `firing`, which was confluent where that began.
  [[nodiscard]] bool has_fired(const net::Firing& firing) const;

 private:
  struct Tally {
    std::uint64_t run = 0;
    std::size_t firings = 0;
    bool has_fired = false;
    bool crowded = false;  ///< whether the last firing left an equal thread behind
  };

  // confluence.cpp: the conditions
  [[nodiscard]] bool is_silent(const net::Move& move) const;
  [[nodiscard]] bool shares_nothing(const net::Marking& marking, const net::Move& move) const;
  [[nodiscard]] bool owns_its_queue(const net::Move& move) const;
  [[nodiscard]] bool has_no_choice_of_tokens(const net::Marking& marking, const net::Firing& firing) const;

  // confluent_run.cpp
  [[nodiscard]] std::optional<net::Firing> silent_event(net::Rules& rules, const net::Marking& marking,
                                                        net::PlaceId place) const;
  [[nodiscard]] std::optional<net::Firing> silent_reception(net::Rules& rules, const net::Marking& marking,
                                                            net::PlaceId place) const;
  void note_reader(net::PlaceId thread);
  [[nodiscard]] bool may_fire_again(const net::Marking& marking, const net::Move& move);
  void drain(net::Rules& rules, net::Marking& marking, net::PlaceId place, std::vector<net::FiredEvent>* journal);
  void drain_all(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal);
  bool resume_senders(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal);
  void follow_arrivals(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal);
  void note_arrivals(const net::Marking& marking);

  const net::Net& net_;
  const Dependencies* tables_;
  std::optional<Persistence> persistence_;
  RunLimits limits_;
  const Observer* observer_;
  mutable IdVector<net::MoveId, std::optional<bool>> is_observed_;

  bool covered_ = false;  ///< whether the tables know every marked place
  std::size_t noted_ = 0;
  std::size_t followed_ = 0;
  Run run_;
  bool exhausted_ = false;
  bool holds_back_ = true;
  bool may_look_around_ = false;
  std::vector<net::PlaceId> held_back_;  ///< threads that could send to a long queue
  std::uint64_t run_number_ = 0;
  IdVector<net::MoveId, Tally> tallies_;
  std::vector<net::Tokens> marked_;
  IdVector<net::PlaceId, net::PlaceId> readers_;  ///< for each queue, the last thread that was seen to wait only for it
};

}  // namespace causeq::reduction
