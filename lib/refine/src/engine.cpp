#include "causeq/refine/engine.hpp"

#include <cassert>

#include "causeq/graph/operations.hpp"
#include "rounds.hpp"
#include "worklist.hpp"

namespace causeq {
namespace {

/// Whether the sizes are those of the blocks, none of which is empty.
[[maybe_unused]] bool sizes_agree(const Refinement& refinement) {
  std::vector<std::uint32_t> sizes(refinement.block_count);
  for (const BlockId block : refinement.blocks) ++sizes.at(index(block));
  return std::ranges::count(sizes, 0) == 0 && std::equal(sizes.begin(), sizes.end(), refinement.sizes.begin());
}

/// Whether the partition is a bisimulation: all bottom states of a block, those without an inert edge, have the same
/// moves, and no other state of the block has more.
[[maybe_unused]] bool is_stable(const Refinement& refinement) {
  std::vector<std::optional<std::vector<Edge>>> moves_of_block(refinement.block_count);
  Pacer pacer(refinement.budget);
  for (const bool bottoms : {true, false}) {
    for (std::size_t i = 0; i < refinement.blocks.size(); ++i) {
      pacer.step();
      const auto state = id_at<StateId>(i);
      const BlockId home = refinement.blocks[i];
      bool is_bottom = true;
      std::vector<Edge> moves;
      for (const Edge edge : refinement.graph.row(state)) {
        const BlockId target = refinement.blocks[index(edge.target)];
        const bool inert = refinement.branching && edge.label == kTau && target == home;
        is_bottom = is_bottom && (!inert || edge.target == state);
        if (!inert || (refinement.divergence && edge.target == state)) {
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

void split_by_worklist(Refinement& refinement) {
  Worklist worklist(refinement);
  for (std::size_t state = 0; state < refinement.blocks.size(); ++state) worklist.mark(id_at<StateId>(state));
  worklist.run(SIZE_MAX);
}

/// Lets the worklist go on from where the rounds are. Returns whether it finished; if not, the rounds can go on.
bool hand_over(Refinement& refinement, Rounds& rounds, std::size_t patience) {
  assert(sizes_agree(refinement));
  Worklist worklist(refinement);
  for (std::size_t state = 0; state < refinement.blocks.size(); ++state) {
    if (state % kGrain == 0) refinement.budget.poll();
    if (rounds.is_dirty(id_at<StateId>(state))) worklist.mark(id_at<StateId>(state));
  }
  if (worklist.run(patience)) return true;
  rounds.resume(worklist.dirty_states());
  return false;
}

/// Puts the rounds on record, for as long as nothing else has split a block.
class Recorder {
 public:
  Recorder(Refinement& refinement, std::optional<Splits>* levels) : refinement_(refinement) {
    if (levels == nullptr || (refinement.branching && has_silent_edge(refinement.graph))) return;
    levels_ = &levels->emplace(Splits{.births = {refinement.blocks.size(), refinement.budget}});
    levels_->births[0] = {};
    refinement.births = levels_->births.data();
  }

  [[nodiscard]] bool is_on() const { return levels_ != nullptr; }

  void note_round() {
    if (!is_on()) return;
    ++levels_->top;
    for (; noted_ < refinement_.block_count; ++noted_) levels_->births[noted_].level = levels_->top;
  }

  void stop() {
    if (!is_on()) return;
    refinement_.births = nullptr;
    levels_->births.resize(noted_, refinement_.budget);
    levels_->blocks.resize(refinement_.blocks.size(), refinement_.budget);
    std::ranges::copy(refinement_.blocks, std::exchange(levels_, nullptr)->blocks.begin());
  }

 private:
  Refinement& refinement_;
  Splits* levels_ = nullptr;
  std::size_t noted_ = 1;
};

void split_by_schedule(Refinement& refinement, const Schedule& schedule, std::optional<Splits>* levels) {
  const std::size_t states = refinement.blocks.size();
  Recorder recorder(refinement, levels);
  Rounds rounds(refinement);
  std::size_t moved_before = states;
  unsigned thin_rounds = 0;
  const std::uint64_t spare_edges = std::max<std::uint64_t>(refinement.graph.edge_count(), states) - states;
  std::uint64_t waited = 0;
  while (const std::size_t moving = rounds.split()) {
    refinement.budget.report({"refining", states, refinement.graph.edge_count()});
    recorder.note_round();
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
    if (recorder.is_on() && waited++ < schedule.rounds_for_the_record * spare_edges / states) continue;
    recorder.stop();
    if (hand_over(refinement, rounds, states / schedule.share_for_rounds)) return;
  }
  recorder.stop();
}

}  // namespace

std::optional<Partition> stable_partition(const Graph& graph, Abstraction abstraction, Budget& budget,
                                          const Schedule& schedule, std::optional<Splits>* levels) {
  assert(abstraction != Abstraction::kWeak);
  if (graph.state_count() == 0) return Partition{};
  Refinement refinement(graph, abstraction, budget);
  try {
    if (graph.state_count() < std::max<std::size_t>(schedule.least_states_for_rounds, 2)) {
      split_by_worklist(refinement);
    } else {
      split_by_schedule(refinement, schedule, levels);
    }
  } catch (const SilentCycle&) {
    return std::nullopt;
  }
  assert(sizes_agree(refinement) && is_stable(refinement));
  return canonical_partition(std::move(refinement.blocks), refinement.block_count, budget);
}

}  // namespace causeq
