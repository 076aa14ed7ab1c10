#include "causeq/graph/operations.hpp"

#include <algorithm>

#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"

namespace causeq {
namespace {

bool is_identity(LabelMap map) {
  for (std::size_t i = 0; i < map.size(); ++i) {
    if (index(map[i]) != i) return false;
  }
  return true;
}

/// Writes `part` into `whole`, after the first `states` states and `edges` edges. `whole` must have room for it.
void place(const Graph& part, LabelMap map, std::size_t states, std::uint64_t edges, Graph& whole, Budget& budget) {
  for_each_index(part.state_count(), budget,
                 [&](std::size_t state) { whole.offsets[states + state + 1] = edges + part.offsets[state + 1]; });
  for_each_index(part.edge_count(), budget, [&](std::size_t i) {
    const Edge edge = part.edges[i];
    whole.edges[edges + i] = {map.empty() ? edge.label : map[index(edge.label)],
                              id_at<StateId>(states + index(edge.target))};
  });
}

}  // namespace

std::vector<LabelId> merge_labels(Labels& labels, const Labels& other) {
  std::vector<LabelId> map(other.size());
  for (std::size_t i = 0; i < map.size(); ++i) map[i] = labels.import(other, id_at<LabelId>(i));
  return map;
}

bool has_silent_edge(const Graph& graph) {
  return std::ranges::find(graph.edges, kTau, &Edge::label) != graph.edges.end();
}

Graph copy_of(const Graph& graph, Budget& budget) { return disjoint_union(graph, Graph{}, {}, budget); }

Graph without_silent_loops(const Graph& graph, Budget& budget) {
  const auto make_row = [&](StateId state, std::vector<Edge>& row) {
    std::ranges::remove_copy(graph.row(state), std::back_inserter(row), Edge{kTau, state});
  };
  return graph_from_rows(graph.state_count(), make_row, budget);
}

void relabel(Graph& graph, LabelMap map, Budget& budget) {
  if (is_identity(map)) return;
  for_each_index(graph.edge_count(), budget,
                 [&](std::size_t i) { graph.edges[i].label = map[index(graph.edges[i].label)]; });
  normalise_rows(graph, budget);
}

Hiding hide_labels(const Labels& labels, std::span<const std::string> names, Budget& budget) {
  // The result has a new table, so that it lists no label, such as a step, that hiding has removed from the graph.
  Hiding hiding{.map = std::vector<LabelId>(labels.size()), .unmatched = {names.begin(), names.end()}};
  const auto is_hidden = [&](LabelId action) {
    const auto names_it = [&](const std::string& name) { return is_named(labels.text(action), name); };
    std::erase_if(hiding.unmatched, names_it);
    return std::ranges::any_of(names, names_it);
  };
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (i % kGrain == 0) budget.poll();
    std::vector<LabelId> kept;
    for (const LabelId action : labels.actions(id_at<LabelId>(i))) {
      if (!is_hidden(action)) kept.push_back(hiding.labels.import(labels, action));
    }
    hiding.map[i] = kept.empty() ? kTau : hiding.labels.step(kept);
  }
  return hiding;
}

Graph reversed(const Graph& graph, Budget& budget) {
  const std::size_t states = graph.state_count();
  Buckets<Edge> rows = sort_into_buckets<Edge>(states, states, budget, [&](std::size_t i, const auto& emit) {
    const auto state = id_at<StateId>(i);
    for (const Edge edge : graph.row(state)) emit(index(edge.target), Edge{edge.label, state});
  });
  Graph backward{std::move(rows.offsets), std::move(rows.items)};
  normalise_rows(backward, budget);
  return backward;
}

Graph disjoint_union(const Graph& left, const Graph& right, LabelMap right_labels, Budget& budget) {
  const std::size_t states = index(checked_id<StateId>(left.state_count() + right.state_count()));
  Graph both{Buffer<std::uint64_t>(states + 1, budget), Buffer<Edge>(left.edge_count() + right.edge_count(), budget)};
  both.offsets[0] = 0;
  place(left, {}, 0, 0, both, budget);
  place(right, right_labels, left.state_count(), left.edge_count(), both, budget);
  if (!is_identity(right_labels)) normalise_rows(both, budget);
  return both;
}

Graph reachable_part(const Graph& graph, StateId root, Budget& budget) {
  constexpr std::size_t kAhead = 8;
  Buffer<StateId> numbers(graph.state_count(), kNo<StateId>, budget);
  Buffer<StateId> queue(graph.state_count(), budget);
  std::size_t count = 0;
  const auto reach = [&](StateId state) {
    if (numbers[index(state)] != kNo<StateId>) return;
    numbers[index(state)] = id_at<StateId>(count);
    queue[count++] = state;
  };
  reach(root);
  for (std::size_t next = 0; next < count; ++next) {
    if (next % kGrain == 0) budget.poll();
    if (next + 2 * kAhead < count) {
      __builtin_prefetch(&graph.offsets[index(queue[next + 2 * kAhead])]);
      __builtin_prefetch(graph.row(queue[next + kAhead]).data());
    }
    for (const Edge edge : graph.row(queue[next])) reach(edge.target);
  }
  const auto make_row = [&](StateId state, std::vector<Edge>& row) {
    for (const Edge edge : graph.row(queue[index(state)])) row.push_back({edge.label, numbers[index(edge.target)]});
  };
  Graph part = graph_from_rows(count, make_row, budget);
  if (!graph.numbers_in_file) return part;
  queue.resize(count, budget);
  for_each_index(count, budget, [&](std::size_t i) { queue[i] = id_at<StateId>(*graph.number_in_file(queue[i])); });
  part.numbers_in_file = std::move(queue);
  return part;
}

Graph without_rows(const Graph& graph, FunctionRef<bool(StateId)> is_open, Budget& budget) {
  if (is_open(kInitial)) return {};
  std::vector<StateId> order(graph.state_count());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = id_at<StateId>(i);
  EdgePacer pacer(budget);
  const auto open = std::stable_partition(order.begin(), order.end(), [&](StateId state) {
    pacer.step();
    return !is_open(state);
  });
  IdVector<StateId, StateId> numbers(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) numbers[order[i]] = id_at<StateId>(i);
  const auto make_row = [&](StateId state, std::vector<Edge>& row) {
    for (const Edge edge : graph.row(order[index(state)])) row.push_back({edge.label, numbers[edge.target]});
  };
  return graph_from_rows(static_cast<std::size_t>(open - order.begin()), make_row, budget);
}

std::optional<std::vector<Edge>> shortest_path(const Graph& graph, StateId from, FunctionRef<bool(StateId)> is_goal,
                                               Budget& budget) {
  if (is_goal(from)) return std::vector<Edge>{};
  if (index(from) >= graph.state_count()) return std::nullopt;
  // For each state that was reached, the edge that did so, turned around.
  Buffer<Edge> back(graph.state_count(), {kTau, kNo<StateId>}, budget);
  Buffer<StateId> queue(1, from, budget);
  back[index(from)].target = from;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    if (next % kGrain == 0) budget.poll();
    const StateId state = queue[next];
    for (const Edge edge : graph.row(state)) {
      const bool has_row = index(edge.target) < graph.state_count();
      if (has_row && back[index(edge.target)].target != kNo<StateId>) continue;
      if (is_goal(edge.target)) {
        std::vector<Edge> path{edge};
        for (StateId at = state; at != from; at = back[index(at)].target) path.push_back({back[index(at)].label, at});
        std::ranges::reverse(path);
        return path;
      }
      if (!has_row) continue;
      back[index(edge.target)] = {edge.label, state};
      queue.push_back(edge.target, budget);
    }
  }
  return std::nullopt;
}

}  // namespace causeq
