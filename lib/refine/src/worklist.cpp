#include "worklist.hpp"

#include <bit>
#include <cassert>

#include "causeq/base/tuning.hpp"

namespace causeq {

Worklist::Worklist(WorkingPartition& partition)
    : partition_(partition),
      predecessors_(partition.predecessors()),
      members_(partition.blocks.size(), partition.budget),
      states_(partition.blocks.size(), partition.budget),
      blocks_(partition.blocks.size(), partition.budget) {
  std::uint32_t end = 0;
  for (std::size_t block = 0; block < partition.block_count; ++block) {
    end += partition.sizes[block];
    blocks_[block] = {.begin = end};
  }
  for (std::size_t state = members_.size(); state-- > 0;) {
    const std::uint32_t position = --blocks_[index(partition.blocks[state])].begin;
    members_[position] = id_at<StateId>(state);
    states_[state] = {.position = position};
    count_inert_edges(id_at<StateId>(state));
    if (state % kGrain == 0) partition.budget.poll();
  }
}

void Worklist::mark(StateId state) {
  const BlockId id = partition_.block(state);
  if (partition_.sizes[index(id)] == 1) return;
  Block& block = blocks_[index(id)];
  add_dirty(state, block);
  const unsigned queue = std::bit_width(block.cost);
  if (queue == block.queue) return;
  if (block.queue != 0) dequeue(id);
  enqueue(id, queue);
}

void Worklist::add_dirty(StateId state, Block& block) {
  if (states_[index(state)].position < block.begin + block.dirty) return;
  place(state, block.begin + block.dirty++);
  block.cost = std::min<std::uint64_t>(block.cost + partition_.graph.row(state).size() + 1, UINT32_MAX);
  ++dirty_count_;
}

void Worklist::enqueue(BlockId id, unsigned queue) {
  Block& block = blocks_[index(id)];
  block.queue = queue;
  block.previous = std::exchange(queues_[queue].last, id);
  block.next = kNo<BlockId>;
  (block.previous == kNo<BlockId> ? queues_[queue].first : blocks_[index(block.previous)].next) = id;
  busy_queues_ |= std::uint64_t{1} << queue;
}

void Worklist::dequeue(BlockId id) {
  const Block& block = blocks_[index(id)];
  Queue& queue = queues_[block.queue];
  (block.previous == kNo<BlockId> ? queue.first : blocks_[index(block.previous)].next) = block.next;
  (block.next == kNo<BlockId> ? queue.last : blocks_[index(block.next)].previous) = block.previous;
  if (queue.first == kNo<BlockId>) busy_queues_ ^= std::uint64_t{1} << block.queue;
}

bool Worklist::run(std::size_t patience) {
  for (std::size_t least = dirty_count_; busy_queues_ != 0; least = std::min(least, dirty_count_)) {
    if (dirty_count_ > least && dirty_count_ - least >= patience) return false;
    split(queues_[std::countr_zero(busy_queues_)].first);
  }
  return true;
}

std::vector<StateId> Worklist::dirty_states() const {
  std::vector<StateId> dirty;
  for (const Block& block : std::span(blocks_.data(), partition_.block_count)) {
    dirty.insert(dirty.end(), members_.begin() + block.begin, members_.begin() + block.begin + block.dirty);
  }
  return dirty;
}

void Worklist::split(BlockId id) {
  const Block& block = blocks_[index(id)];
  assert(0 < block.dirty && block.dirty <= partition_.sizes[index(id)] && block.dirty <= dirty_count_);
  const unsigned level = std::max(tuning::kLeastSplitCostLog2, block.queue);
  dequeue(id);
  give_up_at_ = busy_queues_ == 0 ? SIZE_MAX : work_ + (std::uint64_t{2} << level);
  taken_.clear();
  unsettled_.clear();
  for (const StateId state : members(id, block.dirty)) {
    if (states_[index(state)].inert == 0) taken_.push_back(state);
  }
  // If all bottom states are dirty then so is the whole block, since every state reaches one.
  assert(taken_.size() <= block.bottoms);
  const auto clean_bottoms = static_cast<std::uint32_t>(block.bottoms - taken_.size());
  const bool has_clean_part = partition_.branching && clean_bottoms != 0;
  if (!(has_clean_part ? take_inert_ancestors(id) : take_groups(id))) return enqueue(id, level + 1);
  const std::uint32_t bottoms_left = has_clean_part ? clean_bottoms : clean_bottoms + unsettled_.size();
  if (bottoms_left == 0 && taken_.size() != partition_.sizes[index(id)]) throw SilentCycle{};

  const std::size_t first_part = partition_.block_count;
  dirty_count_ -= block.dirty;
  separate(id, bottoms_left);
  for (const StateId state : unsettled_) mark(state);
  for (std::size_t part = first_part; part < partition_.block_count; ++part) mark_predecessors(id_at<BlockId>(part));
}

/// Takes all that is dirty as one group, to be split further when its turn comes. Returns false if it gave up.
bool Worklist::take_inert_ancestors(BlockId id) {
  Block& block = blocks_[index(id)];
  for (std::uint32_t i = 0; i < block.dirty; ++i) {
    const std::span<const StateId> sources = predecessors_.silent(members_[block.begin + i]);
    spend(sources.size());
    if (work_ > give_up_at_) return false;
    for (const StateId source : sources) {
      if (partition_.block(source) == id) add_dirty(source, block);
    }
  }
  const std::span<const StateId> dirty = members(id, block.dirty);
  taken_.assign(dirty.begin(), dirty.end());
  unsettled_ = taken_;
  for (const StateId state : taken_) states_[index(state)].group = GroupId{0};
  group_sizes_.assign(1, block.dirty);
  return true;
}

/// Groups the dirty bottom states by signature. Another state joins a group if all its inert successors are in it and
/// it can do nothing more. Branching bisimilarity preserves that, so the split is sound. Returns false if it gave up.
bool Worklist::take_groups(BlockId id) {
  signatures_.clear();
  for (const StateId state : taken_) states_[index(state)].group = signatures_.intern(signature_of(state));
  for (std::size_t i = 0; partition_.branching && i < taken_.size(); ++i) {
    const std::span<const StateId> sources = predecessors_.silent(taken_[i]);
    spend(sources.size());
    if (work_ > give_up_at_) {
      for (const StateId done : std::span(taken_).first(i)) {
        for (const StateId source : predecessors_.silent(done)) {
          if (partition_.block(source) == id) ++states_[index(source)].inert;
        }
      }
      return false;
    }
    const GroupId group = states_[index(taken_[i])].group;
    for (const StateId source : sources) {
      if (partition_.block(source) != id || --states_[index(source)].inert != 0) continue;
      states_[index(source)].group = group;
      (joins(signature_of(source), index(group), signatures_[group]) ? taken_ : unsettled_).push_back(source);
    }
  }
  group_sizes_.assign(signatures_.size(), 0);
  for (const StateId state : taken_) ++group_sizes_[index(states_[index(state)].group)];
  return true;
}

Signature Worklist::signature_of(StateId state) {
  const std::size_t edges = partition_.graph.row(state).size();
  spend(edges);
  if (entries_.size() < edges) entries_.resize(std::max<std::size_t>(edges, 16));
  const auto group_of = [this](StateId target) { return index(states_[index(target)].group); };
  return {entries_.data(), write_signature(partition_, state, entries_.data(), group_of)};
}

/// Makes a block of each group and of the rest. The largest of these keeps the old number.
void Worklist::separate(BlockId id, std::uint32_t bottoms_left) {
  Buffer<std::uint32_t>& sizes = partition_.sizes;
  const std::size_t first_part = partition_.block_count;
  const std::uint32_t rest = sizes[index(id)] - taken_.size();
  const std::size_t largest = std::ranges::max_element(group_sizes_) - group_sizes_.begin();
  const bool rest_stays = rest >= group_sizes_[largest];
  // If the largest group keeps the old number, the new one that it would have had goes to the rest, or to the last
  // group if there is no rest.
  const std::size_t last = group_sizes_.size() - 1;
  const auto number_of = [&](std::size_t group) {
    if (!rest_stays && group == largest) return id;
    return id_at<BlockId>(first_part + (rest == 0 && group == last ? largest : group));
  };
  std::uint32_t end = blocks_[index(id)].begin;
  for (std::size_t group = 0; group <= last; ++group) {
    end += sizes[index(number_of(group))] = group_sizes_[group];
    blocks_[index(number_of(group))] = {.begin = end};
  }
  for (const StateId state : taken_) {
    const BlockId part = partition_.block(state) = number_of(index(states_[index(state)].group));
    place(state, --blocks_[index(part)].begin);
  }
  if (rest != 0) {
    const BlockId part = rest_stays ? id : id_at<BlockId>(first_part + largest);
    sizes[index(part)] = rest;
    blocks_[index(part)] = {.begin = end, .bottoms = bottoms_left};
    for (const StateId state : members(part, rest_stays ? 0 : rest)) partition_.block(state) = part;
  }
  partition_.block_count += rest == 0 ? last : last + 1;
  assert(std::all_of(&sizes[0] + first_part, &sizes[0] + partition_.block_count,
                     [&](std::uint32_t size) { return size <= sizes[index(id)]; }) &&
         "the largest part keeps the number");
  for (const StateId state : taken_) count_inert_edges(state);
}

void Worklist::place(StateId state, std::uint32_t position) {
  assert(members_[states_[index(state)].position] == state);
  const StateId displaced = members_[position];
  std::swap(members_[states_[index(state)].position], members_[position]);
  std::swap(states_[index(state)].position, states_[index(displaced)].position);
}

/// Also counts a bottom state for its block.
void Worklist::count_inert_edges(StateId state) {
  const BlockId block = partition_.block(state);
  std::uint32_t inert = 0;
  if (partition_.branching) {
    const auto is_inert = [&](Edge edge) { return edge.target != state && partition_.block(edge.target) == block; };
    inert = std::ranges::count_if(silent_edges(partition_.graph.row(state)), is_inert);
  }
  states_[index(state)].inert = inert;
  if (inert == 0) ++blocks_[index(block)].bottoms;
}

void Worklist::mark_predecessors(BlockId moved) {
  // Marking may reorder the members of this very block, so it works on a copy.
  const std::span<const StateId> states = members(moved, partition_.sizes[index(moved)]);
  taken_.assign(states.begin(), states.end());
  for (const StateId state : taken_) {
    spend(predecessors_.others(state).size());
    for (const StateId source : predecessors_.others(state)) mark(source);
    for (const StateId source : predecessors_.silent(state)) {
      if (partition_.block(source) != moved) mark(source);
    }
  }
}

std::span<StateId> Worklist::members(BlockId block, std::size_t count) {
  return {members_.data() + blocks_[index(block)].begin, count};
}

void Worklist::spend(std::size_t work) {
  work_ += work + 1;
  pacer_.step(work + 1);
}

}  // namespace causeq
