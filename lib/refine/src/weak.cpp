#include "weak.hpp"

#include <algorithm>

#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"

namespace causeq {
namespace {

/// One thread's searches along silent edges.
class alignas(64) Closure {
 public:
  Closure(const Graph& graph, Budget& budget) : graph_(graph), budget_(budget) {}

  void add_weak_moves(StateId state, std::vector<Edge>& row) {
    seen_.resize(graph_.state_count());
    const std::size_t first = row.size();
    const Edge stay{kTau, state};
    add_closure({&stay, 1}, row);
    visible_.clear();
    for (const Edge silent : std::span(row).subspan(first)) {
      const std::span<const Edge> edges = graph_.row(silent.target);
      std::ranges::copy(edges.subspan(silent_edges(edges).size()), std::back_inserter(visible_));
    }
    if (!std::ranges::is_sorted(visible_)) std::ranges::sort(visible_);
    for (auto next = visible_.begin(); next != visible_.end();) {
      const auto end = std::find_if(next, visible_.end(), [&](Edge edge) { return edge.label != next->label; });
      add_closure({std::exchange(next, end), end}, row);
    }
  }

 private:
  /// Adds `edges`, which have one label, and an edge with that label to all that their targets reach silently.
  void add_closure(std::span<const Edge> edges, std::vector<Edge>& row) {
    const LabelId label = edges.front().label;
    const std::size_t first = row.size();
    const auto reach = [&](StateId state) {
      if (seen_[index(state)]) return;
      seen_[index(state)] = true;
      // A row can be as long as the whole closure, so the memory is asked for before the vector takes it.
      if (row.size() == row.capacity()) budget_.claim(2 * row.size() * sizeof(Edge));
      row.push_back({label, state});
    };
    for (const Edge edge : edges) reach(edge.target);
    for (std::size_t i = first; i < row.size(); ++i) {
      if (i % kGrain == kGrain - 1) budget_.poll();
      for (const Edge edge : silent_edges(graph_.row(row[i].target))) reach(edge.target);
    }
    for (const Edge edge : std::span(row).subspan(first)) seen_[index(edge.target)] = false;
  }

  const Graph& graph_;
  Budget& budget_;
  std::vector<bool> seen_;
  std::vector<Edge> visible_;
};

/// How many rows of weak moves make a task. Each may be as long as the graph is large.
std::size_t grain_for(const Graph& graph) { return graph.state_count() <= 256 ? 256 : 32; }

}  // namespace

Graph saturate(const Graph& graph, Budget& budget) {
  std::vector<Closure> closures(worker_count(), Closure(graph, budget));
  const auto make_row = [&](StateId state, std::vector<Edge>& row) {
    closures[worker_index()].add_weak_moves(state, row);
  };
  return graph_from_rows(graph.state_count(), make_row, budget, grain_for(graph));
}

Quotient weak_quotient(const Graph& graph, Budget& budget) {
  Partition partition = refine(saturate(graph, budget), Prefix::kStrong, budget);
  Graph small = quotient(graph, partition, SilentLoops::kDrop, budget);
  return {std::move(partition), std::move(small)};
}

// A longer way from s to t starts with an edge of s. If that is silent, the rest is a weak move with the same label;
// if not, the rest is silent.
Graph without_implied_edges(const Graph& graph, Budget& budget) {
  const Graph weak = saturate(graph, budget);
  const auto make_row = [&](StateId state, std::vector<Edge>& row) {
    const std::span<const Edge> edges = graph.row(state);
    if (edges.size() == 1) return row.push_back(edges.front());
    std::vector<bool> implied(edges.size());
    for (const Edge first : edges) {
      const std::span<const Edge> moves = weak.row(first.target);
      for (const Edge rest : first.label == kTau ? moves : silent_edges(moves)) {
        const Edge whole{first.label == kTau ? rest.label : first.label, rest.target};
        const auto found = std::ranges::lower_bound(edges, whole);
        if (whole != first && found != edges.end() && *found == whole) implied[found - edges.begin()] = true;
      }
    }
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (!implied[i]) row.push_back(edges[i]);
    }
  };
  return graph_from_rows(graph.state_count(), make_row, budget, grain_for(graph));
}

}  // namespace causeq
