#include "causeq/net/memo.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/net.hpp"

namespace causeq::net {

/// A search seldom comes back to values that it has left behind, so it is enough to forget everything now and then.
void Memo::make_room() {
  if (forest_.is_full() || assignments_.size() * sizeof(Assignment) > tuning::kMostBytesOfDecisionForest)
    *this = Memo(*net_);
  trail_.clear();
}

bool Memo::evaluate(GuardId guard, std::span<const Value> values) {
  make_room();
  const bool result = net_->source().holds(guard, values, trail_);
  if (index(guard) >= guards_.size()) guards_.resize(index(guard) + 1);
  forest_.add(guards_[guard], trail_, net_->variables, values, result ? 1 : 0);
  return result;
}

data::DecisionForest::Result Memo::evaluate(const Firing& firing, std::span<const Value> values) {
  make_room();
  append(assignments_, net_->source().assignments(firing, values, trail_));
  const auto list = static_cast<data::DecisionForest::Result>(starts_.size() - 1);
  starts_.push_back(static_cast<std::uint32_t>(assignments_.size()));
  forest_.add(tree_of(firing), trail_, net_->variables, values, list);
  return list;
}

}  // namespace causeq::net
