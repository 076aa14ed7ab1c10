#include "causeq/decide/race.hpp"

#include "causeq/net/net.hpp"

namespace causeq {
namespace {

/// Each rank may do so many times the work of the scout.
constexpr std::uint64_t kLeadOfRanks = 32;
constexpr std::uint64_t kLeastWork = 1 << 12;

}  // namespace

Race::Race(StateSpace& scout, Remote* remote, const Property* property)
    : scout_(scout),
      remote_(remote),
      property_(property),
      next_turn_(remote != nullptr ? remote->threshold() : UINT64_MAX) {}

bool Race::grow(Extent extent, Budget& budget) {
  while (!has_won_) {
    // With no threshold at all, even what the scout has finished is spread.
    if (scout_.work() >= next_turn_ && (!scout_.complete() || next_turn_ == 0)) {
      give_ranks_a_turn(budget);
      continue;
    }
    try {
      scout_.grow({extent.states, std::min(extent.work, next_turn_)}, budget);
    } catch (const LimitReached& limit) {
      if (given_up_ && limit.limit() == Limit::kMemory) throw LimitReached(*given_up_);
      throw;
    }
    if (scout_.complete()) ranks_.reset();
    if (scout_.complete() || scout_.work() < next_turn_) return scout_.complete();
  }
  return true;
}

void Race::give_ranks_a_turn(Budget& budget) {
  const std::uint64_t share = std::max(scout_.work(), kLeastWork);
  next_turn_ = UINT64_MAX;
  // No number of ranks is enough for a system that grows for ever.
  if (scout_.growth()) return ranks_.reset();
  try {
    if (!ranks_) ranks_ = remote_->space(scout_.options(), property_, budget);
    has_won_ = ranks_->grow(share * kLeadOfRanks * remote_->rank_count(), budget);
  } catch (const LimitReached& limit) {
    if (ranks_) furthest_ = std::exchange(ranks_, nullptr)->size();
    furthest_.complete = false;
    if (limit.limit() == Limit::kTime || limit.limit() == Limit::kInterrupt) throw;
    given_up_ = limit;
    return;
  } catch (const InputError&) {
    ranks_.reset();
    next_turn_ = scout_.work();
    throw;
  }
  furthest_ = ranks_->size();
  next_turn_ = 2 * share;
  // Two sides compare their labels by the tables of their own systems.
  if (has_won_) std::ignore = merge_labels(scout_.system().net().labels, ranks_->labels());
}

Size Race::size() const {
  const Size own{scout_.state_count(), scout_.graph().edge_count(), scout_.complete()};
  return has_won_ || (!own.complete && furthest_.states > own.states) ? furthest_ : own;
}

}  // namespace causeq
