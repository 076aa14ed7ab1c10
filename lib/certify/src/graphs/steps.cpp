// Theorem. A run whose visible events are pairwise concurrent can be rearranged into silent events, then those visible
// ones in the order of their labels, and then silent events again.
//
// Proof. No visible event of the run depends on a silent one that another causes, so those go last. The other silent
// events go first, and concurrent events commute.
#include "causeq/base/tuning.hpp"
#include "graphs.hpp"

namespace causeq::certify {
namespace {

/// Whether a slot carries an event of the step.
struct Taint {
  bool is_set = false;

  void operator|=(Taint other) { is_set = is_set || other.is_set; }
  friend auto operator<=>(const Taint&, const Taint&) = default;
};

struct PartialStep {
  StateId state;
  std::vector<LabelId> actions;
  std::vector<Taint> slots;

  friend auto operator<=>(const PartialStep&, const PartialStep&) = default;
};

}  // namespace

StateId add_steps(const CausalGraph& causal, FunctionRef<bool(LabelId)> joins, std::size_t width, Labels& actions,
                  Graph& graph, Meter& meter) {
  const std::size_t first = graph.state_count();
  const auto copy_of = [&](StateId state) { return checked_id<StateId>(first + index(state)); };
  Interner<LabelId, LabelId> known;
  IdVector<LabelId, LabelId> labels;
  const auto label_of = [&](std::span<const LabelId> step) {
    const auto [number, is_new] = known.insert(step);
    if (is_new) labels.push_back(actions.step(step));
    return labels[number];
  };

  std::vector<Edge> edges;
  for (std::size_t i = 0; i < causal.graph.state_count(); ++i) {
    for (const Edge edge : causal.graph.row(id_at<StateId>(i)))
      edges.push_back({causal.effects[edge.label].action, copy_of(edge.target)});
    std::vector<PartialStep> steps{{id_at<StateId>(i)}};
    for (std::size_t size = 1; size <= width && !steps.empty(); ++size) {
      for (const PartialStep& step : std::exchange(steps, {})) {
        for (const Edge edge : causal.graph.row(step.state)) {
          const auto& [action, flow] = causal.effects[edge.label];
          meter.step();
          if (action == kTerminate || (size > 1 && action < step.actions.back()) || flow.causes(step.slots).is_set ||
              !joins(action))
            continue;
          meter.step(tuning::kWorkPerCheckedEdge + flow.targets.size() / 4);
          PartialStep& longer =
              steps.emplace_back(PartialStep{edge.target, step.actions, flow.carry(step.slots, {true})});
          longer.actions.push_back(action);
          edges.push_back({label_of(longer.actions), copy_of(edge.target)});
        }
      }
      make_set(steps);
    }
    add_row(graph, edges, meter);
  }
  return id_at<StateId>(first);
}

}  // namespace causeq::certify
