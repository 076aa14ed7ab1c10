#pragma once

#include <cassert>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>

#include "causeq/base/buffer.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/graph/labels.hpp"

namespace causeq {

enum class StateId : std::uint32_t {};

struct Edge {
  LabelId label;
  StateId target;

  friend auto operator<=>(const Edge&, const Edge&) = default;
};

/// A labelled transition system in compressed rows: 8 bytes for each edge and 8 for each state.
///
/// Each row is sorted by label and then by target, so silent edges come first, and holds no edge twice.
/// Labels are plain numbers here; `kTau` and `kTerminate` are the only ones with a meaning.
struct Graph {
  /// The row of state s is edges[offsets[s], offsets[s + 1]).
  Buffer<std::uint64_t> offsets;
  Buffer<Edge> edges;
  /// Only for a graph that was read from a file: the number of each state there, or no entry if all have kept theirs.
  std::optional<Buffer<StateId>> numbers_in_file;

  [[nodiscard]] std::size_t state_count() const { return offsets.empty() ? 0 : offsets.size() - 1; }
  [[nodiscard]] std::uint64_t edge_count() const { return edges.size(); }

  /// Whether `state` has been expanded. In an unfinished search some states have not.
  [[nodiscard]] bool has_row(StateId state) const { return index(state) < state_count(); }

  [[nodiscard]] std::span<const Edge> row(StateId state) const {
    assert(has_row(state));
    return {edges.data() + offsets[index(state)], edges.data() + offsets[index(state) + 1]};
  }

  /// The edges of `state` that have `label`.
  [[nodiscard]] std::span<const Edge> edges_with(StateId state, LabelId label) const {
    return with_key(row(state), label, &Edge::label);
  }

  [[nodiscard]] std::optional<std::uint64_t> number_in_file(StateId state) const {
    if (!numbers_in_file) return std::nullopt;
    return index(numbers_in_file->empty() ? state : (*numbers_in_file)[index(state)]);
  }
};

/// The part of a row that is labelled `kTau`.
[[nodiscard]] inline std::span<const Edge> silent_edges(std::span<const Edge> row) {
  std::size_t count = 0;
  while (count < row.size() && row[count].label == kTau) ++count;
  return row.first(count);
}

/// Where every system starts.
inline constexpr StateId kInitial{0};

/// A graph with the texts of its labels. Every state is reachable from `kInitial`.
struct LabelledGraph {
  Graph graph;
  Labels labels;
};

/// A graph and its labels, without owning them.
struct GraphView {
  const Graph& graph;
  const Labels& labels;
};

[[nodiscard]] inline GraphView view_of(const LabelledGraph& system) { return {system.graph, system.labels}; }

}  // namespace causeq
