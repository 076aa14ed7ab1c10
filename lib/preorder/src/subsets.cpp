#include "subsets.hpp"

#include <algorithm>

namespace causeq {

Subsets::Subsets(Follower& follower, std::int64_t& effort, Budget& budget)
    : follower_(follower), effort_(effort), budget_(budget), sketches_{0} {
  sets_.intern({});
}

SubsetId Subsets::after(SubsetId subset, LabelId move) {
  if (move == kTau && follower_.is_silent(move)) return subset;
  const auto [known, added] = moves_.insert(std::array{index(subset), index(move)});
  if (!added) return targets_[known];
  std::vector<StateId> states;
  for (const StateId state : sets_[subset]) follower_.add_answers(state, move, states);
  effort_ -= std::ssize(sets_[subset]);
  targets_.push_back(closed(std::move(states)));
  return targets_.back();
}

bool Subsets::is_subset(SubsetId small, SubsetId large) {
  if (small == large) return true;
  --effort_;
  if ((sketches_[small] & ~sketches_[large]) != 0 || sets_[small].size() >= sets_[large].size()) return false;
  effort_ -= std::ssize(sets_[small]);
  return std::ranges::includes(sets_[large], sets_[small]);
}

SubsetId Subsets::closed(std::vector<StateId> states) {
  budget_.poll();
  if (states.empty()) return kEmpty;
  if (!follower_.close(states, effort_)) return kNo<SubsetId>;
  const auto [subset, added] = sets_.insert(states);
  if (!added) return subset;
  sketches_.push_back(0);
  for (const StateId state : states) sketches_.back() |= std::uint64_t{1} << (index(state) % 64);
  return subset;
}

}  // namespace causeq
