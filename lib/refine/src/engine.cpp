#include "causeq/refine/engine.hpp"

#include "rounds.hpp"
#include "worklist.hpp"

namespace causeq {
namespace {

void split_by_worklist(Refinement& refinement) {
  Worklist worklist(refinement);
  for (std::size_t state = 0; state < refinement.blocks.size(); ++state) worklist.mark(id_at<StateId>(state));
  worklist.run(SIZE_MAX);
}

/// Lets the worklist go on from where the rounds are. Returns whether it finished; if not, the rounds can go on.
bool hand_over(Refinement& refinement, Rounds& rounds, std::size_t patience) {
  Worklist worklist(refinement);
  for (std::size_t state = 0; state < refinement.blocks.size(); ++state) {
    if (rounds.is_dirty(id_at<StateId>(state))) worklist.mark(id_at<StateId>(state));
  }
  if (worklist.run(patience)) return true;
  rounds.resume(worklist.dirty_states());
  return false;
}

void split_by_schedule(Refinement& refinement, const Schedule& schedule) {
  const std::size_t states = refinement.blocks.size();
  Rounds rounds(refinement);
  std::size_t moved_before = states;
  unsigned thin_rounds = 0;
  while (const std::size_t moving = rounds.split()) {
    refinement.budget.report({"refining", states, refinement.graph.edge_count()});
    // Under branching, one move makes more states dirty. While moves dwindle fast, predecessors would come too late.
    const bool wide = moving * (refinement.branching ? 4 : 1) > states / schedule.share_for_full_round;
    const bool dwindling = 2 * moving < std::exchange(moved_before, moving);
    if (!wide && (!dwindling || thin_rounds == schedule.rounds_before_predecessors)) ++thin_rounds;
    if (wide || thin_rounds <= schedule.rounds_before_predecessors) {
      rounds.move_and_mark_all();
      continue;
    }
    rounds.move_and_mark_affected();
    if (moving >= states / schedule.share_for_worklist) continue;
    if (hand_over(refinement, rounds, states / schedule.share_for_rounds)) return;
  }
}

}  // namespace

std::optional<Partition> stable_partition(const Graph& graph, Prefix prefix, Budget& budget, const Schedule& schedule) {
  if (graph.state_count() == 0) return Partition{};
  Refinement refinement(graph, prefix, budget);
  try {
    if (graph.state_count() < std::max<std::size_t>(schedule.least_states_for_rounds, 2)) {
      split_by_worklist(refinement);
    } else {
      split_by_schedule(refinement, schedule);
    }
  } catch (const SilentCycle&) {
    return std::nullopt;
  }
  return canonical_partition(std::move(refinement.blocks), refinement.block_count, budget);
}

}  // namespace causeq
