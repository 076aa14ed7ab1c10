#include "dual_exploration.hpp"

#include "causeq/net/net.hpp"

namespace causeq::cluster {

bool DualExploration::grow(Extent extent, Budget& budget) {
  const std::uint64_t lead = extent.work == UINT64_MAX ? tuning::kLongLead : tuning::kShortLead;
  while (!have_ranks_finished_) {
    // With a threshold of 0, even a space that is complete here is spread.
    if (local_.work() >= next_turn_ && (!local_.complete() || next_turn_ == 0)) {
      give_ranks_a_turn(lead, budget);
      continue;
    }
    try {
      local_.grow({extent.states, std::min(extent.work, next_turn_)}, budget);
    } catch (const LimitReached& limit) {
      if (given_up_ && limit.limit() == Limit::kMemory) throw LimitReached(*given_up_);
      throw;
    }
    if (local_.complete()) ranks_.reset();
    if (local_.complete() || local_.work() < next_turn_) return local_.complete();
  }
  return true;
}

void DualExploration::give_ranks_a_turn(std::uint64_t lead, Budget& budget) {
  const std::uint64_t local_work = std::max(local_.work(), tuning::kLeastWorkPerTurn);
  next_turn_ = UINT64_MAX;
  // No number of ranks is enough for a system that grows for ever.
  if (local_.growth()) return ranks_.reset();
  try {
    if (!ranks_) ranks_ = std::make_shared<RemoteSpace>(orders_, spec_, local_.options(), property_, budget);
    have_ranks_finished_ = ranks_->grow(local_work * lead * orders_.rank_count(), budget);
  } catch (const LimitReached& limit) {
    if (ranks_) furthest_ = std::exchange(ranks_, nullptr)->size();
    furthest_.complete = false;
    if (limit.limit() == Limit::kTime || limit.limit() == Limit::kInterrupt) throw;
    given_up_ = limit;
    return;
  } catch (const InputError&) {
    ranks_.reset();
    next_turn_ = local_.work();
    throw;
  }
  furthest_ = ranks_->size();
  next_turn_ = 2 * local_work;
  // Two sides compare their labels by the tables of their own systems.
  if (have_ranks_finished_) std::ignore = merge_labels(local_.system().net().labels, ranks_->labels());
}

Explored DualExploration::explored() const {
  if (have_ranks_finished_) return {furthest_, ranks_->work(), ranks_->reduced(), true};
  Explored result = progress_of(local_);
  if (!result.finished && furthest_.states > result.size.states) result.size = furthest_;
  return result;
}

void DualExploration::adopt_whole_graph(const DualExploration& other) {
  if (have_ranks_finished_ || !other.have_ranks_finished_ || !other.furthest_.complete) return;
  ranks_ = other.ranks_;
  furthest_ = other.furthest_;
  have_ranks_finished_ = true;
}

}  // namespace causeq::cluster
