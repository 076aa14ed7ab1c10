#include "rounds.hpp"

namespace causeq {
namespace {

constexpr std::size_t kRange = 4096;
constexpr std::size_t kAhead = 12;
constexpr auto kRelaxed = std::memory_order_relaxed;

std::uint64_t rank(const GroupTable::Group& group, GroupId id) { return std::uint64_t{group.size} << 32 | index(id); }

}  // namespace

Rounds::Rounds(Refinement& refinement)
    : refinement_(refinement),
      groups_(refinement.blocks.size(), refinement.budget),
      table_(refinement.budget),
      dirty_bound_(refinement.blocks.size()) {
  for (unsigned worker = 0; worker < worker_count(); ++worker) {
    workers_.push_back({Signer(refinement, groups_, table_, worker), std::vector<StateId>(kRange), {}});
  }
  for_each_index(refinement.blocks.size(), refinement.budget,
                 [&](std::size_t state) { groups_.set(id_at<StateId>(state), kDirty); });
}

template <class Wanted, class Visit>
void Rounds::for_each_state(Wanted wanted, Visit visit) {
  // The ranges are handed out strictly in order, so that the threads stay side by side and find successors done.
  const std::size_t states = refinement_.blocks.size();
  const std::size_t ranges = (states + kRange - 1) / kRange;
  std::atomic<std::size_t> taken = 0;
  parallel_for(ranges, 1, [&](std::size_t, std::size_t) {
    refinement_.budget.poll();
    Worker& worker = workers_[worker_index()];
    const std::size_t begin = (ranges - 1 - taken.fetch_add(1, kRelaxed)) * kRange;
    const std::size_t end = std::min(states, begin + kRange);
    StateId* const selected = worker.selected.data();
    std::size_t count = 0;
    for (std::size_t i = begin; i < end; ++i) {
      selected[count] = id_at<StateId>(i);
      count += wanted(id_at<StateId>(i)) ? 1 : 0;
    }
    if (count != 0) visit(worker, std::span<const StateId>(selected, count));
  });
}

std::size_t Rounds::split() {
  table_.reset(std::min<std::size_t>(dirty_bound_, refinement_.blocks.size()));
  for_each_state([this](StateId state) { return groups_.get(state) >= kDirty; },
                 [](Worker& worker, std::span<const StateId> states) { worker.signer.sign(states); });

  const std::size_t known = largest_.size();
  first_new_block_ = refinement_.block_count;
  largest_.resize(first_new_block_, refinement_.budget);
  std::fill(largest_.begin() + known, largest_.end(), 0);
  clean_states_move_ = false;
  std::atomic<std::size_t> moving = 0;
  table_.for_each_group([&](std::span<const GroupId> groups) { find_largest(groups); });
  table_.for_each_group([&](std::span<const GroupId> groups) { moving += choose_destinations(groups); });
  return moving;
}

/// Also leaves the number of clean states as the size of each block.
void Rounds::find_largest(std::span<const GroupId> groups) {
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (i + kAhead < groups.size()) {
      const BlockId ahead = table_[groups[i + kAhead]].block;
      __builtin_prefetch(&largest_[index(ahead)], 1);
      __builtin_prefetch(&refinement_.sizes[index(ahead)], 1);
    }
    const GroupTable::Group& group = table_[groups[i]];
    std::atomic_ref(refinement_.sizes[index(group.block)]).fetch_sub(group.size, kRelaxed);
    const std::atomic_ref largest(largest_[index(group.block)]);
    const std::uint64_t own = rank(group, groups[i]);
    std::uint64_t seen = largest.load(kRelaxed);
    while (seen < own && !largest.compare_exchange_weak(seen, own, kRelaxed)) {
    }
  }
}

std::size_t Rounds::choose_destinations(std::span<const GroupId> groups) {
  struct Part {
    GroupTable::Group* group;
    std::uint32_t clean;  ///< if not 0, the group stays and this many clean states move instead
  };
  std::vector<Part> parts;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (i + kAhead < groups.size()) {
      const BlockId ahead = table_[groups[i + kAhead]].block;
      __builtin_prefetch(&largest_[index(ahead)], 1);
      __builtin_prefetch(&refinement_.sizes[index(ahead)], 1);
    }
    GroupTable::Group& group = table_[groups[i]];
    const std::atomic_ref largest(largest_[index(group.block)]);
    std::uint32_t& size = refinement_.sizes[index(group.block)];
    const bool is_largest = largest.load(kRelaxed) == rank(group, groups[i]);
    if (is_largest) largest.store(0, kRelaxed);
    if (!is_largest || group.size <= size) {
      parts.push_back({&group, 0});
    } else if (const std::uint32_t clean = std::exchange(size, group.size); clean != 0) {
      parts.push_back({&group, clean});
    }
  }
  std::size_t block = std::atomic_ref(refinement_.block_count).fetch_add(parts.size(), kRelaxed);
  std::size_t moving = 0;
  for (const Part& part : parts) {
    if (part.clean == 0) {
      part.group->destination = id_at<BlockId>(block);
    } else {
      std::atomic_ref(largest_[index(part.group->block)]).store(block, kRelaxed);
      if (!clean_states_move_.load(kRelaxed)) clean_states_move_ = true;
    }
    moving += refinement_.sizes[block++] = part.clean == 0 ? part.group->size : part.clean;
  }
  return moving;
}

void Rounds::move(GroupId mark) {
  if (clean_states_move_ || mark == kDirty) {
    for_each_state([this](StateId state) { return groups_.get(state) == kClean; },
                   [&](Worker&, std::span<const StateId> states) {
                     for (const StateId state : states) {
                       BlockId& block = refinement_.block(state);
                       const std::uint64_t destination = largest_[index(block)];
                       if (destination >= first_new_block_) block = id_at<BlockId>(destination);
                       groups_.set(state, mark);
                     }
                   });
  }
  for_each_state([this](StateId state) { return groups_.get(state) > kDirty; },
                 [&](Worker&, std::span<const StateId> states) {
                   for (std::size_t i = 0; i < states.size(); ++i) {
                     if (i + kAhead < states.size()) __builtin_prefetch(&table_[groups_.get(states[i + kAhead])]);
                     const GroupTable::Group& group = table_[groups_.get(states[i])];
                     refinement_.block(states[i]) = group.destination;
                     groups_.set(states[i], group.size == 1 ? kAlone : mark);
                   }
                 });
}

void Rounds::move_and_mark_all() {
  move(kDirty);
  dirty_bound_ = refinement_.blocks.size();
}

void Rounds::move_and_mark_affected() {
  move(kClean);
  const Predecessors& predecessors = refinement_.predecessors();
  dirty_bound_ = 0;
  for_each_state([this](StateId state) { return index(refinement_.block(state)) >= first_new_block_; },
                 [&](Worker& worker, std::span<const StateId> moved) {
                   std::size_t marked = 0;
                   for (const StateId state : moved) {
                     for (const StateId source : predecessors.others(state)) marked += mark(source, worker);
                     for (const StateId source : predecessors.silent(state)) {
                       if (refinement_.block(source) != refinement_.block(state)) marked += mark(source, worker);
                     }
                   }
                   dirty_bound_ += marked;
                 });
}

void Rounds::resume(std::span<const StateId> dirty) {
  for_each_index(refinement_.blocks.size(), refinement_.budget, [&](std::size_t state) {
    groups_.set(id_at<StateId>(state), refinement_.sizes[index(refinement_.blocks[state])] == 1 ? kAlone : kClean);
  });
  dirty_bound_ = 0;
  for (const StateId state : dirty) dirty_bound_ += mark(state, workers_.front());
}

/// Marks `state` and all that reach it by inert edges, and counts them. Two threads may both count a state.
inline std::size_t Rounds::mark(StateId state, Worker& worker) {
  if (groups_.get(state) != kClean) return 0;
  groups_.set(state, kDirty);
  if (!refinement_.branching) return 1;
  const Predecessors& predecessors = refinement_.predecessors();
  const BlockId block = refinement_.block(state);
  for (std::size_t marked = 1;; ++marked) {
    for (const StateId source : predecessors.silent(state)) {
      if (groups_.get(source) != kClean || refinement_.block(source) != block) continue;
      groups_.set(source, kDirty);
      worker.unvisited.push_back(source);
    }
    if (worker.unvisited.empty()) return marked;
    state = worker.unvisited.back();
    worker.unvisited.pop_back();
  }
}

}  // namespace causeq
