// Silent events that change nothing that can be observed, and taking them at once: tau-confluence, after Groote and van
// de Pol. docs/certification.md gives the argument.
#pragma once

#include <map>
#include <set>

#include "causeq/reduction/mail_facts.hpp"
#include "causeq/reduction/persistence.hpp"

namespace causeq::reduction {

/// What is known of a net as a whole. Without any of it, only those events are confluent whose thread can do nothing
/// else, or only read one queue.
struct NetFacts {
  const Dependencies* tables = nullptr;
  const MailFacts* mail = nullptr;  ///< of those tables; never where causes matter
  bool proves = false;              ///< whether to use the dynamic test: a proof from the tables, in each state
  const std::set<net::MoveId>* stops = nullptr;  ///< moves that are never taken at once, to break silent cycles

  friend bool operator==(const NetFacts&, const NetFacts&) = default;
};

/// When a run of confluent events is stopped, since it may be going round a silent cycle.
struct RunLimits {
  std::size_t events = 0;   ///< in all, roughly
  std::size_t threads = 0;  ///< how many equal threads may each make the same move
};

/// How often the limits have stopped a run.
struct Cuts {
  std::map<net::MoveId, std::uint64_t> in_cycles;  ///< by the move that was repeated too often
  std::uint64_t overlong = 0;
};

/// For one thread.
class Confluence {
 public:
  /// With `Tracking::kCauses`, an event must also have no choice of causes. Without an `observer`, only `tau` is
  /// silent.
  Confluence(const net::Net& net, NetFacts facts, net::Tracking tracking, RunLimits limits,
             const Observer* observer = nullptr);

  /// Call after each `Marking::load`, and after each `Marking::rewind`.
  void loaded(const net::Marking& marking);
  void rewound();

  /// Whether `firing`, which is enabled, is silent and stays enabled, with the same causes, until it happens.
  [[nodiscard]] bool is_confluent(net::Rules& rules, const net::Marking& marking, const net::Firing& firing);

  /// Says for each of `firings`, which are all that are enabled, whether it is confluent, in that way or by the facts
  /// of the mail. It stops after `at_most` that are, and returns whether any is.
  bool find(net::Rules& rules, const net::Marking& marking, std::span<const net::Firing> firings,
            std::vector<bool>& confluent, std::size_t at_most = SIZE_MAX);
  [[nodiscard]] bool has_dead_letter(const net::Marking& marking) const;

  /// Whether `place` has nothing to do with reduction. An event that changes only such places is not confluent and
  /// makes no other event confluent, so it can be fired on the packed state. Only for the static test.
  [[nodiscard]] bool needs_no_reduction(net::Rules& rules, net::PlaceId place);
  /// Whether `move` changes only such places.
  [[nodiscard]] bool needs_no_reduction(net::Rules& rules, const net::Move& move) {
    if (index(move.id) >= needs_no_reduction_.size()) needs_no_reduction_.resize(net_.move_count());
    const std::optional<bool> known = needs_no_reduction_[move.id];
    return known ? *known : compute_needs_no_reduction(rules, move);
  }

  /// How many steps all proofs and runs have taken.
  [[nodiscard]] std::uint64_t work() const { return work_of_runs_ + (persistence_ ? persistence_->work() : 0); }

  [[nodiscard]] const Cuts& cuts() const { return cuts_; }

  enum class Reach : std::uint8_t {
    kNearby,      ///< what the events since the load have made ready
    kEverywhere,  ///< until no confluent event is left
  };
  struct Run {
    std::size_t events = 0;
    bool cut = false;  ///< by the limits
  };

  /// Fires confluent events in place, adds them to `journal` if there is one, and drops dead letters.
  Run settle(net::Rules& rules, net::Marking& marking, Reach reach, std::vector<net::FiredEvent>* journal);

  /// The places whose messages the last run has dropped.
  [[nodiscard]] const std::vector<net::PlaceId>& dropped() const { return dropped_; }

  /// Whether the last run has dealt with `firing`, which was confluent where that began: whether it has taken or
  /// dropped its message, or else moved its thread. No rival can do that. A run that has come to an end may still have
  /// left it.
  [[nodiscard]] bool has_taken(const net::Firing& firing) const;

 private:
  /// What is known of a place from its moves alone, in any marking.
  struct PlaceFacts {
    const net::Move* only_move = nullptr;  ///< silent, always enabled, and without a rival
    bool is_known = false;
    bool may_be_confluent =
        false;  ///< whether a look at the marking may find an event confluent that `MailFacts` does not
  };
  struct Tally {
    std::uint64_t run = 0;
    std::size_t firings = 0;
    bool crowded = false;  ///< whether the last firing left an equal thread behind
  };

  // confluence.cpp: the conditions
  [[nodiscard]] bool proves() const { return covered_ && persistence_; }
  [[nodiscard]] bool knows_mail() const { return covered_ && facts_.mail != nullptr; }
  [[nodiscard]] bool is_silent(const net::Move& move) const;
  PlaceFacts facts_of(net::Rules& rules, net::PlaceId place) {
    return index(place) < place_facts_.size() && place_facts_[place].is_known ? place_facts_[place]
                                                                              : compute_facts(rules, place);
  }
  bool compute_needs_no_reduction(net::Rules& rules, const net::Move& move);
  [[nodiscard]] bool is_sequel(const net::Move& move) const {
    return facts_.mail != nullptr && facts_.tables->covers(move) && facts_.mail->is_sequel(move);
  }
  [[nodiscard]] bool is_stop(const net::Move& move) const {
    return facts_.stops != nullptr && facts_.stops->contains(move.id) && !is_sequel(move);
  }
  PlaceFacts compute_facts(net::Rules& rules, net::PlaceId place);
  [[nodiscard]] bool shares_nothing(const net::Marking& marking, const net::Move& move) const;
  [[nodiscard]] bool owns_its_queue(const net::Move& move) const;
  [[nodiscard]] bool has_no_choice_of_tokens(const net::Marking& marking, const net::Firing& firing) const;
  [[nodiscard]] bool is_dead_letter(const net::Marking& marking, net::PlaceId place) const;
  [[nodiscard]] net::PlaceId place_of(const net::Marking& marking, AgentId agent) const;

  // confluent_run.cpp
  [[nodiscard]] std::optional<net::Firing> confluent_event(net::Rules& rules, const net::Marking& marking,
                                                           net::PlaceId place);
  [[nodiscard]] std::optional<net::Firing> silent_event(net::Rules& rules, const net::Marking& marking,
                                                        net::PlaceId place) const;
  [[nodiscard]] std::optional<net::Firing> silent_reception(net::Rules& rules, const net::Marking& marking,
                                                            net::PlaceId place) const;
  void note_reader(net::PlaceId place);
  void note_taken(net::PlaceId place);
  [[nodiscard]] bool may_fire_again(const net::Marking& marking, const net::Move& move);
  void drain(net::Rules& rules, net::Marking& marking, net::PlaceId place, std::vector<net::FiredEvent>* journal);
  void wake_readers(net::Rules& rules, net::Marking& marking, net::PlaceId place,
                    std::vector<net::FiredEvent>* journal);
  void drain_all(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal);
  bool resume_senders(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal);
  void follow_arrivals(net::Rules& rules, net::Marking& marking, std::vector<net::FiredEvent>* journal);
  void note_arrivals(const net::Marking& marking);
  void drop_dead_letters(net::Marking& marking);

  const net::Net& net_;
  NetFacts facts_;
  std::optional<Persistence> persistence_;
  RunLimits limits_;
  const Observer* observer_;
  mutable IdVector<net::MoveId, std::optional<bool>> is_observed_;
  IdVector<net::PlaceId, PlaceFacts> place_facts_;
  IdVector<net::MoveId, std::optional<bool>> needs_no_reduction_;
  Cuts cuts_;
  std::uint64_t work_of_runs_ = 0;
  std::uint64_t next_poll_ = 0;
  IdVector<net::PlaceId, std::uint64_t> events_of_;  ///< for `find`

  bool covered_ = false;  ///< whether the tables know every marked place
  bool was_covered_ = false;
  std::size_t noted_ = 0;
  std::size_t followed_ = 0;
  Run run_;
  std::vector<net::PlaceId> dropped_;
  bool exhausted_ = false;
  bool holds_back_ = true;
  bool may_scan_all_places_ = false;
  std::vector<net::PlaceId> held_back_;  ///< threads that could send to a long queue
  std::uint64_t run_number_ = 0;
  IdVector<net::MoveId, Tally> tallies_;
  IdVector<net::PlaceId, std::uint64_t>
      taken_in_;  ///< the last run that has taken an event by each, as `has_taken` asks
  std::vector<net::Tokens> marked_;
  /// Where each agent was last seen, and after those, for each queue, the last thread that waited only for it.
  std::vector<net::PlaceId> readers_;
  std::size_t first_queue_ = 0;
  IdVector<AgentId, std::uint64_t> moved_on_;  ///< the last run in which each may have given up a message
  std::vector<std::pair<std::uint32_t, net::PlaceId>> former_readers_;  ///< since the load
};

}  // namespace causeq::reduction
