#include "causeq/space/views.hpp"

#include <fmt/core.h>

#include "causeq/causal/steps.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {
namespace {

/// `minimal` with its states merged as far as a branching step relation allows, which is further than bisimilarity of
/// the step graph does. Its steps stay unsaturated, since a reader saturates them anyway.
Graph merge_by_saturated_steps(const Graph& minimal, const Labels& labels, Abstraction abstraction, Budget& budget) {
  const Partition classes = refine(saturate_steps(minimal, labels, budget), abstraction, budget);
  EdgeList edges;
  for (std::size_t i = 0; i < minimal.state_count(); ++i) {
    const auto state = id_at<StateId>(i);
    for (const Edge edge : minimal.row(state)) {
      const Edge image{edge.label, classes.image(edge.target)};
      const bool diverges = edge.target == state && observes_divergence(abstraction);
      if (image != Edge{kTau, classes.image(state)} || diverges) {
        edges.add(classes.image(state), image.label, image.target, budget);
      }
    }
  }
  Graph merged = graph_from_edges(std::move(edges), classes.block_count, budget);
  if (!is_rooted(abstraction)) return merged;

  // The start keeps its own first events, and has the steps of its class.
  std::vector<Edge> root;
  for (const Edge edge : minimal.row(kInitial)) root.push_back({edge.label, classes.image(edge.target)});
  std::ranges::copy_if(merged.row(kInitial), back_inserter(root),
                       [&](Edge edge) { return labels.is_step(edge.label); });
  const StateId start = append_row(merged, root, budget);
  return minimise(reachable_part(merged, start, budget), abstraction, budget);
}

}  // namespace

LabelledGraph step_graph(Side& side, Budget& budget) {
  if (!side.system().moves_in_steps()) {
    return build_step_graph(side.whole_space({.causes = true}, budget), Tau::kVisible, kAnyWidth, budget);
  }
  const StateSpace& moves = side.load(std::nullopt, budget).whole_space({}, budget);
  return {copy_of(moves.graph(), budget), moves.labels()};
}

LabelledGraph minimal_graph(Side& side, Relation relation, bool reduction, Budget& budget) {
  const Abstraction abstraction = relation.abstraction;
  if (relation.base > Base::kStep) {
    throw InputError(fmt::format("a graph does not say what causes what, so none is minimal under {}; use {} or {}",
                                 name(relation), name(Relation{abstraction, Base::kStep}),
                                 name(Relation{abstraction, Base::kInterleaving})));
  }
  const View view = View::of(abstraction, reduction);
  if (relation.base == Base::kInterleaving || side.system().moves_in_steps()) {
    const GraphView whole = side.load(view.tau, budget).graph(view, budget);
    return {minimise(whole.graph, abstraction, budget), whole.labels};
  }
  side.system().require_causes(name(relation));
  const LabelledGraph& whole = side.steps(view, budget);
  LabelledGraph steps{minimise(whole.graph, abstraction, budget), whole.labels};
  if (is_branching(abstraction) && has_steps(steps.graph, steps.labels)) {
    steps.graph = merge_by_saturated_steps(steps.graph, steps.labels, abstraction, budget);
  }
  return steps;
}

}  // namespace causeq
