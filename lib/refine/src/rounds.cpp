#include "rounds.hpp"

#include <cassert>

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

constexpr std::size_t kLookAhead = 12;

std::uint64_t size_and_id(const GroupTable::Group& group, GroupId id) {
  return std::uint64_t{group.size} << 32 | index(id);
}

}  // namespace

Rounds::Rounds(WorkingPartition& partition)
    : partition_(partition),
      group_storage_(filled(partition.blocks.size(), kDirty, partition.budget)),
      groups_(group_storage_.data()),
      passes_(partition.branching ? partition.blocks.size() : 0, 0, partition.budget),
      table_(partition.budget) {
  const std::size_t states = partition.blocks.size();
  for (unsigned worker = 0; worker < worker_count(); ++worker) {
    workers_.push_back({Signer(partition, groups_, passes_.data(), table_, worker), {}});
  }
  for (std::size_t begin = 0; begin < states; begin += tuning::kItemsPerRoundTask) {
    ranges_.push_back({begin, std::min(states, begin + tuning::kItemsPerRoundTask)});
  }
  lists_.resize(states, partition.budget);
}

std::size_t Rounds::sum_over_ranges(FunctionRef<std::size_t(Range&)> visit) {
  // The ranges are handed out strictly in order, so that the threads work on neighbouring states, and silent successors
  // are mostly signed already.
  std::atomic<std::size_t> taken = 0;
  std::atomic<std::size_t> sum = 0;
  parallel_for(std::min<std::size_t>(worker_count(), ranges_.size()), 1, [&](std::size_t, std::size_t) {
    std::size_t own = 0;
    for (std::size_t turn = 0; (turn = taken.fetch_add(1, std::memory_order_relaxed)) < ranges_.size();) {
      partition_.budget.poll();
      own += visit(ranges_[ranges_.size() - 1 - turn]);
    }
    sum += own;
  });
  return sum;
}

std::size_t Rounds::list_dirty(Range& range) {
  StateId* const list = lists_.data() + range.begin;
  const GroupId* const groups = group_storage_.data();
  std::size_t count = 0;
  for (std::size_t state = range.begin, end = range.end; state < end; ++state) {
    list[count] = id_at<StateId>(state);
    count += groups[state] == kDirty ? 1 : 0;
  }
  range.listed = {list, count};
  return range.waiting = count;
}

/// Returns how many states are left for later passes.
std::size_t Rounds::run_pass(Pass pass) {
  const auto sign = [&](Range& range) {
    const std::span<StateId> states = range.listed.first(range.waiting);
    return range.waiting = workers_[worker_index()].signer.sign(states, pass);
  };
  while (true) {
    try {
      return sum_over_ranges(sign);
    } catch (const GroupTable::Full&) {
      table_.grow();
    }
  }
}

/// When the passes gain little, as on a cycle or a chain that is numbered backwards, a last one searches to any depth.
void Rounds::sign_all(std::size_t dirty) {
  for (Pass pass; dirty != 0; ++pass.number) {
    const std::size_t left = run_pass(pass);
    pass.is_last =
        pass.number + 1 == tuning::kMostSignaturePasses || dirty - left < dirty / tuning::kLeastPassProgressDivisor;
    dirty = left;
  }
  for (Worker& worker : workers_) worker.signer.finish();
}

std::size_t Rounds::split() {
  const std::size_t dirty = sum_over_ranges([this](Range& range) { return list_dirty(range); });
  table_.reset(dirty);
  sign_all(dirty);

  const std::size_t known = largest_.size();
  first_new_block_ = partition_.block_count;
  largest_.resize(first_new_block_, partition_.budget);
  std::fill(largest_.begin() + known, largest_.end(), 0);
  clean_states_move_ = false;
  std::atomic<std::size_t> moving = 0;
  table_.for_each_group([&](std::span<const GroupId> groups) { find_largest(groups); });
  table_.for_each_group([&](std::span<const GroupId> groups) { moving += choose_destinations(groups); });
  return moving;
}

// GCC takes a function that only prefetches for one without effect, and drops the call unless it is inlined first.
[[gnu::always_inline]] inline void Rounds::prefetch_block_of(GroupId group) {
  const BlockId block = table_[group].block;
  __builtin_prefetch(&largest_[index(block)], 1);
  __builtin_prefetch(&partition_.sizes[index(block)], 1);
}

/// Also leaves the number of clean states as the size of each block.
void Rounds::find_largest(std::span<const GroupId> groups) {
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (i + kLookAhead < groups.size()) prefetch_block_of(groups[i + kLookAhead]);
    const GroupTable::Group& group = table_[groups[i]];
    std::atomic_ref(partition_.sizes[index(group.block)]).fetch_sub(group.size, std::memory_order_relaxed);
    const std::atomic_ref largest(largest_[index(group.block)]);
    const std::uint64_t own = size_and_id(group, groups[i]);
    std::uint64_t seen = largest.load(std::memory_order_relaxed);
    while (seen < own && !largest.compare_exchange_weak(seen, own, std::memory_order_relaxed)) {
    }
  }
}

/// Returns how many states will move.
std::size_t Rounds::choose_destinations(std::span<const GroupId> groups) {
  struct Part {
    GroupTable::Group* group;
    std::uint32_t clean;  ///< if not 0, the group stays and this many clean states move instead
  };
  std::vector<Part> parts;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (i + kLookAhead < groups.size()) prefetch_block_of(groups[i + kLookAhead]);
    GroupTable::Group& group = table_[groups[i]];
    const std::atomic_ref largest(largest_[index(group.block)]);
    std::uint32_t& size = partition_.sizes[index(group.block)];
    const bool is_largest = largest.load(std::memory_order_relaxed) == size_and_id(group, groups[i]);
    if (is_largest) largest.store(0, std::memory_order_relaxed);
    if (!is_largest || group.size <= size) {
      parts.push_back({&group, 0});
    } else if (const std::uint32_t clean = std::exchange(size, group.size); clean != 0) {
      parts.push_back({&group, clean});
    }
  }
  std::size_t block = std::atomic_ref(partition_.block_count).fetch_add(parts.size(), std::memory_order_relaxed);
  std::size_t moving = 0;
  for (const Part& part : parts) {
    if (part.clean == 0) {
      part.group->destination = id_at<BlockId>(block);
    } else {
      std::atomic_ref(largest_[index(part.group->block)]).store(block, std::memory_order_relaxed);
      if (!clean_states_move_.load(std::memory_order_relaxed)) clean_states_move_ = true;
    }
    if (partition_.births != nullptr) partition_.births[block].parent = part.group->block;
    moving += partition_.sizes[block++] = part.clean == 0 ? part.group->size : part.clean;
  }
  return moving;
}

/// Leaves the states that have moved as the list of `range`, and gives `mark` to all that are not alone.
void Rounds::move(Range& range, GroupId mark) {
  BlockId* const blocks = partition_.blocks.data();
  GroupId* const groups = group_storage_.data();
  const std::size_t first_new = first_new_block_;
  std::array<StateId, tuning::kItemsPerRoundTask> moved;
  std::size_t count = 0;
  if (range.listed.size() != range.end - range.begin && (clean_states_move_ || mark != kClean)) {
    const std::uint64_t* const destinations = largest_.data();
    for (std::size_t state = range.begin, end = range.end; state < end; ++state) {
      const bool clean = groups[state] == kClean;
      groups[state] = clean ? mark : groups[state];
      // 0 for a state that is not clean, without a branch and without a miss in the table.
      const std::uint64_t destination = destinations[index(blocks[state]) * std::size_t{clean}] * std::size_t{clean};
      if (destination < first_new) continue;
      blocks[state] = id_at<BlockId>(destination);
      moved[count++] = id_at<StateId>(state);
    }
  }
  const std::span<const StateId> dirty = range.listed;
  for (std::size_t i = 0; i < dirty.size(); ++i) {
    if (i + kLookAhead < dirty.size()) __builtin_prefetch(&table_[groups[index(dirty[i + kLookAhead])]]);
    const StateId state = dirty[i];
    const GroupTable::Group group = table_[groups[index(state)]];
    assert(group.block == blocks[index(state)] && "a group lies within one block");
    assert((group.destination == group.block || index(group.destination) >= first_new) && "blocks never merge");
    blocks[index(state)] = group.destination;
    groups[index(state)] = group.size == 1 ? kAlone : mark;
    moved[count] = state;
    count += group.destination != group.block ? 1 : 0;
  }
  range.listed = {range.listed.data(), count};
  std::copy_n(moved.begin(), count, range.listed.begin());
}

void Rounds::move_all(GroupId mark) {
  sum_over_ranges([&](Range& range) {
    move(range, mark);
    return range.listed.size();
  });
}

void Rounds::move_and_mark_all() { move_all(kDirty); }

void Rounds::move_and_mark_affected() {
  move_all(kClean);
  const Predecessors& predecessors = partition_.predecessors();
  sum_over_ranges([&](Range& range) {
    Worker& worker = workers_[worker_index()];
    const std::span<const StateId> moved = range.listed;
    for (std::size_t i = 0; i < moved.size(); ++i) {
      if (i + 2 * kLookAhead < moved.size()) predecessors.prefetch(moved[i + 2 * kLookAhead]);
      if (i + kLookAhead < moved.size()) __builtin_prefetch(predecessors.others(moved[i + kLookAhead]).data());
      for (const StateId source : predecessors.others(moved[i])) mark(source, worker);
      for (const StateId source : predecessors.silent(moved[i])) {
        if (partition_.block(source) != partition_.block(moved[i])) mark(source, worker);
      }
    }
    return moved.size();
  });
}

void Rounds::resume(std::span<const StateId> dirty) {
  for_each_index(partition_.blocks.size(), partition_.budget, [&](std::size_t state) {
    group_storage_[state] = partition_.sizes[index(partition_.blocks[state])] == 1 ? kAlone : kClean;
  });
  for (const StateId state : dirty) mark(state, workers_.front());
}

/// Marks `state` and all that reach it by inert edges.
inline void Rounds::mark(StateId state, Worker& worker) {
  const GroupId old = groups_.get(state);
  groups_.set(state, old == kAlone ? kAlone : kDirty);
  if (!partition_.branching || old != kClean) return;
  const Predecessors& predecessors = partition_.predecessors();
  const BlockId block = partition_.block(state);
  for (std::size_t steps = 1;; ++steps) {
    if (steps % kGrain == 0) partition_.budget.poll();
    for (const StateId source : predecessors.silent(state)) {
      if (groups_.get(source) != kClean || partition_.block(source) != block) continue;
      groups_.set(source, kDirty);
      worker.unvisited.push_back(source);
    }
    if (worker.unvisited.empty()) return;
    state = worker.unvisited.back();
    worker.unvisited.pop_back();
  }
}

}  // namespace causeq
