#include "signer.hpp"

#include <bit>

namespace causeq {
namespace {

constexpr std::size_t kAhead = 12;

bool names_dirty_state(Signature signature) {
  for (const Entry entry : signature) {
    if (entry >= inert_entry(index(kDirty))) return entry == inert_entry(index(kDirty));
  }
  return false;
}

}  // namespace

std::size_t Signer::sign(std::span<StateId> states, Pass pass) {
  std::span<const StateId> due = partition_.branching && !pass.is_last ? due_in(pass, states) : states;
  for (; !due.empty(); due = due.first(due.size() - std::min(kBatch, due.size()))) sign_last_batch(due, pass);
  // A state is counted here and not where it gets its group, which may happen twice.
  std::size_t left = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const GroupId group = groups_.get(states[i]);
    if (group == kDirty) {
      std::swap(states[left++], states[i]);
    } else {
      count(group);
    }
  }
  return left;
}

inline std::span<const StateId> Signer::due_in(Pass pass, std::span<const StateId> states) {
  due_.resize(states.size());
  std::size_t count = 0;
  for (const StateId state : states) {
    due_[count] = state;
    count += pass_of(state).load(std::memory_order_relaxed) <= pass.number ? 1 : 0;
  }
  return {due_.data(), count};
}

void Signer::finish() {
  for (Tally& tally : tallies_) hand_in(tally);
}

/// Takes the last `kBatch` of `states`, and fetches the rows of those before them.
inline void Signer::sign_last_batch(std::span<const StateId> states, Pass pass) {
  const Graph& graph = partition_.graph;
  const auto ahead = [&](std::size_t i, std::size_t distance) { return states[i - std::min(i, distance)]; };
  std::array<SignedState, kBatch> storage;
  std::size_t size = 0;
  for (std::size_t i = states.size(); i-- > states.size() - std::min(kBatch, states.size());) {
    __builtin_prefetch(&graph.offsets[index(ahead(i, 3 * kAhead))]);
    const std::span<const Edge> later = graph.row(ahead(i, kAhead));
    __builtin_prefetch(later.data());
    __builtin_prefetch(later.data() + later.size());
    if (groups_.get(states[i]) != kDirty) continue;
    if (graph.row(states[i]).size() > kLongestShortRow) {
      sign_depth_first(states[i], pass);
      continue;
    }
    storage[size].state = states[i];
    sign_short(partition_, groups_, storage[size], &batch_entries_[size * kLongestShortRow]);
    ++size;
  }
  std::span batch(storage.data(), size);
  if (partition_.branching) batch = batch.first(settle_without_table(batch, pass));
  for (const SignedState& one : batch) table_.prefetch_slot(one.hash);
  for (const SignedState& one : batch) table_.prefetch_group(one.hash);
  for (const SignedState& one : batch) groups_.set(one.state, intern(one));
}

/// Deals with the states that must wait for a successor or can join one. Moves the others to the front and counts them.
inline std::size_t Signer::settle_without_table(std::span<SignedState> batch, Pass pass) {
  for (const SignedState& one : batch) {
    const Entry first = one.signature.empty() ? kDiverges : one.signature.front();
    if (first >= kFirstGroup && is_inert(first)) __builtin_prefetch(&table_[id_at<GroupId>(first)]);
  }
  std::size_t left = 0;
  for (const SignedState& one : batch) {
    if (names_dirty_state(one.signature)) {
      sign_depth_first(one.state, pass);
    } else if (const GroupId group = group_to_join(one.signature); group != kNo<GroupId>) {
      groups_.set(one.state, group);
    } else {
      batch[left++] = one;
    }
  }
  return left;
}

inline GroupId Signer::intern(const SignedState& one) {
  return table_.intern(partition_.block(one.state), one.signature, one.hash, worker_);
}

void Signer::sign_depth_first(StateId root, Pass pass) {
  Budget& budget = partition_.budget;
  stack_.clear();
  stack_.push_back({root, 0}, budget);
  for (std::size_t steps = 1; !stack_.empty(); ++steps) {
    if (steps % kGrain == 0) budget.poll();
    Frame& frame = stack_[stack_.size() - 1];
    const StateId next = next_dirty_successor(frame);
    if (next == kNo<StateId>) {
      SignedState one{.state = frame.state};
      search_entries_.resize(std::max(search_entries_.size(), partition_.graph.row(one.state).size()), budget);
      sign_one(partition_, groups_, one, search_entries_.data());
      GroupId group = group_to_join(one.signature);
      if (group == kNo<GroupId>) group = intern(one);
      groups_.set(one.state, group);
      stack_.resize(stack_.size() - 1, budget);
    } else if (!pass.is_last && (next < frame.state || pass_of(next).load(std::memory_order_relaxed) > pass.number)) {
      for (const Frame& waiting : stack_) pass_of(waiting.state).store(pass.number + 1, std::memory_order_relaxed);
      stack_.clear();
    } else {
      // On a cycle the stack repeats itself. Brent's test sees that without marks, which threads could not share.
      if (next == stack_[std::bit_floor(stack_.size()) - 1].state) throw SilentCycle{};
      stack_.push_back({next, 0}, budget);
    }
  }
}

inline StateId Signer::next_dirty_successor(Frame& frame) const {
  const std::span<const Edge> row = partition_.graph.row(frame.state);
  while (partition_.branching && frame.edge < row.size() && row[frame.edge].label == kTau) {
    const StateId target = row[frame.edge++].target;
    if (groups_.get(target) == kDirty && target != frame.state &&
        partition_.block(target) == partition_.block(frame.state)) {
      return target;
    }
  }
  return kNo<StateId>;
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
  Tally& tally = tallies_[index(group) * 0x9e3779b9U >> 21];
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
