#include "working_partition.hpp"

namespace causeq {

Predecessors::Predecessors(const Graph& graph, bool branching, Budget& budget) : shift_(branching ? 1 : 0) {
  const std::size_t states = graph.state_count();
  sources_ = sort_into_buckets<StateId>(states << shift_, states, budget, [&](std::size_t i, const auto& emit) {
    const auto state = id_at<StateId>(i);
    for (const Edge edge : graph.row(state)) {
      const bool silent = branching && edge.label == kTau;
      if (!silent || edge.target != state) emit(key(edge.target) + (silent ? 1 : 0), state);
    }
  });
}

WorkingPartition::WorkingPartition(const Graph& graph, Abstraction abstraction, Budget& budget)
    : graph(graph),
      budget(budget),
      branching(abstraction != Abstraction::kStrong),
      divergence(observes_divergence(abstraction)),
      blocks(filled(graph.state_count(), BlockId{0}, budget)),
      sizes(graph.state_count(), budget) {
  sizes[0] = static_cast<std::uint32_t>(graph.state_count());
}

const Predecessors& WorkingPartition::predecessors() {
  if (!predecessors_) predecessors_.emplace(graph, branching, budget);
  return *predecessors_;
}

}  // namespace causeq
