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

  /// Adds `part_at(i)` for each i below `count`, and returns their positions. A large table misses the cache twice for
  /// each, so they go in batches whose misses overlap.
  template <class PartAt>
  Buffer<std::uint32_t> add_all(std::size_t count, const PartAt& part_at) {
    constexpr std::size_t kBatch = 32;
    constexpr std::size_t kCachedSlots = 1 << 12;
    Buffer<std::uint32_t> positions(count, budget_);
    std::array<Part, kBatch> batch{};
    EdgePacer pacer(budget_);
    for (std::size_t first = 0; first < count; first += kBatch) {
      pacer.step(kBatch);
      const std::span<Part> some = std::span(batch).first(std::min(kBatch, count - first));
      for (std::size_t i = 0; i < some.size(); ++i) some[i] = part_at(first + i);
      if (slots_.size() > kCachedSlots) {
        for (const Part& part : some) __builtin_prefetch(&slots_[home(part)]);
        for (const Part& part : some)
          __builtin_prefetch(parts_.data() + std::min<std::size_t>(slots_[home(part)], parts_.size()));
      }
      for (std::size_t i = 0; i < some.size(); ++i) positions[first + i] = add(some[i]);
    }
    return positions;
  }

  [[nodiscard]] std::span<const Part> all() const { return {parts_.data(), parts_.size()}; }

  /// Frees what only adding needs.
  void close() { slots_ = {}; }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;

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

  [[nodiscard]] std::size_t home(const Part& part) const { return part.hash() >> 32 & (slots_.size() - 1); }

  std::uint32_t& slot_for(const Part& part) {
    for (std::size_t at = home(part);; at = (at + 1) & (slots_.size() - 1)) {
      std::uint32_t& slot = slots_[at];
      if (slot == kFree || (parts_[slot].key == part.key && parts_[slot].block == part.block)) return slot;
    }
  }

  void grow() {
    constexpr std::size_t kAhead = 16;
    budget_.poll();
    slots_ = Buffer<std::uint32_t>(std::max<std::size_t>(16, 4 * slots_.size()), kFree, budget_);
    for (std::uint32_t i = 0; i < parts_.size(); ++i) {
      if (i + kAhead < parts_.size()) __builtin_prefetch(&slots_[home(parts_[i + kAhead])]);
      std::size_t at = home(parts_[i]);
      while (slots_[at] != kFree) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = i;
    }
  }

  Budget& budget_;
  Buffer<Part> parts_;
  Buffer<std::uint32_t> slots_;
};

Blocks::Blocks(Team& team, const Slice& slice)
    : of_slot(1, Block{0}, team.budget()),
      team_(team),
      slice_(slice),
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
  std::vector<StateId> moved;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Fate fate = fates[part_of[i]];
    is_alone_[index(states[i])] = fate.is_alone;
    if (std::exchange(of_slot[index(states[i])], Block{fate.block}) != Block{fate.block}) moved.push_back(states[i]);
  }
  return moved;
}

std::vector<StateId> Blocks::split_all(const Buffer<std::uint64_t>& keys) {
  constexpr std::uint64_t kStatesPerLot = 1 << 14;
  constexpr std::uint64_t kMostLots = 32;
  const std::uint64_t wanted =
      std::bit_floor(std::clamp<std::uint64_t>(slice_.state_count() / team_.size() / kStatesPerLot, 1, kMostLots));
  Mail<StateId> lots(slot_mask_ == 0 ? 1 : wanted);
  for (std::size_t i = 0; i < slice_.own_count(); ++i) {
    const auto state = id_at<StateId>(i);
    if (!is_alone(state)) lots[mix(1, static_cast<std::uint64_t>((*this)[state])) & (lots.size() - 1)].push_back(state);
  }
  std::vector<StateId> moved;
  for (std::vector<StateId>& lot : lots) append(moved, split(std::exchange(lot, {}), keys));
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
    const Block block = keepers[bid_of[fates.size()]] == part.key ? part.block : add_block(part.size);
    fates.push_back({static_cast<std::uint64_t>(block), part.size == 1 ? 1U : 0U});
  }
  return fates;
}

}  // namespace causeq::cluster
