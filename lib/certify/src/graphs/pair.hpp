// The graphs of both sides as one, and what a partition of that proves.
#pragma once

#include "graphs.hpp"

namespace causeq::certify {

/// What a relation can see, where only `tau` may be silent.
[[nodiscard]] Outlook outlook_of(Tau tau, Keeps keeps, net::Tracking tracking = net::Tracking::kCounts);

[[nodiscard]] CausalGraph causal_graph(System& system, Outlook outlook, Route route, Hand hand, Alphabet& alphabet,
                                       Meter& meter);

class Pair {
 public:
  /// With `Extent::kAsAdvised`, a side may have unknown states.
  enum class Extent : std::uint8_t { kWhole, kAsAdvised };
  Pair(const Claim& claim, Advisor& advisor, Meter& meter, Extent extent = Extent::kWhole);

  // One of these comes first. They throw InputError at a fault.

  /// `prepare` is called on each side before it is explored, and `finish` after.
  using Hook = FunctionRef<void(Hand, Exploration&)>;
  void add_states(
      Keeps keeps, Hook prepare = [](Hand, Exploration&) {}, Hook finish = [](Hand, Exploration&) {});
  void add_steps();
  void add_histories();

  /// What implies `abstraction` but for the root condition, and needs no saturation.
  [[nodiscard]] static Abstraction plain(Abstraction abstraction) {
    return abstraction == Abstraction::kWeak ? Abstraction::kBranching : unrooted(abstraction);
  }
  /// Checks that the advisor's partition is a bisimulation of this plain kind, and goes on with the graph of its
  /// blocks.
  void take_quotient(Abstraction abstraction);
  /// For a quotient: whether the starts are one state, and meet the root condition if there is one.
  [[nodiscard]] bool starts_agree(Abstraction abstraction) const;
  /// The same, if need be after a saturation and another quotient.
  [[nodiscard]] bool are_bisimilar(Abstraction abstraction);

  /// Whether some state that `hand` reaches has two edges that may be concurrent events: two visible ones, or with
  /// `Edges::kSilentAndVisible`, a visible one and a silent one that leaves the state. For a quotient.
  enum class Edges : std::uint8_t { kVisible, kSilentAndVisible };
  [[nodiscard]] bool may_be_concurrent(Hand hand, Edges edges);

  Alphabet alphabet;
  Graph graph;
  Both<StateId> start{};
  /// The first edges of the sides themselves, into the present states.
  Both<std::vector<Edge>> first;

 private:
  [[nodiscard]] Route route(Hand hand, Keeps keeps, net::Tracking tracking);
  [[nodiscard]] CausalGraph with_causes(Hand hand);
  void set_start(Hand hand, StateId state);
  void saturate(bool steps_only);
  [[nodiscard]] LabelId in_a_row(LabelId one, LabelId two);

  const Claim& claim_;
  Advisor& advisor_;
  Meter& meter_;
  Extent extent_;
  Both<bool> has_used_mail_{false, false};
};

}  // namespace causeq::certify
