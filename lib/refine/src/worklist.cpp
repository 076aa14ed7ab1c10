#include "worklist.hpp"

#include <bit>

namespace causeq {
namespace {

/// The block of the dirty states that no layer has taken yet.
constexpr BlockId kUnpeeled = kNo<BlockId>;

}  // namespace

Worklist::Worklist(Refinement& refinement)
    : refinement_(refinement),
      predecessors_(refinement.predecessors()),
      members_(refinement.blocks.size(), refinement.budget),
      states_(refinement.blocks.size(), refinement.budget),
      blocks_(refinement.blocks.size(), refinement.budget) {
  queues_.fill(kNo<BlockId>);
  std::uint32_t end = 0;
  for (std::size_t block = 0; block < refinement.block_count; ++block) {
    end += refinement.sizes[block];
    blocks_[block] = {.begin = end};
  }
  for (std::size_t state = members_.size(); state-- > 0;) {
    const std::uint32_t position = --blocks_[index(refinement.blocks[state])].begin;
    members_[position] = id_at<StateId>(state);
    states_[state] = {.position = position};
  }
}

void Worklist::mark(StateId state) {
  const BlockId id = refinement_.block(state);
  if (refinement_.sizes[index(id)] == 1) return;
  Block& block = blocks_[index(id)];
  const std::uint32_t first_clean = block.begin + block.dirty;
  const std::uint32_t position = states_[index(state)].position;
  if (position < first_clean) return;
  const StateId displaced = members_[first_clean];
  std::swap(members_[position], members_[first_clean]);
  std::swap(states_[index(state)].position, states_[index(displaced)].position);
  block.edges = std::min<std::uint64_t>(block.edges + refinement_.graph.row(state).size(), UINT32_MAX);
  ++dirty_count_;
  if (block.dirty++ == 0) enqueue(id);
}

unsigned Worklist::cost_class(const Block& block) {
  return std::bit_width(std::uint64_t{block.edges} + block.inherited);
}

void Worklist::enqueue(BlockId block) {
  const unsigned queue = cost_class(blocks_[index(block)]);
  blocks_[index(block)].next = std::exchange(queues_[queue], block);
  busy_queues_ |= std::uint64_t{1} << queue;
}

/// A block may have become dearer while it waited. It then goes to the queue where it now belongs.
BlockId Worklist::dequeue() {
  while (true) {
    const auto queue = static_cast<unsigned>(std::countr_zero(busy_queues_));
    const BlockId block = queues_[queue];
    queues_[queue] = blocks_[index(block)].next;
    if (queues_[queue] == kNo<BlockId>) busy_queues_ &= busy_queues_ - 1;
    if (cost_class(blocks_[index(block)]) == queue) return block;
    enqueue(block);
  }
}

bool Worklist::run(std::size_t patience) {
  for (std::size_t least = dirty_count_; busy_queues_ != 0; least = std::min(least, dirty_count_)) {
    if (dirty_count_ > least && dirty_count_ - least >= patience) return false;
    split(dequeue());
  }
  return true;
}

std::vector<StateId> Worklist::dirty_states() const {
  std::vector<StateId> dirty;
  for (const Block& block : std::span(blocks_.data(), refinement_.block_count)) {
    dirty.insert(dirty.end(), members_.begin() + block.begin, members_.begin() + block.begin + block.dirty);
  }
  return dirty;
}

void Worklist::split(BlockId block) {
  if (refinement_.branching) mark_inert_ancestors(block);
  const std::uint32_t dirty = blocks_[index(block)].dirty;
  for (const StateId state : members(block, dirty)) {
    refinement_.block(state) = kUnpeeled;
    if (states_[index(state)].waiting == 0) bottom_.push_back(state);
  }
  peeled_.clear();
  part_sizes_.clear();
  while (!bottom_.empty()) peel_layer();
  if (peeled_.size() != dirty) throw SilentCycle{};

  const std::size_t first_part = refinement_.block_count;
  dirty_count_ -= dirty;
  arrange_parts(block, first_part);
  for (std::size_t part = first_part; part < refinement_.block_count; ++part) mark_predecessors(id_at<BlockId>(part));
}

void Worklist::mark_inert_ancestors(BlockId id) {
  Block& block = blocks_[index(id)];
  const std::uint32_t own_edges = block.edges;
  for (std::uint32_t i = 0; i < block.dirty; ++i) {
    for (const StateId source : predecessors_.silent(members_[block.begin + i])) {
      if (refinement_.block(source) != id) continue;
      mark(source);
      ++states_[index(source)].waiting;
    }
  }
  block.inherited = block.edges - own_edges;
}

// Let what is left of the dirty states be one block. Its bottom states are grouped by signature. Another state joins a
// group if all its inert successors are in it and it can do nothing more; a state that joins none stays for a later
// layer. Being in a group is a property that branching bisimilarity preserves, so each layer is a sound split.
void Worklist::peel_layer() {
  const std::size_t first = peeled_.size();
  signatures_.clear();
  for (const StateId state : bottom_) {
    states_[index(state)].group = signatures_.intern(signature_of(state));
    peeled_.push_back(state);
  }
  bottom_.clear();
  for (std::size_t i = first; refinement_.branching && i < peeled_.size(); ++i) {
    const GroupId group = states_[index(peeled_[i])].group;
    for (const StateId source : predecessors_.silent(peeled_[i])) {
      if (refinement_.block(source) != kUnpeeled || --states_[index(source)].waiting != 0) continue;
      states_[index(source)].group = group;
      (joins(signature_of(source), index(group), signatures_[group]) ? peeled_ : bottom_).push_back(source);
    }
  }
  const std::size_t first_part = part_sizes_.size();
  part_sizes_.resize(first_part + signatures_.size());
  for (const StateId state : std::span(peeled_).subspan(first)) {
    const std::size_t part = first_part + index(states_[index(state)].group);
    ++part_sizes_[part];
    refinement_.block(state) = id_at<BlockId>(refinement_.block_count + part);
  }
}

Signature Worklist::signature_of(StateId state) {
  const std::size_t edges = refinement_.graph.row(state).size();
  spend(edges);
  if (entries_.size() < edges) entries_.resize(std::max<std::size_t>(edges, 16));
  const auto group_of = [this](StateId target) { return index(states_[index(target)].group); };
  return {entries_.data(), write_signature(refinement_, state, entries_.data(), group_of)};
}

/// Gives each part its stretch of `members_`, and lets the largest, which may be the clean one, keep the old number.
void Worklist::arrange_parts(BlockId id, std::size_t first_part) {
  Buffer<std::uint32_t>& sizes = refinement_.sizes;
  const Block old = blocks_[index(id)];
  const std::uint32_t clean = sizes[index(id)] - old.dirty;
  const std::size_t largest = std::ranges::max_element(part_sizes_) - part_sizes_.begin();
  const bool clean_stays = clean >= part_sizes_[largest];
  // The number that the largest part gives up goes to the clean states, or without any to the last part.
  const std::size_t last = part_sizes_.size() - 1;
  const auto number_of = [&](std::size_t part) {
    if (!clean_stays && part == largest) return id;
    return id_at<BlockId>(first_part + (clean == 0 && part == last ? largest : part));
  };
  std::uint32_t end = old.begin;
  for (std::size_t part = 0; part <= last; ++part) {
    end += sizes[index(number_of(part))] = part_sizes_[part];
    blocks_[index(number_of(part))] = {.begin = end};
  }
  for (const StateId state : peeled_) {
    const BlockId part = refinement_.block(state) = number_of(index(refinement_.block(state)) - first_part);
    members_[states_[index(state)].position = --blocks_[index(part)].begin] = state;
  }
  if (clean != 0) {
    const BlockId part = clean_stays ? id : id_at<BlockId>(first_part + largest);
    sizes[index(part)] = clean;
    blocks_[index(part)] = {.begin = end};
    if (!clean_stays) {
      for (const StateId state : members(part, clean)) refinement_.block(state) = part;
    }
  }
  blocks_[index(id)].inherited = old.inherited;
  refinement_.block_count += clean == 0 ? last : last + 1;
}

void Worklist::mark_predecessors(BlockId moved) {
  // Marking may reorder the members of this very block, so it works on a copy.
  const std::span<const StateId> states = members(moved, refinement_.sizes[index(moved)]);
  peeled_.assign(states.begin(), states.end());
  for (const StateId state : peeled_) {
    spend(predecessors_.others(state).size());
    for (const StateId source : predecessors_.others(state)) mark(source);
    for (const StateId source : predecessors_.silent(state)) {
      if (refinement_.block(source) != moved) mark(source);
    }
  }
}

std::span<StateId> Worklist::members(BlockId block, std::size_t count) {
  return {members_.data() + blocks_[index(block)].begin, count};
}

void Worklist::spend(std::size_t work) {
  unpolled_work_ += work + 1;
  if (unpolled_work_ < kGrain) return;
  unpolled_work_ = 0;
  refinement_.budget.poll();
}

}  // namespace causeq
