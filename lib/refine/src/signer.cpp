#include "signer.hpp"

#include <bit>

namespace causeq {
namespace {

constexpr std::size_t kLookups = 32;
constexpr std::size_t kAhead = 8;

bool names_dirty_state(Signature signature) {
  for (const Entry entry : signature) {
    if (entry >= inert_entry(index(kDirty))) return entry == inert_entry(index(kDirty));
  }
  return false;
}

}  // namespace

void Signer::sign(std::span<const StateId> states) {
  const Graph& graph = refinement_.graph;
  for (std::size_t i = states.size(); i-- > 0;) {
    if (i >= kAhead) __builtin_prefetch(graph.row(states[i - kAhead]).data());
    begin(states[i]);
  }
  finish_lookups();
  for (Tally& tally : tallies_) hand_in(tally);
}

inline void Signer::begin(StateId state) {
  GroupId group = groups_.get(state);
  if (group != kDirty) return count(group);
  const Signature signature = signature_of(state);
  if (names_dirty_state(signature)) {
    sign_depth_first(state);
    return count(groups_.get(state));
  }
  group = group_to_join(signature);
  if (group != kNo<GroupId>) {
    groups_.set(state, group);
    return count(group);
  }
  const std::uint64_t hash = GroupTable::hash(refinement_.block(state), signature);
  table_.prefetch_slot(hash);
  lookups_.push_back({state, hash, signature});
  entries_in_use_ += signature.size();
  if (lookups_.size() == kLookups) finish_lookups();
}

void Signer::finish_lookups() {
  for (const Lookup& lookup : lookups_) table_.prefetch_group(lookup.hash);
  for (const Lookup& lookup : lookups_) {
    const GroupId group = table_.intern(refinement_.block(lookup.state), lookup.signature, lookup.hash, worker_);
    groups_.set(lookup.state, group);
    count(group);
  }
  lookups_.clear();
  entries_in_use_ = 0;
}

void Signer::sign_depth_first(StateId root) {
  stack_.push_back({root, 0}, refinement_.budget);
  for (std::size_t steps = 1; !stack_.empty(); ++steps) {
    if (steps % kGrain == 0) refinement_.budget.poll();
    Frame& frame = stack_[stack_.size() - 1];
    const StateId next = next_dirty_successor(frame);
    if (next != kNo<StateId>) {
      // On a cycle the stack repeats itself. Brent's test sees that without marks, which threads could not share.
      if (next == stack_[std::bit_floor(stack_.size()) - 1].state) throw SilentCycle{};
      stack_.push_back({next, 0}, refinement_.budget);
      continue;
    }
    const Signature signature = signature_of(frame.state);
    const BlockId block = refinement_.block(frame.state);
    GroupId group = group_to_join(signature);
    if (group == kNo<GroupId>) group = table_.intern(block, signature, GroupTable::hash(block, signature), worker_);
    groups_.set(frame.state, group);
    stack_.resize(stack_.size() - 1, refinement_.budget);
  }
}

inline StateId Signer::next_dirty_successor(Frame& frame) {
  const std::span<const Edge> row = refinement_.graph.row(frame.state);
  while (frame.edge < row.size() && row[frame.edge].label == kTau) {
    const StateId target = row[frame.edge++].target;
    if (groups_.get(target) == kDirty && target != frame.state &&
        refinement_.block(target) == refinement_.block(frame.state)) {
      return target;
    }
  }
  return kNo<StateId>;
}

inline Signature Signer::signature_of(StateId state) {
  constexpr std::size_t kLeastRoom = 4096;
  const std::size_t edges = refinement_.graph.row(state).size();
  if (entries_in_use_ + edges > entries_.size()) {
    finish_lookups();
    entries_.resize(std::max({kLeastRoom, edges, entries_.size()}), refinement_.budget);
  }
  Entry* const out = entries_.data() + entries_in_use_;
  return {out, write_signature(refinement_, state, out, [this](StateId target) { return index(groups_.get(target)); })};
}

inline GroupId Signer::group_to_join(Signature signature) {
  for (const Entry entry : signature) {
    if (!is_inert(entry)) break;
    const auto group = id_at<GroupId>(entry);
    if (group == kClean) continue;
    if (signature.size() == 1 || joins(signature, index(group), table_[group].signature())) return group;
  }
  return kNo<GroupId>;
}

inline void Signer::count(GroupId group) {
  Tally& tally = tallies_[index(group) * 0x9e3779b9U >> 24];
  if (tally.group != group) {
    hand_in(tally);
    tally.group = group;
  }
  ++tally.count;
}

inline void Signer::hand_in(Tally& tally) {
  if (tally.count == 0) return;
  std::atomic_ref(table_[tally.group].size).fetch_add(std::exchange(tally.count, 0), std::memory_order_relaxed);
}

}  // namespace causeq
