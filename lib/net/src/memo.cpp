#include "causeq/net/memo.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/net.hpp"

namespace causeq::net {

/// A search seldom comes back to values that it has left behind, so it is enough to forget everything now and then.
void Memo::make_room() {
  trail_.clear();
  if (!forest_.is_full() && assignments_.size() * sizeof(Assignment) <= tuning::kMostBytesOfDecisionForest) return;
  Memo blank(*net_);
  blank.first_bundles_ = std::move(first_bundles_);
  blank.bundles_ = std::move(bundles_);
  for (Bundle& bundle : blank.bundles_) bundle.tree = Tree::kEmpty;
  *this = std::move(blank);
}

std::uint32_t Memo::add_bundles(std::span<const Move> moves) {
  constexpr std::uint32_t kMostMoves = 31;
  const auto valuations_of = [&](const std::vector<VariableId>& variables) {
    std::uint64_t count = 1;
    for (const VariableId variable : variables)
      count = data::times(count, net_->variables[index(variable)].type.size());
    return count;
  };
  const auto first = static_cast<std::uint32_t>(bundles_.size());
  bundles_.emplace_back();
  std::vector<VariableId> read;  // by the last bundle
  for (const Move& move : moves) {
    const bool is_simple =
        move.inputs.size() == 1 && move.inputs.front().weight == 1 && !move.context && move.flag == kNo<PlaceId>;
    std::vector<VariableId> own;
    if (is_simple && move.data && move.data->guard != kTrue) own = net_->source().variables_of(move.data->guard);
    make_set(own);
    std::vector<VariableId> both;
    std::ranges::set_union(read, own, std::back_inserter(both));
    const bool fits =
        read.empty() || own.empty() || read == own || valuations_of(both) <= tuning::kMostValuationsOfBundle;
    if (!fits || bundles_.back().size == kMostMoves) bundles_.emplace_back();
    read = std::move(bundles_.back().size == 0 ? own : both);
    bundles_.back().simple |= Result{is_simple} << bundles_.back().size++;
  }
  if (index(moves.front().id) >= first_bundles_.size()) first_bundles_.resize(index(moves.front().id) + 1);
  return first_bundles_[moves.front().id] = first;
}

Memo::Result Memo::evaluate(std::uint32_t bundle, std::span<const Move> moves, std::span<const Value> values) {
  make_room();
  auto& [tree, size, simple] = bundles_[bundle];
  Result result = 0;
  for (std::uint32_t at = 0; at < size; ++at) {
    const GuardId guard = (simple >> at & 1) != 0 && moves[at].data ? moves[at].data->guard : kTrue;
    if (guard == kTrue || net_->source().holds(guard, values, trail_)) result |= Result{1} << at;
  }
  forest_.add(tree, trail_, net_->variables, values, result);
  return result;
}

bool Memo::evaluate(GuardId guard, std::span<const Value> values) {
  make_room();
  const bool result = net_->source().holds(guard, values, trail_);
  if (index(guard) >= guards_.size()) guards_.resize(index(guard) + 1);
  forest_.add(guards_[guard], trail_, net_->variables, values, result ? 1 : 0);
  return result;
}

Memo::Result Memo::evaluate(const Firing& firing, std::span<const Value> values) {
  make_room();
  append(assignments_, net_->source().assignments(firing, values, trail_));
  const auto list = static_cast<Result>(starts_.size() - 1);
  starts_.push_back(static_cast<std::uint32_t>(assignments_.size()));
  forest_.add(tree_of(firing), trail_, net_->variables, values, list);
  return list;
}

}  // namespace causeq::net
