// Ways to make a Graph. All of them sort each row and drop repeated edges.
#pragma once

#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/graph.hpp"

namespace causeq {

/// Edges in any order: `edges[i]` leaves `sources[i]`.
struct EdgeList {
  Buffer<StateId> sources;
  Buffer<Edge> edges;

  void add(StateId source, LabelId label, StateId target, Budget& budget) {
    sources.push_back(source, budget);
    edges.push_back({label, target}, budget);
  }
};

/// Every state in `list` must be below `state_count`. A list that is in order of source is not copied.
[[nodiscard]] Graph graph_from_edges(EdgeList list, std::size_t state_count, Budget& budget);

/// Appends the edges of one state to a vector, which may already hold those of other states.
using RowMaker = FunctionRef<void(StateId, std::vector<Edge>&)>;

/// Calls `make_row` once for each state, in parallel. A task makes `grain` rows; lower it when rows are very long.
[[nodiscard]] Graph graph_from_rows(std::size_t state_count, RowMaker make_row, Budget& budget,
                                    std::size_t grain = tuning::kRowsPerTask);

/// Gives `graph` one more state, with these edges, which must not point into `graph`.
StateId append_row(Graph& graph, std::span<const Edge> row, Budget& budget);

/// Writes the distinct edges of `row` in order to `out`, which may overlap it from the left. Returns their end.
Edge* sort_row(std::span<Edge> row, Edge* out);

/// Restores the order of the rows after their edges were changed in place.
void normalise_rows(Graph& graph, Budget& budget);

}  // namespace causeq
