// A search through pairs of a state and the slots that are *tainted*: those that carry one of the causes.
#include "influence.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq {

std::optional<std::vector<Edge>> path_to_influence(const StateSpace& space, const forbidden::Influence& influence,
                                                   Budget& budget) {
  enum class NodeId : std::uint32_t {};
  struct Arrival {
    NodeId from;
    Edge edge;
  };
  const LabelSet is_cause = influence.causes.among(space.labels());
  const LabelSet is_effect = influence.effects.among(space.labels());
  // The state, whether termination would have such a cause, and then a word for each slot.
  Interner<NodeId, std::uint32_t> nodes;
  nodes.intern(std::array{index(kInitial), 0U});
  IdVector<NodeId, Arrival> arrivals(1);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    budget.poll();
    const auto node = id_at<NodeId>(i);
    const StateId state{nodes[node][0]};
    const bool taints_the_end = nodes[node][1] != 0;
    const std::vector<std::uint32_t> slots(nodes[node].begin() + 2, nodes[node].end());
    for (const Edge edge : space.graph().row(state)) {
      const auto& [label, flow] = space.effect(edge.label);
      budget.spend(tuning::kWorkPerStepEdge + flow.targets.size());
      const bool is_caused = label == kTerminate ? taints_the_end : flow.causes(slots) != 0;
      if (is_caused && is_effect[label]) {
        std::vector<Edge> path{edge};
        for (NodeId at = node; index(at) != 0; at = arrivals[at].from) path.push_back(arrivals[at].edge);
        return std::vector(path.rbegin(), path.rend());
      }
      if (!space.graph().has_row(edge.target)) continue;
      std::vector<std::uint32_t> key = flow.carry(slots, is_caused || is_cause[label] ? 1U : 0U);
      while (!key.empty() && key.back() == 0) key.pop_back();
      key.insert(key.begin(),
                 {index(edge.target), taints_the_end || (is_cause[label] && is_effect[kTerminate]) ? 1U : 0U});
      if (nodes.insert(key).second) arrivals.push_back({node, edge});
    }
    budget.admit_states(nodes.size());
  }
  return std::nullopt;
}

}  // namespace causeq
