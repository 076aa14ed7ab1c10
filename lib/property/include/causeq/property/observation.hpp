// What a property looks at, and what a search hands over when it thinks that it has found a violation.
#pragma once

#include "causeq/base/question.hpp"
#include "causeq/explore/state_space.hpp"
#include "causeq/net/layout.hpp"
#include "causeq/net/marking.hpp"

namespace causeq {

/// Whether some action of `label`, which may be a step, is in `set`; and how many.
[[nodiscard]] std::size_t count_in(const std::vector<EventPattern>& set, const Labels& labels, LabelId label);

/// The values that an invariant is about.
class InvariantReader {
 public:
  InvariantReader(const System& system, const Invariant& invariant);

  /// `state` is empty for a stored graph. Throws InputError.
  [[nodiscard]] bool holds(const net::Layout& layout, StateView state);
  [[nodiscard]] bool holds(const net::Marking& marking);
  /// As `!holds`, but the state after termination has lost its values, and breaks no invariant.
  [[nodiscard]] bool is_broken_in(const net::Layout& layout, StateView state);
  [[nodiscard]] bool is_changed_by(const net::Move& move) const;
  /// After `holds`.
  [[nodiscard]] std::vector<Snapshot::Binding> readings() const;

 private:
  const net::Net& net_;
  const Invariant& invariant_;
  std::vector<net::PlaceId> places_;
  std::vector<net::Tokens> marked_;
  std::vector<net::Value> values_;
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
  /// Whether no event of the property can follow the path.
  std::function<bool(Budget&)> is_doomed;

  bool terminates = false;   ///< whether the last edge is `kTerminate`
  bool is_dead_end = false;  ///< whether the last state has no edge
  std::size_t stem = 0;      ///< as in `Lasso`
  bool loop_grows = false;   ///< whether the edges after the stem lead to another state
};

}  // namespace causeq
