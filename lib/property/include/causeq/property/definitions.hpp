// The definition of each property, as the pattern that its state graph must not contain. Whatever searches a graph
// implements these patterns, and need not know the properties.
#pragma once

#include <variant>

#include "causeq/property/observation.hpp"

namespace causeq {

/// The labels with at least `least` actions in a set of events, which must outlive this.
struct LabelClass {
  const std::vector<EventPattern>* events;
  std::size_t least = 1;

  /// Those among the labels that there are now.
  [[nodiscard]] LabelSet among(const Labels& labels) const { return labels_in(*events, labels, least); }
  /// A test that also knows the labels that are added later. It is for one thread.
  [[nodiscard]] std::function<bool(LabelId)> test(const Labels& labels) const;
};

namespace forbidden {

/// A state whose edges cannot be generated, because of an error in the model. Exploring it throws InputError.
struct Fault {};

/// A state without edges that is not entered by termination, unless an invariant holds there.
struct Deadlock {
  const Invariant* unless = nullptr;
};

/// A state that breaks an invariant.
struct State {
  const Invariant* invariant;
};

/// An edge with one of `labels`, at the end of a path that has no edge with one of `unless_after` before it.
struct Edge {
  LabelClass labels;
  std::optional<LabelClass> unless_after;
};

/// Two concurrent events with `labels` that a state enables. Only a graph with causes shows them.
struct ConcurrentPair {
  LabelClass labels;
};

/// A cycle of silent edges.
struct SilentCycle {};

/// A state that cannot reach a *goal*: an edge with one of `labels`, or a state in which `condition` holds.
struct Trap {
  LabelClass labels;
  const Invariant* condition = nullptr;
  bool counts_after_goal = false;  ///< whether the path to it may have had one
};

/// An event with one of `effects` that has a cause with one of `causes`. Only a graph with causes shows that.
struct Influence {
  LabelClass causes;
  LabelClass effects;
};

using Pattern = std::variant<Fault, Deadlock, State, Edge, ConcurrentPair, SilentCycle, Trap, Influence>;

}  // namespace forbidden

/// A system violates `property`, which is no formula about runs, just if its initial state reaches this pattern.
/// `property` must outlive the result.
[[nodiscard]] forbidden::Pattern forbidden_by(const Property& property, bool moves_in_steps);

/// Whether an error that exploring has met violates `property`. Otherwise it is an error in the input.
[[nodiscard]] bool violates(const Diagnostic& fault, const Property& property);

}  // namespace causeq
