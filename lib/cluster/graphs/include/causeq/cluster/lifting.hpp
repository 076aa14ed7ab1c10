// A path of a spread graph that does what one of its quotient does.
#pragma once

#include "causeq/base/relation.hpp"
#include "causeq/cluster/paths.hpp"

namespace causeq::cluster {

class Lifting {
 public:
  /// The quotient is one under `abstraction`. Its edges name classes as `images` does, and labels as `seen` does.
  Lifting(Team& team, const Slice& slice, Buffer<Address>& images, LabelMap seen, Abstraction abstraction);

  /// From the initial state. Stage i + 1 starts with edge i of `route`.
  void follow(std::span<const Hop> route);
  /// Goes on to a state without inert edges, if it can. Only that shows all that its class does, and so why it is
  /// stuck.
  void come_to_rest();
  /// Goes on to a cycle through the classes of `loop`, a silent cycle of the quotient, and once round it. Returns how
  /// many hops come before the cycle.
  std::size_t go_round(std::span<const Hop> loop);

  [[nodiscard]] const std::vector<Hop>& hops() const { return hops_; }

 private:
  [[nodiscard]] LabelId label_of(Edge edge) const { return seen_.empty() ? edge.label : seen_[index(edge.label)]; }
  [[nodiscard]] bool is_inert(StateId source, Edge edge) const;
  [[nodiscard]] Address end() const { return hops_.empty() ? slice_.initial() : hops_.back().target; }
  /// Goes on by `path_into`, and returns whether that arrives.
  bool extend(std::span<const StateId> goals, EdgeFilter allowed);

  Team& team_;
  const Slice& slice_;
  const Buffer<Address>& images_;
  LabelMap seen_;
  Abstraction abstraction_;
  std::vector<Hop> hops_;
};

}  // namespace causeq::cluster
