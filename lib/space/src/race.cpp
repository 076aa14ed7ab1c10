#include "causeq/space/race.hpp"

#include "causeq/net/net.hpp"

namespace causeq {
namespace {

/// Each rank may do so many times the work of the scout. That is also how much later than in one process a question is
/// settled on an unfinished space, so the lead is short where the caller will look at one.
constexpr std::uint64_t kLongLead = 32;
constexpr std::uint64_t kShortLead = 8;
constexpr std::uint64_t kLeastWork = 1 << 12;

}  // namespace

Race::Race(StateSpace& scout, Remote* remote)
    : scout_(scout), remote_(remote), next_turn_(remote != nullptr ? remote->threshold() : UINT64_MAX) {}

void Race::watch_for(const Property* property) {
  property_ = property;
  // With causes, the ranks keep a graph only for the property that they watch for.
  if (remote_ == nullptr || (has_won_ && furthest_.complete && !scout_.options().causes)) return;
  ranks_.reset();
  has_won_ = false;
  furthest_ = {.complete = false};
  next_turn_ = remote_->threshold();
  given_up_.reset();
}

bool Race::grow(Extent extent, Budget& budget) {
  const std::uint64_t lead = extent.work == UINT64_MAX ? kLongLead : kShortLead;
  while (!has_won_) {
    // With no threshold at all, even what the scout has finished is spread.
    if (scout_.work() >= next_turn_ && (!scout_.complete() || next_turn_ == 0)) {
      give_ranks_a_turn(lead, budget);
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

void Race::give_ranks_a_turn(std::uint64_t lead, Budget& budget) {
  const std::uint64_t share = std::max(scout_.work(), kLeastWork);
  next_turn_ = UINT64_MAX;
  // No number of ranks is enough for a system that grows for ever.
  if (scout_.growth()) return ranks_.reset();
  try {
    if (!ranks_) ranks_ = remote_->space(scout_.options(), property_, budget);
    has_won_ = ranks_->grow(share * lead * remote_->rank_count(), budget);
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
