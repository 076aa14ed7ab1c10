// What a property looks at, and what a search hands over when it thinks that it has found a violation.
#pragma once

#include "causeq/base/question.hpp"
#include "causeq/explore/state_space.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/net/lookout.hpp"

namespace causeq {

/// The values that an invariant is about. It needs a `budget` as a `net::Lookout` does.
class InvariantReader {
 public:
  InvariantReader(const System& system, const Invariant& invariant, Budget* budget = nullptr)
      : net_(system.net()), invariant_(invariant), lookout_(system.net(), budget) {}

  /// Each of these throws InputError.
  [[nodiscard]] bool holds(const net::Layout& layout, StateView state);
  /// Not in the state after termination, which has lost its values.
  [[nodiscard]] std::optional<bool> value_in(const StateSpace& space, StateId state);
  /// Only if it looks at nothing but values.
  [[nodiscard]] bool holds(const net::Marking& marking);
  /// As `!holds`, but the state after termination breaks no invariant.
  [[nodiscard]] bool is_broken_in(const net::Layout& layout, StateView state);

  [[nodiscard]] bool is_changed_by(const net::Move& move) const;
  /// After `holds` of a state.
  [[nodiscard]] std::vector<Binding> readings() const { return lookout_.readings(invariant_); }

 private:
  const net::Net& net_;
  const Invariant& invariant_;
  net::Lookout lookout_;
  std::vector<net::Value> counts_;
};

using LabelSet = IdVector<LabelId, bool>;

/// The labels with at least `least` actions in `set`.
[[nodiscard]] LabelSet labels_in(const std::vector<EventPattern>& set, const Labels& labels, std::size_t least = 1);

/// What reduction must keep for a property, which must outlive it. None if that is all that is not `tau`.
[[nodiscard]] std::optional<reduction::Observer> observer_for(const System& system, const Property& property);

/// A path that is said to violate `property`.
struct ViolatingPath {
  System& system;
  const Property& property;
  /// As those of `StateSpace`. The second is empty unless reduction has skipped states.
  std::function<Replay(Budget&)> replay;
  std::function<std::optional<Replay>(Budget&)> replay_observed;
  /// Whether no run from its end gets to the goal of the property.
  std::function<bool(Budget&)> is_doomed;

  bool terminates = false;   ///< whether the last edge is `kTerminate`
  bool is_dead_end = false;  ///< whether the last state has no edge
  std::size_t stem = 0;      ///< as in `Lasso`
  bool loop_grows = false;   ///< whether the edges after the stem lead to another state
  /// Of a stored graph, whose replay has no last state: the value of the property's expression there.
  std::optional<bool> last_value;
};

}  // namespace causeq
