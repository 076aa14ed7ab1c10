// Where a walk is: a marking of each side, and the history of the run that matched them.
#pragma once

#include "causeq/walk/walk.hpp"
#include "names.hpp"

namespace causeq::walk {

/// A transition of one side.
struct Seed {
  Hand hand;
  TransitionId transition;
};

struct Event {
  TransitionId transition;
  net::Choice choice;
  NameId name;
  Causes causes;
};

/// Two events that match.
using Edge = Both<Event>;

class Position {
 public:
  struct Checkpoint {
    Both<Walker::Checkpoint> sides;
    JointHistory::Checkpoint history;
  };

  /// In the initial markings, before any inert event.
  Position(Both<Subject> subjects, Tau tau, Budget& budget);

  [[nodiscard]] Walker& operator[](Hand hand) { return *walkers_[hand]; }
  [[nodiscard]] const Names& names() const { return names_; }

  /// Takes the inert events among `enabled`, which are all that are at the start, and among those that they enable.
  /// Returns the other enabled transitions of those, all named. Throws Stuck if only one side can then terminate.
  Both<Transitions> start(Both<Transitions> enabled, std::uint32_t time);
  /// The same after the events of `edge`.
  Both<Transitions> follow(const Edge& edge, std::uint32_t time);

  /// Whether a transition that was taken as inert has since turned out a choice, so that the walk proves nothing.
  [[nodiscard]] bool has_revoked_inertness() const { return has_revoked_inertness_; }
  /// Throws Stuck if a name that it has given may depend on the order of concurrent events.
  void require_names_of_events() const;
  /// Forgets which transitions have been taken, but not which are choices.
  void forget_walk();

  /// Equal only for positions with the same future.
  [[nodiscard]] std::array<MapId, 3> identity() const {
    return {walkers_.left->identity(), walkers_.right->identity(), history_.identity()};
  }

  [[nodiscard]] Checkpoint checkpoint() const {
    return {{walkers_.left->checkpoint(), walkers_.right->checkpoint()}, history_.checkpoint()};
  }
  void roll_back(const Checkpoint& checkpoint);

  /// The steps of all proofs of persistence, and of keeping the history. The latter grow where tokens pile up.
  [[nodiscard]] std::uint64_t work() const { return walkers_.left->work() + walkers_.right->work() + maps_.work(); }

  /// `event` has no match. `closest` is an event of `closest_hand` that has a bearing on that, if there is one.
  [[nodiscard]] Obstacle obstacle(Obstacle::Kind kind, Hand hand, const Event& event, Hand closest_hand,
                                  const Event* closest);

 private:
  struct Matched {
    LabelId label;  ///< `kTau` for a silent choice
    std::vector<EventId> direct_causes;
  };

  Both<Transitions> settle(Both<Transitions> woken, std::optional<JointHistory::SetId> matched, std::uint32_t time);
  void note_choices(Walker& walker, const Transitions& enabled);
  void require_same_termination();
  /// Adds the visible ones among `events` and their causes to `obstacle`.
  void add_past(std::vector<EventId> events, EventId cause, Obstacle& obstacle) const;

  SharedMaps maps_;
  JointHistory history_;
  Both<std::unique_ptr<Walker>> walkers_;
  Names names_;
  IdVector<EventId, Matched> run_;
  bool has_met_aliases_ = false;
  bool has_met_choices_ = false;
  bool has_revoked_inertness_ = false;
};

}  // namespace causeq::walk
