// One side of a walk: a marking that is changed in place and changed back, at a cost that does not grow with its size.
#pragma once

#include "causeq/base/relation.hpp"
#include "causeq/reduction/confluence.hpp"
#include "causeq/walk/walk.hpp"
#include "joint_history.hpp"

namespace causeq::walk {

/// A move, or two offers that meet.
enum class TransitionId : std::uint32_t {};
enum class NameId : std::uint32_t {};
using Transitions = std::vector<TransitionId>;

/// Thrown where the sides do not match, or have something that a walk cannot handle.
struct Stuck : std::exception {
  explicit Stuck(Obstacle found) : obstacle(std::move(found)) {}
  Obstacle obstacle;
};

class Walker {
 public:
  struct Transition {
    net::Firing firing;
    NameId name = kNo<NameId>;
    bool is_choice = false;      ///< silent, and yet matched like a visible one
    bool was_inert = false;      ///< taken as confluent
    std::uint32_t taken_at = 0;  ///< when it was last followed; 0 if never
  };

  struct Checkpoint {
    std::size_t token_log = 0;
    std::size_t value_log = 0;
    std::size_t running = 0;
    MapId marking = kEmptyMap;
  };

  /// It starts in the initial marking, with no causes. `tables` cover the whole of `net`.
  Walker(Hand hand, net::Net& net, const reduction::Dependencies& tables, Tau tau, SharedMaps& maps,
         JointHistory& history, Budget& budget);

  [[nodiscard]] Transition& operator[](TransitionId id) { return transitions_[id]; }
  [[nodiscard]] std::span<Transition> transitions() { return transitions_; }
  [[nodiscard]] const net::Net& net() const { return net_; }
  [[nodiscard]] bool is_silent(TransitionId id) const {
    return tau_ == Tau::kSilent && transitions_[id].firing.label() == kTau;
  }

  // enabling.cpp: what can happen

  [[nodiscard]] bool is_enabled(TransitionId id) const;
  /// Costs the size of the marking.
  [[nodiscard]] Transitions all_enabled();
  [[nodiscard]] bool terminates();
  /// Adds to `set` every enabled transition that is dependent on one in it.
  void add_rivals(Transitions& set);
  /// For a set with all its rivals: enabled transitions that could lead to a further one. None if it is persistent.
  [[nodiscard]] Transitions threats_to(const Transitions& set);
  /// Each way in which an enabled transition can take its tokens.
  [[nodiscard]] std::vector<net::Choice> choices(TransitionId id) const;
  /// Whether the event of a transition may also be that of another, in another order of concurrent events.
  [[nodiscard]] bool has_aliases(TransitionId id) const;

  // walker.cpp: making it happen

  [[nodiscard]] Causes causes_of(TransitionId id, const net::Choice& choice);
  void fire(TransitionId id, const net::Choice& choice);
  /// Takes the inert transitions among `woken` and among all that the events since the last commit have enabled, and
  /// stamps them with `time` unless that is 0. Returns the others that are still enabled.
  Transitions settle(Transitions woken, std::uint32_t time);
  /// The inert events that have been stamped since the last call.
  [[nodiscard]] std::vector<net::Firing> take_inert() { return std::exchange(inert_, {}); }
  /// Hands what the events since the last commit have changed to the history. If the first of them was matched, it
  /// carries `event`.
  void commit(std::optional<JointHistory::SetId> event);
  /// Takes those events back instead.
  void discard();

  [[nodiscard]] MapId identity() const { return committed_; }
  [[nodiscard]] Checkpoint checkpoint() const { return {token_log_.size(), value_log_.size(), running_, committed_}; }
  void roll_back(const Checkpoint& checkpoint);

  /// Counts small steps towards the next poll of the budget.
  void pace(std::size_t steps = 1) { pacer_.step(steps); }
  /// The steps of all its proofs.
  [[nodiscard]] std::uint64_t work() const { return confluence_.work() + persistence_.work(); }

 private:
  TransitionId intern(net::Firing firing);
  [[nodiscard]] bool is_ready(const net::Move& move) const;
  /// Whether an enabled transition is confluent, and has never been seen to be a choice.
  [[nodiscard]] bool is_inert(TransitionId id);
  void add_enabled(const net::Move& move, Transitions& out);
  void add_enabled(net::PlaceId place, Transitions& out);
  void add_woken(Transitions& out);
  [[nodiscard]] bool rules_out_termination(const Transitions& set) const;
  [[nodiscard]] bool never_ends(net::PlaceId place) const;

  [[nodiscard]] SlotId slot(net::PlaceId place, std::size_t position);
  [[nodiscard]] SlotId slot(net::UseId use);
  [[nodiscard]] std::vector<net::PlaceId> changed_places() const;
  void restore(net::PlaceId place);
  void restore(net::VariableId variable);

  Hand hand_;
  net::Net& net_;
  const reduction::Dependencies& tables_;
  Tau tau_;
  SharedMaps& maps_;
  JointHistory& history_;
  net::Rules rules_;
  Pacer pacer_{rules_.budget()};
  net::Marking marking_{net::Tracking::kCauses};
  reduction::Confluence confluence_;
  reduction::Persistence persistence_;

  Interner<TransitionId, net::MoveId> transition_keys_;
  IdVector<TransitionId, Transition> transitions_;
  bool has_copies_ = false;  ///< of regions

  std::vector<net::Firing> inert_;

  // Since the last commit.
  std::vector<net::VariableId> used_;
  std::vector<net::VariableId> written_;  ///< and not yet looked at by `settle`
  std::size_t arrivals_seen_ = 0;

  // As of the last commit.
  IdVector<net::PlaceId, std::uint32_t> counts_;
  IdVector<net::VariableId, net::Value> values_;
  std::size_t running_ = 0;      ///< the marked places that never end
  MapId committed_ = kEmptyMap;  ///< how the marking differs from the initial one
  IdVector<net::PlaceId, std::uint32_t> initial_counts_;
  std::vector<net::Tokens> token_log_;
  std::vector<std::pair<net::VariableId, net::Value>> value_log_;
};

}  // namespace causeq::walk
