// Each rank counts its states of each part. The counts of a part meet on the rank that its hash names, so that even one
// block that falls into a million parts loads all ranks alike. Only the largest part there goes on to the block's rank.
#include "blocks.hpp"

#include <boost/dynamic_bitset.hpp>

#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {

struct Blocks::Fate {
  /// None for a single state. Its own rank numbers that block, so that its row need not travel.
  std::uint64_t block : 63;
  std::uint64_t is_alone : 1;
};

Blocks::Blocks(Team& team, const Slice& slice)
    : of_slot(1, Block{0}, team.budget()),
      team_(team),
      slice_(slice),
      rank_bits_(Addressing(team).bits()),
      is_alone_(filled<std::uint8_t>(slice.own_count(), 0, team.budget())) {
  if (team.is_root()) add_block(slice.state_count());
}

void Blocks::start_from(const CoarsePartition& coarse) {
  assert(slot_mask_ == 0);
  sizes_.clear();
  std::vector<Block> blocks;
  for (const std::uint64_t size : coarse.sizes) {
    blocks.push_back(dealt(blocks.size()));
    if (address(blocks.back()).rank == team_.rank()) add_block(size);
  }
  slot_mask_ = UINT32_MAX;
  of_slot.resize(slice_.slot_count(), team_.budget());
  for_each_index(of_slot.size(), team_.budget(),
                 [&](std::size_t slot) { of_slot[slot] = blocks[static_cast<std::size_t>(coarse.of_slot[slot])]; });
}

Block Blocks::add_block(std::uint64_t size) {
  const Block block{std::uint64_t{index(checked_id<StateId>(sizes_.size()))} << rank_bits_ | team_.rank()};
  if (block >= Moves::kNoBlock) refuse_id_overflow();
  sizes_.push_back(size, team_.budget());
  return block;
}

std::vector<StateId> Blocks::split(std::span<const StateId> states, const Buffer<std::uint64_t>& keys) {
  std::vector<StateId> moved;
  split_lot(states, keys, [&](StateId state) { moved.push_back(state); });
  for (const StateId state : moved) number_if_single(state);
  return moved;
}

void Blocks::number_if_single(StateId state) {
  if (Block& block = of_slot[index(state)]; block == Moves::kNoBlock) block = add_block(1);
}

template <class Note>
void Blocks::split_lot(std::span<const StateId> states, const Buffer<std::uint64_t>& keys, const Note& note_moved) {
  Budget& budget = team_.budget();
  Parts mine(budget);
  const Buffer<std::uint32_t> part_of = mine.add_all(states.size(), [&](std::size_t i) {
    return Part{(*this)[states[i]], keys[index(states[i])], 1};
  });
  mine.close();

  const auto answer_all = [&](Mail<Part> asked) {
    Parts whole(budget);
    std::vector<Buffer<std::uint32_t>> positions;
    for (std::vector<Part>& some : asked) {
      positions.push_back(whole.add_all(some.size(), [&](std::size_t i) { return some[i]; }));
      some = std::vector<Part>();
    }
    whole.close();
    const std::vector<Fate> fates = decide_fates(whole);
    return answers(positions, [&](std::uint32_t position) { return fates[position]; });
  };
  const std::vector<Fate> fates = team_.ask(
      mine.all(), [&](const Part& part) { return team_.owner(part.hash()); }, answer_all);

  if (std::exchange(slot_mask_, UINT32_MAX) == 0) of_slot = filled(slice_.slot_count(), Block{0}, budget);
  for (std::size_t i = 0; i < states.size(); ++i) {
    constexpr std::size_t kAhead = 16;
    if (i + kAhead < states.size()) __builtin_prefetch(&of_slot[index(states[i + kAhead])]);
    const Fate fate = fates[part_of[i]];
    const Block block{fate.block};
    is_alone_[index(states[i])] = fate.is_alone;
    if (std::exchange(of_slot[index(states[i])], block) != block) note_moved(states[i]);
  }
}

std::uint64_t Blocks::estimate_parts(const Buffer<std::uint64_t>& keys) const {
  constexpr std::uint64_t kPartsPerSample = 256;
  Parts sample(team_.budget());
  for (std::size_t i = 0; i < slice_.own_count(); ++i) {
    const auto state = id_at<StateId>(i);
    if (is_alone(state)) continue;
    if (const Part part{(*this)[state], keys[i], 1}; part.hash() % kPartsPerSample == 0) sample.add(part);
  }
  return sample.size() * kPartsPerSample;
}

std::vector<StateId> Blocks::split_all(const Buffer<std::uint64_t>& keys) {
  constexpr std::uint64_t kPartsPerLot = 1 << 14;
  constexpr std::uint64_t kMostLots = 256;
  const Tally counts = team_.tally({estimate_parts(keys), own_count()});
  Mail<StateId> lots(std::bit_floor(std::clamp<std::uint64_t>(counts.max(0) / kPartsPerLot, 1, kMostLots)));
  // Where blocks fall into many parts, one block can be too much for a lot. Then some part of the last lot keeps the
  // number, whatever its size.
  const std::uint64_t key_mask = counts.max(0) > 4 * counts.sum(1) ? UINT64_MAX : 0;
  for (std::size_t i = 0; i < slice_.own_count(); ++i) {
    const auto state = id_at<StateId>(i);
    if (is_alone(state)) continue;
    lots[mix(keys[i] & key_mask, static_cast<std::uint64_t>((*this)[state])) & (lots.size() - 1)].push_back(state);
  }
  boost::dynamic_bitset<> has_moved(slice_.own_count());
  for (std::vector<StateId>& lot : lots)
    split_lot(std::exchange(lot, {}), keys, [&](StateId state) { has_moved.set(index(state)); });
  // In the order of the states, so that the quotient keeps their locality.
  std::vector<StateId> moved;
  moved.reserve(has_moved.count());
  for (std::size_t i = 0; i < has_moved.size(); ++i) {
    if (!has_moved[i]) continue;
    moved.push_back(id_at<StateId>(i));
    number_if_single(moved.back());
  }
  return moved;
}

std::vector<Blocks::Fate> Blocks::decide_fates(const Parts& parts) {
  /// What one rank has of one block.
  struct Bid {
    Part largest;
    std::uint64_t states;
  };
  /// Adds `bid_at(i)` to the sum for its block, and returns the positions of those.
  const auto merge = [](Parts& blocks, std::vector<Bid>& sums, std::size_t count, const auto& bid_at) {
    Buffer<std::uint32_t> positions = blocks.add_all(count, [&](std::size_t i) {
      return Part{bid_at(i).largest.block, 0, 0};
    });
    sums.resize(blocks.all().size());
    for (std::size_t i = 0; i < count; ++i) {
      const Bid bid = bid_at(i);
      Bid& sum = sums[positions[i]];
      sum.states += bid.states;
      if (bid.largest.size > sum.largest.size) sum.largest = bid.largest;
    }
    return positions;
  };

  Parts blocks(team_.budget());
  std::vector<Bid> bids;
  const Buffer<std::uint32_t> bid_of = merge(blocks, bids, parts.all().size(), [&](std::size_t i) {
    return Bid{parts.all()[i], parts.all()[i].size};
  });

  using Keeper = std::optional<std::uint64_t>;
  const auto answer_all = [&](const Mail<Bid>& asked) {
    Parts kept(team_.budget());
    std::vector<Bid> sums;
    std::vector<Buffer<std::uint32_t>> positions;
    for (const std::vector<Bid>& some : asked)
      positions.push_back(merge(kept, sums, some.size(), [&](std::size_t i) { return some[i]; }));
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
    const bool is_keeper = keepers[bid_of[fates.size()]] == part.key;
    const Block block = is_keeper ? part.block : part.size == 1 ? Moves::kNoBlock : add_block(part.size);
    fates.push_back({static_cast<std::uint64_t>(block), part.size == 1 ? 1U : 0U});
  }
  return fates;
}

}  // namespace causeq::cluster
