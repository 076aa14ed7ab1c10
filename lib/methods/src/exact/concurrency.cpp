#include "concurrency.hpp"

namespace causeq {
namespace {

bool share_an_action(const Graph& graph, StateId few, StateId many, Tau tau) {
  if (graph.row(few).size() > graph.row(many).size()) std::swap(few, many);
  return std::ranges::any_of(graph.row(few), [&](Edge edge) {
    const bool counts = edge.label != kTerminate && (tau == Tau::kVisible || edge.label != kTau);
    return counts && !graph.edges_with(many, edge.label).empty();
  });
}

}  // namespace

bool leaves_an_action_enabled(const Graph& graph, Tau tau, FunctionRef<bool(StateId, Edge)> is_first, Budget& budget) {
  std::size_t work = 0;
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    const auto source = id_at<StateId>(i);
    for (const Edge edge : graph.row(source)) {
      if (++work % 1024 == 0) budget.poll();
      if (is_first(source, edge) && share_an_action(graph, source, edge.target, tau)) return true;
    }
  }
  return false;
}

bool may_be_concurrent(const Query& query, Hand hand) {
  if (query.moves_in_steps(hand)) return false;
  const auto is_visible = [&](StateId, Edge edge) { return query.tau() == Tau::kVisible || edge.label != kTau; };
  return leaves_an_action_enabled(query.small_graph(hand).graph, query.tau(), is_visible, query.budget);
}

}  // namespace causeq
