// Each rank counts its states of each part. The counts of a part meet on the rank that its hash names, so that even one
// block that falls into a million parts loads all ranks alike. Only the largest part there goes on to the block's rank.
#include "blocks.hpp"

#include "causeq/base/hash.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {

struct Blocks::Part {
  Block block;
  std::uint64_t key;
  std::uint64_t size;

  [[nodiscard]] std::uint64_t hash() const { return mix(mix(0, static_cast<std::uint64_t>(block)), key); }
};

struct Blocks::Fate {
  std::uint64_t block : 63;
  std::uint64_t is_alone : 1;
};

/// Parts with their sizes added up, in the order of their arrival.
class Blocks::Parts {
 public:
  explicit Parts(Budget& budget) : budget_(budget) { grow(); }

  std::uint32_t add(const Part& part) {
    std::uint32_t& slot = slot_for(part);
    if (slot != kFree) {
      parts_[slot].size += part.size;
      return slot;
    }
    const std::uint32_t position = slot = index(checked_id<StateId>(parts_.size()));
    parts_.push_back(part, budget_);
    if (2 * parts_.size() > slots_.size()) grow();
    return position;
  }

  [[nodiscard]] std::span<const Part> all() const { return {parts_.data(), parts_.size()}; }

  /// Frees what only `add` needs.
  void close() { slots_ = {}; }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;

  std::uint32_t& slot_for(const Part& part) {
    for (std::size_t at = part.hash() >> 32;; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kFree || (parts_[slot].key == part.key && parts_[slot].block == part.block)) return slot;
    }
  }

  void grow() {
    budget_.poll();
    slots_ = Buffer<std::uint32_t>(std::max<std::size_t>(16, 4 * slots_.size()), kFree, budget_);
    for (std::uint32_t i = 0; i < parts_.size(); ++i) slot_for(parts_[i]) = i;
  }

  Budget& budget_;
  Buffer<Part> parts_;
  Buffer<std::uint32_t> slots_;
};

Blocks::Blocks(Team& team, const Slice& slice)
    : of_slot(filled(slice.slot_count(), Block{0}, team.budget())),
      team_(team),
      rank_bits_(Addressing(team).bits()),
      is_alone_(filled<std::uint8_t>(slice.own_count(), 0, team.budget())) {
  if (team.leads()) add_block(slice.state_count());
}

Block Blocks::add_block(std::uint64_t size) {
  const Block block{std::uint64_t{index(checked_id<StateId>(sizes_.size()))} << rank_bits_ | team_.rank()};
  if (block >= Moves::kNoBlock) refuse_id_overflow();
  sizes_.push_back(size, team_.budget());
  return block;
}

std::vector<StateId> Blocks::split(std::span<const StateId> states, const Buffer<std::uint64_t>& keys) {
  Budget& budget = team_.budget();
  EdgePacer pacer(budget);
  Parts mine(budget);
  Buffer<std::uint32_t> part_of(states.size(), budget);
  for (std::size_t i = 0; i < states.size(); ++i) {
    pacer.step();
    part_of[i] = mine.add({(*this)[states[i]], keys[index(states[i])], 1});
  }
  mine.close();

  const auto answer_all = [&](Mail<Part> asked) {
    Parts whole(budget);
    const Mail<std::uint32_t> positions = answers(asked, [&](const Part& part) {
      pacer.step();
      return whole.add(part);
    });
    asked.clear();
    whole.close();
    const std::vector<Fate> fates = decide_fates(whole);
    return answers(positions, [&](std::uint32_t position) { return fates[position]; });
  };
  const std::vector<Fate> fates = team_.ask(
      mine.all(), [&](const Part& part) { return team_.owner(part.hash()); }, answer_all);

  std::vector<StateId> moved;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Fate fate = fates[part_of[i]];
    is_alone_[index(states[i])] = fate.is_alone;
    if (std::exchange(of_slot[index(states[i])], Block{fate.block}) != Block{fate.block}) moved.push_back(states[i]);
  }
  return moved;
}

std::vector<Blocks::Fate> Blocks::decide_fates(const Parts& parts) {
  /// What one rank has of one block.
  struct Bid {
    Part largest;
    std::uint64_t states;
  };
  /// Adds up the bids for each block, and returns the position of that of `bid`.
  const auto merge = [](Parts& blocks, std::vector<Bid>& bids, const Bid& bid) {
    const std::uint32_t position = blocks.add({bid.largest.block, 0, 0});
    if (position == bids.size()) bids.push_back({bid.largest, 0});
    Bid& sum = bids[position];
    sum.states += bid.states;
    if (bid.largest.size > sum.largest.size) sum.largest = bid.largest;
    return position;
  };

  Parts blocks(team_.budget());
  std::vector<Bid> bids;
  std::vector<std::uint32_t> bid_of;
  bid_of.reserve(parts.all().size());
  for (const Part& part : parts.all()) bid_of.push_back(merge(blocks, bids, {part, part.size}));

  using Keeper = std::optional<std::uint64_t>;
  const auto answer_all = [&](const Mail<Bid>& asked) {
    Parts kept(team_.budget());
    std::vector<Bid> sums;
    const Mail<std::uint32_t> positions = answers(asked, [&](const Bid& bid) { return merge(kept, sums, bid); });
    std::vector<Keeper> keepers;
    for (const auto& [largest, states] : sums) {
      std::uint64_t& size = sizes_[index(address(largest.block).state)];
      assert(states <= size);
      keepers.push_back(states == size ? Keeper(largest.key) : std::nullopt);
      size = states == size ? largest.size : size - states;
    }
    return answers(positions, [&](std::uint32_t position) { return keepers[position]; });
  };
  const std::vector<Keeper> keepers = team_.ask(
      bids, [&](const Bid& bid) { return address(bid.largest.block).rank; }, answer_all);

  std::vector<Fate> fates;
  fates.reserve(bid_of.size());
  for (const Part& part : parts.all()) {
    const Block block = keepers[bid_of[fates.size()]] == part.key ? part.block : add_block(part.size);
    fates.push_back({static_cast<std::uint64_t>(block), part.size == 1 ? 1U : 0U});
  }
  return fates;
}

}  // namespace causeq::cluster
