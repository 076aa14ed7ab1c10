// Which past events of a history graph are relevant, and what silent moves do to them.
#include <array>
#include <deque>

#include "causeq/causal/history.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/graph/operations.hpp"
#include "rank_set.hpp"

namespace causeq {
namespace {

enum class RankSetId : std::uint32_t {};

/// As `relevant_before`.
RankSet ranks_before(const HistoryLabels& labels, LabelId label, const RankSet& relevant_after) {
  if (label == kTau) return relevant_after;
  const HistoryMove& move = labels[label];
  RankSet relevant;
  for (const std::uint32_t rank : move.causes) relevant.insert(rank);
  relevant_after.for_each([&](std::uint32_t rank) {
    if (move.kept[rank] != HistoryMove::kFresh) relevant.insert(move.kept[rank]);
  });
  return relevant;
}

/// The least fixed point of that.
std::vector<RankSet> relevant_ranks(const HistoryGraph& history, Budget& budget) {
  const Graph backward = reversed(history.graph, budget);
  const std::size_t nodes = backward.state_count();
  budget.claim(nodes * (sizeof(RankSet) + sizeof(StateId)));
  std::vector<RankSet> relevant(nodes);
  std::vector<bool> queued(nodes, true);
  std::deque<StateId> queue;
  for (std::size_t node = nodes; node-- > 0;) queue.push_back(id_at<StateId>(node));
  for (; !queue.empty(); queue.pop_front()) {
    budget.poll();
    const std::uint32_t node = index(queue.front());
    queued[node] = false;
    for (const Edge edge : backward.row(queue.front())) {
      const std::uint32_t source = index(edge.target);
      RankSet wider = ranks_before(history.labels, edge.label, relevant[node]);
      if ((wider |= relevant[source]) == relevant[source]) continue;
      relevant[source] = std::move(wider);
      if (!queued[source]) queue.push_back(edge.target);
      queued[source] = true;
    }
  }
  return relevant;
}

/// Extends each of `moves` by any number of silent edges.
void extend_silently(std::vector<Edge>& moves, const Graph& graph, HistoryLabels& labels, Budget& budget) {
  Interner<StateId, std::uint32_t> seen;
  const auto is_new = [&](Edge move) { return seen.insert(std::array{index(move.label), index(move.target)}).second; };
  close_under(moves, is_new, [&](Edge move, const auto& add) {
    budget.poll();
    for (const Edge edge : graph.row(move.target)) {
      if (labels[edge.label].action == kTau) add({labels.compose(move.label, edge.label), edge.target});
    }
    return true;
  });
}

}  // namespace

std::vector<std::uint32_t> relevant_before(const HistoryLabels& labels, LabelId label,
                                           std::span<const std::uint32_t> after) {
  RankSet ranks;
  for (const std::uint32_t rank : after) ranks.insert(rank);
  return ranks_before(labels, label, ranks).members();
}

std::optional<HistoryMove> restricted_move(const HistoryLabels& labels, LabelId label, Tau tau,
                                           std::span<const std::uint32_t> before,
                                           std::span<const std::uint32_t> after) {
  const HistoryMove& move = labels[label];
  if (tau == Tau::kSilent && move.action == kTau && after.size() == before.size()) return std::nullopt;
  const auto renumber = [&](std::uint32_t rank) {
    if (rank == HistoryMove::kFresh) return rank;
    return static_cast<std::uint32_t>(std::ranges::lower_bound(before, rank) - before.begin());
  };
  HistoryMove result{.action = move.action};
  for (const std::uint32_t rank : move.causes) result.causes.push_back(renumber(rank));
  for (const std::uint32_t rank : after) result.kept.push_back(renumber(label == kTau ? rank : move.kept[rank]));
  return result;
}

void keep_relevant_events(HistoryGraph& history, Tau tau, Budget& budget) {
  Graph& graph = history.graph;
  Interner<RankSetId, std::uint32_t> sets;
  Buffer<RankSetId> relevant;
  for (const RankSet& ranks : relevant_ranks(history, budget)) relevant.push_back(sets.intern(ranks.members()), budget);

  HistoryLabels labels;
  Interner<LabelId, std::uint32_t> cases;
  IdVector<LabelId, LabelId> label_of_case;
  for (std::size_t node = 0; node < graph.state_count(); ++node) {
    budget.poll();
    for (std::uint64_t i = graph.offsets[node]; i < graph.offsets[node + 1]; ++i) {
      Edge& edge = graph.edges[i];
      const RankSetId after = relevant[index(edge.target)];
      const auto [id, added] = cases.insert(std::array{index(edge.label), index(relevant[node]), index(after)});
      if (added) {
        std::optional<HistoryMove> move =
            restricted_move(history.labels, edge.label, tau, sets[relevant[node]], sets[after]);
        label_of_case.push_back(move ? labels.intern(std::move(*move)) : kTau);
      }
      edge.label = label_of_case[id];
    }
  }
  normalise_rows(graph, budget);
  history.labels = std::move(labels);
}

Graph saturate_history(const Graph& graph, HistoryLabels& labels, Budget& budget) {
  Graph saturated;
  for (std::size_t node = 0; node < graph.state_count(); ++node) {
    std::vector<Edge> row{{kTau, id_at<StateId>(node)}};
    extend_silently(row, graph, labels, budget);
    std::vector<Edge> visible;
    for (const Edge lead : row) {
      for (const Edge edge : graph.row(lead.target)) {
        if (labels[edge.label].action != kTau) visible.push_back({labels.compose(lead.label, edge.label), edge.target});
      }
    }
    extend_silently(visible, graph, labels, budget);
    row.insert(row.end(), visible.begin(), visible.end());
    append_row(saturated, row, budget);
  }
  return saturated;
}

}  // namespace causeq
