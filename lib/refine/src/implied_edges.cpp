// A longer way from s to t starts with another edge of s. If that is silent, the rest is a weak move with the same
// label; if not, the rest is silent.
#include "causeq/graph/build.hpp"
#include "causeq/refine/weak.hpp"
#include "weak_queries.hpp"

namespace causeq {
namespace {

class ImpliedEdges {
 public:
  ImpliedEdges(const Graph& graph, Budget& budget)
      : graph_(graph), queries_(graph, budget), pace_(budget), is_implied_(graph.edge_count()) {}

  /// For each edge of the graph.
  std::vector<bool> find() && {
    std::vector<bool> is_entered_silently(graph_.state_count());
    for (std::size_t state = 0; state < graph_.state_count(); ++state) {
      pace_.spend();
      queries_.assign(id_at<StateId>(state), id_at<BlockId>(state));
      for (const Edge edge : silent_edges(graph_.row(id_at<StateId>(state)))) {
        is_entered_silently[index(edge.target)] = true;
      }
    }
    for (std::size_t state = 0; state < graph_.state_count(); ++state) {
      const std::span<const Edge> row = graph_.row(id_at<StateId>(state));
      pace_.spend(1 + row.size());
      for (std::size_t i = 0; row.size() > 1 && i < row.size(); ++i) {
        if (row.front().label != kTau && !is_entered_silently[index(row[i].target)]) continue;
        moves_.push_back({row[i].label, queries_.block(row[i].target)});
        suspects_.push_back({id_at<StateId>(state), graph_.offsets[state] + i});
        if (moves_.size() == MoveSet::kCapacity) try_suspects();
      }
    }
    try_suspects();
    return std::move(is_implied_);
  }

 private:
  struct Suspect {
    StateId source;
    std::uint64_t edge;
  };

  void try_suspects() {
    queries_.pose(moves_);
    MoveSet detours;
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      if (i == 0 || suspects_[i].source != suspects_[i - 1].source) detours = detours_of(suspects_[i].source);
      is_implied_[suspects_[i].edge] = detours.contains(i);
    }
    moves_.clear();
    suspects_.clear();
  }

  /// The moves of the batch that `source` can make by more than one edge.
  MoveSet detours_of(StateId source) {
    MoveSet detours;
    pace_.spend(graph_.row(source).size());
    for (const Edge first : graph_.row(source)) {
      const MoveSet& alike = queries_.with_label(first.label);
      if (first.label != kTau && alike == MoveSet{}) continue;
      const MoveSet all =
          first.label == kTau ? queries_.possible(first.target) : queries_.reached(first.target) & alike;
      detours |= all - (alike & queries_.into(queries_.block(first.target)));
    }
    return detours;
  }

  const Graph& graph_;
  WeakQueries queries_;  ///< with a block for each state
  Pace pace_;
  std::vector<bool> is_implied_;
  std::vector<WeakMove> moves_;
  std::vector<Suspect> suspects_;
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
