#include "causeq/refine/approximants.hpp"

#include <cassert>

#include "causeq/base/containers.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {
namespace {

std::uint64_t move_key(LabelId label, BlockId block) { return std::uint64_t{index(label)} << 32 | index(block); }

}  // namespace

Approximants::Approximants(const Graph& graph, Abstraction abstraction, const std::optional<Splits>& kept,
                           Budget& budget)
    : graph_(graph),
      branching_(is_branching(abstraction)),
      divergence_(observes_divergence(abstraction)),
      budget_(budget),
      closure_(graph),
      splits_(kept ? kept->copy(budget) : Splits::none(graph.state_count(), budget)),
      is_dirty_(graph.state_count(), true) {
  assert(splits_.blocks.size() == graph.state_count());
}

std::vector<StateId> Approximants::region(StateId state, std::uint32_t level) {
  std::vector<StateId> states{state};
  const BlockId home = block(state, level);
  if (!branching_) return states;
  EdgePacer pacer(budget_);
  closure_.close(states, [&](StateId other) {
    pacer.step();
    return block(other, level) == home;
  });
  return states;
}

void Approximants::prepare() {
  const std::size_t states = graph_.state_count();
  backward_ = reversed(graph_, budget_);
  splitter_.emplace(splits_, budget_);
  budget_.claim(states * 2 * sizeof(StateId));
  signatures_.resize(splits_.births.size(), UINT64_MAX);
  set_of_.resize(branching_ ? states : 0);
  for (std::size_t i = 0; i < states; ++i) dirty_.push_back(id_at<StateId>(i));
  if (branching_) heights_ = strong_components(graph_, Edges::kSilent, budget_);
  if (branching_ && heights_.count != states) throw InternalError("a quotient has a silent cycle");
}

bool Approximants::refine() {
  if (!splitter_) prepare();
  sign_dirty();
  ++splits_.top;
  splitter_->split(changed_, [&](BlockId part, std::optional<Signature> signature) {
    // The rest of a block comes first, while the block still has its old signature.
    const bool is_new = index(part) == signatures_.size();
    const Signature own = signature ? *signature : signatures_[is_new ? splits_.births[index(part)].parent : part];
    (is_new ? signatures_.emplace_back() : signatures_[part]) = own;
  });
  const std::vector<StateId> moved = splitter_->take_moved();
  mark_dirty(moved);
  return !moved.empty();
}

Approximants::Signature Approximants::sign(StateId state, std::vector<std::uint64_t>& moves) {
  const BlockId home = splits_.block(state);
  moves.clear();
  for (const Edge edge : graph_.row(state)) {
    const BlockId target = splits_.block(edge.target);
    if (!branching_ || edge.label != kTau || target != home) {
      moves.push_back(move_key(edge.label, target));
    } else if (edge.target != state) {
      append(moves, sets_[is_unsettled(edge.target) ? set_of_[edge.target] : id_at<SetId>(signatures_[home])]);
    } else if (divergence_) {
      moves.push_back(move_key(kDivergence, BlockId{}));
    }
  }
  make_set(moves);
  if (!branching_) return SequenceHash{}(moves);
  const auto [set, added] = sets_.insert(moves);
  if (added && moves.size() > entries_left_) throw TooLarge{};
  entries_left_ -= added ? moves.size() : 0;
  return index(set_of_[state] = set);
}

/// Leaves in `changed_` the dirty states that are not alone in their blocks, and no longer have their signatures.
void Approximants::sign_dirty() {
  EdgePacer sorting(budget_);
  std::ranges::sort(dirty_, {}, [&](StateId state) {
    sorting.step();
    return branching_ ? index(heights_.numbers[index(state)]) : index(state);
  });
  changed_.clear();
  budget_.claim(dirty_.size() * sizeof(Splitter::Keyed));
  for (const StateId state : dirty_) {
    if (splitter_->members(splits_.block(state)).size() > 1) changed_.push_back({0, splits_.block(state), state});
  }
  // A branching signature needs those of its silent successors, so these are made in one go.
  parallel_for(changed_.size(), branching_ ? changed_.size() + 1 : kGrain, [&](std::size_t begin, std::size_t end) {
    EdgePacer pacer(budget_);
    budget_.poll();
    std::vector<std::uint64_t> moves;
    for (Splitter::Keyed& entry : std::span(changed_).subspan(begin, end - begin)) {
      entry.key = sign(entry.state, moves);
      pacer.step(moves.size() + graph_.row(entry.state).size());
    }
  });
  std::erase_if(changed_, [&](const Splitter::Keyed& entry) { return entry.key == signatures_[entry.block]; });
}

void Approximants::mark_dirty(const std::vector<StateId>& moved) {
  for (const StateId state : dirty_) is_dirty_[index(state)] = false;
  dirty_.clear();
  EdgePacer pacer(budget_);
  const auto mark = [&](StateId state) {
    pacer.step();
    if (is_unsettled(state)) return;
    is_dirty_[index(state)] = true;
    dirty_.push_back(state);
  };
  for (const StateId state : moved) {
    if (branching_) mark(state);
    for (const Edge edge : backward_.row(state)) mark(edge.target);
  }
  for (std::size_t i = 0; branching_ && i < dirty_.size(); ++i) {
    const StateId state = dirty_[i];
    for (const Edge edge : silent_edges(backward_.row(state))) {
      if (splits_.block(edge.target) == splits_.block(state)) mark(edge.target);
    }
  }
}

}  // namespace causeq
