// A longer way from s to t starts with another edge of s. If that is silent, the rest is a weak move with the same
// label; if not, the rest is silent.
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/refine/weak.hpp"
#include "weak_queries.hpp"

namespace causeq {
namespace {

class ImpliedEdges {
 public:
  ImpliedEdges(const Graph& graph, Budget& budget)
      : graph_(graph), closure_(graph), queries_(graph, budget), pacer_(budget), is_implied_(graph.edge_count()) {}

  /// For each edge of the graph.
  std::vector<bool> find() && {
    std::vector<bool> is_entered_silently(graph_.state_count());
    for (std::size_t state = 0; state < graph_.state_count(); ++state) {
      pacer_.step();
      queries_.assign(id_at<StateId>(state), id_at<BlockId>(state));
      for (const Edge edge : silent_edges(graph_.row(id_at<StateId>(state)))) {
        is_entered_silently[index(edge.target)] = true;
      }
    }
    for (std::size_t state = 0; state < graph_.state_count(); ++state) {
      const std::span<const Edge> row = graph_.row(id_at<StateId>(state));
      pacer_.step(1 + row.size());
      if (row.size() > kLongRow) {
        try_whole_row(id_at<StateId>(state));
        continue;
      }
      for (std::size_t i = 0; row.size() > 1 && i < row.size(); ++i) {
        if (row.front().label != kTau && !is_entered_silently[index(row[i].target)]) continue;
        moves_.push_back({row[i].label, queries_.block(row[i].target)});
        candidates_.push_back({id_at<StateId>(state), graph_.offsets[state] + i});
        if (moves_.size() == MoveSet::kCapacity) try_candidates();
      }
    }
    try_candidates();
    return std::move(is_implied_);
  }

 private:
  /// A row is read once for each batch that holds one of its edges. That is quadratic for a row much longer than a
  /// batch, so such a row gets a search of its own.
  static constexpr std::size_t kLongRow = MoveSet::kCapacity;

  struct Candidate {
    StateId source;
    std::uint64_t edge;
  };

  void try_candidates() {
    queries_.pose(moves_);
    MoveSet detours;
    for (std::size_t i = 0; i < candidates_.size(); ++i) {
      if (i == 0 || candidates_[i].source != candidates_[i - 1].source) detours = detours_of(candidates_[i].source);
      is_implied_[candidates_[i].edge] = detours.contains(i);
    }
    moves_.clear();
    candidates_.clear();
  }

  /// The moves of the batch that `source` can make by more than one edge.
  MoveSet detours_of(StateId source) {
    MoveSet detours;
    pacer_.step(graph_.row(source).size());
    for (const Edge first : graph_.row(source)) {
      const MoveSet& alike = queries_.with_label(first.label);
      if (first.label != kTau && alike == MoveSet{}) continue;
      const MoveSet all =
          first.label == kTau ? queries_.possible(first.target) : queries_.reached(first.target) & alike;
      detours |= all - (alike & queries_.into(queries_.block(first.target)));
    }
    return detours;
  }

  void close_silently(std::vector<StateId>& states) {
    closure_.close(states, [&](StateId) {
      pacer_.step();
      return true;
    });
  }

  void try_whole_row(StateId source) {
    const std::span<const Edge> row = graph_.row(source);
    // The detours without their last silent edges.
    std::vector<Edge> detours;
    std::vector<StateId> states;
    for (const Edge first : row) {
      pacer_.step(1 + graph_.row(first.target).size());
      for (const Edge next : silent_edges(graph_.row(first.target))) detours.push_back({first.label, next.target});
      if (first.label == kTau) states.push_back(first.target);
    }
    close_silently(states);
    for (const StateId state : states) {
      append(detours, graph_.row(state).subspan(silent_edges(graph_.row(state)).size()));
    }
    make_set(detours);
    for (auto next = detours.begin(); next != detours.end();) {
      const LabelId label = next->label;
      for (states.clear(); next != detours.end() && next->label == label; ++next) states.push_back(next->target);
      if (graph_.edges_with(source, label).empty()) continue;
      close_silently(states);
      for (const StateId end : states) {
        const auto found = std::ranges::lower_bound(row, Edge{label, end});
        if (found != row.end() && *found == Edge{label, end}) is_implied_[&*found - graph_.edges.data()] = true;
      }
    }
  }

  const Graph& graph_;
  SilentClosure closure_;
  WeakQueries queries_;  ///< with a block for each state
  EdgePacer pacer_;
  std::vector<bool> is_implied_;
  std::vector<WeakMove> moves_;
  std::vector<Candidate> candidates_;
};

}  // namespace

Graph without_implied_edges(const Graph& graph, Budget& budget) {
  const std::vector<bool> is_implied = ImpliedEdges(graph, budget).find();
  const auto make_row = [&](StateId state, std::vector<Edge>& row) {
    for (std::uint64_t i = graph.offsets[index(state)]; i < graph.offsets[index(state) + 1]; ++i) {
      if (!is_implied[i]) row.push_back(graph.edges[i]);
    }
  };
  return graph_from_rows(graph.state_count(), make_row, budget);
}

}  // namespace causeq
