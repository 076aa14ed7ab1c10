#include "causeq/refine/engine.hpp"

#include <cassert>

#include "causeq/graph/operations.hpp"
#include "rounds.hpp"
#include "worklist.hpp"

namespace causeq {
namespace {

/// Whether the sizes are those of the blocks, none of which is empty.
[[maybe_unused]] bool sizes_agree(const WorkingPartition& partition) {
  std::vector<std::uint32_t> sizes(partition.block_count);
  for (const BlockId block : partition.blocks) ++sizes.at(index(block));
  return std::ranges::count(sizes, 0) == 0 && std::equal(sizes.begin(), sizes.end(), partition.sizes.begin());
}

/// Whether the partition is a bisimulation: all bottom states of a block, those without an inert edge, have the same
/// moves, and no other state of the block has more.
[[maybe_unused]] bool is_stable(const WorkingPartition& partition) {
  std::vector<std::optional<std::vector<Edge>>> moves_of_block(partition.block_count);
  Pacer pacer(partition.budget);
  for (const bool bottoms : {true, false}) {
    for (std::size_t i = 0; i < partition.blocks.size(); ++i) {
      pacer.step();
      const auto state = id_at<StateId>(i);
      const BlockId home = partition.blocks[i];
      bool is_bottom = true;
      std::vector<Edge> moves;
      for (const Edge edge : partition.graph.row(state)) {
        const BlockId target = partition.blocks[index(edge.target)];
        const bool inert = partition.branching && edge.label == kTau && target == home;
        is_bottom = is_bottom && (!inert || edge.target == state);
        if (!inert || (partition.divergence && edge.target == state)) {
          moves.push_back({edge.label, id_at<StateId>(index(target))});
        }
      }
      if (is_bottom != bottoms) continue;
      make_set(moves);
      std::optional<std::vector<Edge>>& known = moves_of_block[index(home)];
      if (!known && is_bottom) known = moves;
      if (!known || !(is_bottom ? *known == moves : std::ranges::includes(*known, moves))) return false;
    }
  }
  return true;
}

void split_by_worklist(WorkingPartition& partition) {
  Worklist worklist(partition);
  for (std::size_t state = 0; state < partition.blocks.size(); ++state) worklist.mark(id_at<StateId>(state));
  worklist.run(SIZE_MAX);
}

/// Lets the worklist go on from where the rounds are. Returns whether it finished; if not, the rounds can go on.
bool hand_over(WorkingPartition& partition, Rounds& rounds, std::size_t patience) {
  assert(sizes_agree(partition));
  Worklist worklist(partition);
  for (std::size_t state = 0; state < partition.blocks.size(); ++state) {
    if (state % kGrain == 0) partition.budget.poll();
    if (rounds.is_dirty(id_at<StateId>(state))) worklist.mark(id_at<StateId>(state));
  }
  if (worklist.run(patience)) return true;
  rounds.resume(worklist.dirty_states());
  return false;
}

/// Records each round as a level, until the worklist first splits a block.
class Recorder {
 public:
  Recorder(WorkingPartition& partition, std::optional<Splits>* levels) : partition_(partition) {
    if (levels == nullptr || (partition.branching && has_silent_edge(partition.graph))) return;
    levels_ = &levels->emplace(Splits{.births = {partition.blocks.size(), partition.budget}});
    levels_->births[0] = {};
    partition.births = levels_->births.data();
  }

  [[nodiscard]] bool is_on() const { return levels_ != nullptr; }

  void note_round() {
    if (!is_on()) return;
    ++levels_->top;
    for (; noted_ < partition_.block_count; ++noted_) levels_->births[noted_].level = levels_->top;
  }

  void stop() {
    if (!is_on()) return;
    partition_.births = nullptr;
    levels_->births.resize(noted_, partition_.budget);
    levels_->blocks.resize(partition_.blocks.size(), partition_.budget);
    std::ranges::copy(partition_.blocks, std::exchange(levels_, nullptr)->blocks.begin());
  }

 private:
  WorkingPartition& partition_;
  Splits* levels_ = nullptr;
  std::size_t noted_ = 1;
};

void split_by_schedule(WorkingPartition& partition, const Schedule& schedule, std::optional<Splits>* levels) {
  const std::size_t states = partition.blocks.size();
  Recorder recorder(partition, levels);
  Rounds rounds(partition);
  std::size_t moved_before = states;
  unsigned thin_rounds = 0;
  const std::uint64_t spare_edges = std::max<std::uint64_t>(partition.graph.edge_count(), states) - states;
  std::uint64_t waited = 0;
  while (const std::size_t moving = rounds.split()) {
    partition.budget.report({"refining", states, partition.graph.edge_count()});
    recorder.note_round();
    // Under branching, each state that moves makes more states dirty. While the number that move falls by more than
    // half in each round, the end is near, and building the predecessors would not pay.
    const bool wide = moving * (partition.branching ? 4 : 1) > states / schedule.share_for_full_round;
    const bool dwindling = 2 * moving < std::exchange(moved_before, moving);
    if (!wide && (!dwindling || thin_rounds == schedule.rounds_before_predecessors)) ++thin_rounds;
    if (wide || thin_rounds <= schedule.rounds_before_predecessors) {
      rounds.move_and_mark_all();
      continue;
    }
    rounds.move_and_mark_affected();
    if (moving >= states / schedule.share_for_worklist) continue;
    if (recorder.is_on() && waited++ < schedule.extra_recorded_rounds * spare_edges / states) continue;
    recorder.stop();
    if (hand_over(partition, rounds, states / schedule.share_for_rounds)) return;
  }
  recorder.stop();
}

}  // namespace

std::optional<Partition> stable_partition(const Graph& graph, Abstraction abstraction, Budget& budget,
                                          const Schedule& schedule, std::optional<Splits>* levels) {
  assert(abstraction != Abstraction::kWeak);
  if (graph.state_count() == 0) return Partition{};
  WorkingPartition partition(graph, abstraction, budget);
  try {
    if (graph.state_count() < std::max<std::size_t>(schedule.least_states_for_rounds, 2)) {
      split_by_worklist(partition);
    } else {
      split_by_schedule(partition, schedule, levels);
    }
  } catch (const SilentCycle&) {
    return std::nullopt;
  }
  assert(sizes_agree(partition) && is_stable(partition));
  return canonical_partition(std::move(partition.blocks), partition.block_count, budget);
}

}  // namespace causeq
