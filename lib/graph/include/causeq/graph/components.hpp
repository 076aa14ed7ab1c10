// Cycles, and the order of a graph without them.
#pragma once

#include <vector>
#include "causeq/graph/partition.hpp"

namespace causeq {

enum class Edges : std::uint8_t { kAll, kSilent };

/// The strongly connected components, in reverse topological order: no edge leads to a greater number.
struct Components {
  Buffer<BlockId> numbers;  ///< of each state
  std::size_t count = 0;
};

/// Tarjan's algorithm on the chosen edges, in O(n + m). With `kSilent` the graph may be unfinished.
[[nodiscard]] Components strong_components(const Graph& graph, Edges edges, Budget& budget);

/// The components of the silent edges.
[[nodiscard]] Partition silent_components(const Graph& graph, Budget& budget);

/// Whether some run is endless.
[[nodiscard]] bool has_cycle(const Graph& graph, Budget& budget);

/// For each state that has a row, whether a cycle of silent edges goes through it.
[[nodiscard]] std::vector<bool> on_silent_cycles(const Graph& graph, Budget& budget);

/// The edges of a shortest such cycle, from `state`, which must be on one.
[[nodiscard]] std::vector<Edge> shortest_silent_cycle(const Graph& graph, StateId state, Budget& budget);

}  // namespace causeq
