#pragma once

#include <compare>
#include <cstdint>
#include <span>

#include "causeq/base/buffer.hpp"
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

  [[nodiscard]] std::size_t state_count() const { return offsets.empty() ? 0 : offsets.size() - 1; }
  [[nodiscard]] std::uint64_t edge_count() const { return edges.size(); }

  [[nodiscard]] std::span<const Edge> row(StateId state) const {
    return {edges.data() + offsets[index(state)], edges.data() + offsets[index(state) + 1]};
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

}  // namespace causeq
