// Bisimilarity of plain graphs. Labels are numbers, of which only `kTau` has a meaning.
#pragma once

#include "causeq/base/relation.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/graph/partition.hpp"
#include "causeq/refine/splits.hpp"

namespace causeq {

/// The coarsest bisimulation of the kind that `abstraction` names. A rooted abstraction gives its unrooted relation,
/// since the root condition is about two starts and not about a partition.
[[nodiscard]] Partition refine(const Graph& graph, Abstraction abstraction, Budget& budget);

struct Quotient {
  Partition partition;
  /// State `partition.image(s)` is related to s, and to no other state here. Under the silent prefixes there is no
  /// silent cycle, except for a loop on each divergent state when divergence is observed.
  Graph graph;
};

/// `refine`, with the graph of its classes. It costs less than a call of `quotient` afterwards.
[[nodiscard]] Quotient refine_to_quotient(const Graph& graph, Abstraction abstraction, Budget& budget);

/// The least graph whose `kInitial` is related to that of `graph`, where every state must be reachable. Under a rooted
/// abstraction the start may need a state of its own; under `kWeak` no edge is left that others imply.
[[nodiscard]] Graph minimise(const Graph& graph, Abstraction abstraction, Budget& budget);

struct Comparison {
  bool equivalent = false;
  /// Only if they differ: a quotient of both graphs together, in the labels of the left one, and the states in it that
  /// are related to the two starts. Under a rooted abstraction these are two extra states, which no edge enters.
  Graph graph;
  StateId left{};
  StateId right{};
  /// The first levels of `graph`, if the engine has recorded any: its approximants, or under `kWeak` its `weak_splits`.
  std::optional<Splits> levels;
};

/// Whether `abstraction` relates `kInitial` of `left` to `kInitial` of `right`, root condition included.
/// `right_labels` takes the labels of `right` to those of `left`; see `merge_labels`.
[[nodiscard]] Comparison compare_graphs(const Graph& left, const Graph& right, LabelMap right_labels,
                                        Abstraction abstraction, Budget& budget);

}  // namespace causeq
