#include "subsets.hpp"

#include <algorithm>

namespace causeq {

Subsets::Subsets(Defender& defender, std::int64_t& effort, Budget& budget)
    : defender_(defender), effort_(effort), budget_(budget), pacer_(budget) {
  facts_.push_back({.set = sets_.intern({})}, budget);
  others_.push_back(kEmpty);
}

SubsetId Subsets::start() {
  states_ = {defender_.start()};
  return closed();
}

SubsetId Subsets::after(SubsetId subset, LabelId move) {
  if (move == kTau && defender_.is_silent(move)) return subset;
  if (facts_[index(subset)].first_move == kNo<LabelId>) {
    const SubsetId target = make_target(subset, move);
    facts_[index(subset)].first_move = move;
    facts_[index(subset)].first_target = target;
  }
  if (const Facts& facts = facts_[index(subset)]; facts.first_move == move) return facts.first_target;
  const auto [known, added] = later_moves_.insert(std::array{index(subset), index(move)});
  if (added) later_targets_.push_back(make_target(subset, move));
  return later_targets_[known];
}

bool Subsets::is_subset(SubsetId small, SubsetId large) {
  if (small == large) return true;
  --effort_;
  if ((facts_[index(small)].sketch & ~facts_[index(large)].sketch) != 0) return false;
  const std::span<const StateId> few = (*this)[small];
  const std::span<const StateId> many = (*this)[large];
  if (few.size() >= many.size()) return false;
  effort_ -= std::ssize(few);
  return std::ranges::includes(many, few);
}

SubsetId Subsets::make_target(SubsetId subset, LabelId move) {
  const std::span<const StateId> sources = (*this)[subset];
  states_.clear();
  for (const StateId state : sources) defender_.add_answers(state, move, states_);
  effort_ -= std::ssize(sources);
  pacer_.step(sources.size());
  return closed();
}

SubsetId Subsets::closed() {
  if (states_.empty()) return kEmpty;
  const bool is_known = defender_.close(states_, effort_);
  pacer_.step(states_.size());
  if (!is_known) return kNo<SubsetId>;
  Facts facts;
  SubsetId& place = place_of(facts);
  if (place != kNo<SubsetId>) return place;
  for (const StateId state : states_) facts.sketch |= std::uint64_t{1} << (index(state) % 64);
  place = checked_id<SubsetId>(facts_.size());
  facts_.push_back(facts, budget_);
  return place;
}

/// Where the id of `states_` is kept; `kNo` if they have none yet. Notes them in `facts`.
SubsetId& Subsets::place_of(Facts& facts) {
  if (states_.size() == 1) {
    facts.only = states_.front();
    while (singles_.size() <= index(facts.only)) singles_.push_back(kNo<SubsetId>, budget_);
    return singles_[index(facts.only)];
  }
  facts.set = sets_.intern(states_);
  others_.resize(sets_.size(), kNo<SubsetId>);
  return others_[facts.set];
}

}  // namespace causeq
