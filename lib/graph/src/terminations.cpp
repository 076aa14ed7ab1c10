#include "causeq/graph/build.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {

void set_terminations_apart(LabelledGraph& system, Budget& budget) {
  const Graph& graph = system.graph;
  const std::size_t states = graph.state_count();
  enum Entered : std::uint8_t { kByTermination = 1, kOtherwise = 2 };
  std::vector<std::uint8_t> entered(states);
  entered[index(kInitial)] = kOtherwise;
  bool leads_on = false;
  Pacer pacer(budget);
  for (const Edge edge : graph.edges) {
    pacer.step();
    entered[index(edge.target)] |= edge.label == kTerminate ? kByTermination : kOtherwise;
    leads_on |= edge.label == kTerminate && !graph.row(edge.target).empty();
  }
  if (!leads_on && std::ranges::count(entered, kByTermination | kOtherwise) == 0) return;

  const LabelId action = leads_on ? system.labels.action("Terminate()") : kNo<LabelId>;
  const auto is_shared_end = [&](StateId state) {
    return graph.row(state).empty() && entered[index(state)] == (kByTermination | kOtherwise);
  };
  const bool needs_sink = std::ranges::any_of(graph.edges, is_shared_end, &Edge::target);
  const auto row_of = [&](StateId state, std::vector<Edge>& row) {
    if (!graph.has_row(state)) return;
    for (Edge edge : graph.row(state)) {
      if (edge.label == kTerminate && is_shared_end(edge.target)) edge.target = id_at<StateId>(states);
      if (edge.label == kTerminate && graph.has_row(edge.target) && !graph.row(edge.target).empty())
        edge.label = action;
      row.push_back(edge);
    }
  };
  Graph result = graph_from_rows(states + (needs_sink ? 1 : 0), row_of, budget);
  result.numbers_in_file = std::move(system.graph.numbers_in_file);
  if (needs_sink && result.numbers_in_file && !result.numbers_in_file->empty())
    result.numbers_in_file->push_back(id_at<StateId>(states), budget);
  system.graph = std::move(result);
}

}  // namespace causeq
