// Weak bisimilarity is strong bisimilarity of the weak moves (Milner). These can be quadratic in number, so they are
// listed only if they are few. All here takes memory that is linear in the graph.
#pragma once

#include <optional>

#include "causeq/base/both.hpp"
#include "causeq/refine/splits.hpp"

namespace causeq {

/// The greatest number of weak moves that is worth listing for `graph`.
[[nodiscard]] std::uint64_t few_weak_moves(const Graph& graph);

/// The weak moves, unless there are more than `most`: s -tau-> t if s reaches t by zero or more silent edges, and
/// s -a-> t if it does so by silent edges, `a`, and silent edges.
[[nodiscard]] std::optional<Graph> saturate(const Graph& graph, std::uint64_t most, Budget& budget);

/// Weak bisimilarity, without listing the weak moves. `graph` must have no silent cycle or loop. `levels`, if given, is
/// set to the first levels of `weak_splits`.
[[nodiscard]] Partition weak_partition(const Graph& graph, Budget& budget, std::optional<Splits>* levels = nullptr);

/// The same splits, until the states of `pair` have parted or nothing changes. States that part at a level differ
/// in their weak moves, but not all that so differ part at once: these levels are not the approximants.
[[nodiscard]] Splits weak_splits(const Graph& graph, Both<StateId> pair, Budget& budget);

/// Drops each edge that is also a weak move along other edges. `graph` must have no silent cycle or loop.
[[nodiscard]] Graph without_implied_edges(const Graph& graph, Budget& budget);

}  // namespace causeq
