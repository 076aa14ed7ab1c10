// Looking for a violation among the rows that a state space has so far.
#pragma once

#include "causeq/base/question.hpp"
#include "causeq/explore/state_space.hpp"

namespace causeq {

/// Whether some action of `label`, which may be a step, is in `set`; and how many.
[[nodiscard]] std::size_t count_in(const std::vector<EventPattern>& set, const Labels& labels, LabelId label);

/// The values that an invariant is about.
class InvariantReader {
 public:
  InvariantReader(const System& system, const Invariant& invariant);

  /// `state` is empty for a stored graph. Throws InputError.
  [[nodiscard]] bool holds(const net::Layout& layout, StateView state);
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

struct Scan {
  bool holds = false;  ///< for certain
  /// A shortest one. Only for a divergence is it more than its stem.
  std::optional<Lasso> violation;
};

/// `space` has causes for `exclusive`, unless its system moves in steps. A fault shows in exploring, not here.
[[nodiscard]] Scan scan(const StateSpace& space, const Property& property, Budget& budget);

}  // namespace causeq
