// Blocks, and the parts into which a split divides them.
#pragma once

#include "causeq/base/hash.hpp"
#include "causeq/cluster/slice.hpp"
#include "causeq/graph/labels.hpp"

namespace causeq::cluster {

/// A number of 40 bits: the rank that keeps the block's size, in the low ones, and its position there.
enum class Block : std::uint64_t {};

/// A label and a block in one word, which sorts as the pair does.
class Moves {
 public:
  static constexpr unsigned kBlockBits = 40;
  /// No block has this number.
  static constexpr Block kNoBlock{(std::uint64_t{1} << kBlockBits) - 1};
  /// Signatures need two more for themselves.
  static constexpr std::uint32_t kMostLabels = (1U << (64 - kBlockBits)) - 2;

  static std::uint64_t of(LabelId label, Block block) {
    return std::uint64_t{index(label)} << kBlockBits | static_cast<std::uint64_t>(block);
  }
  static LabelId label(std::uint64_t move) { return id_at<LabelId>(move >> kBlockBits); }
  static Block block(std::uint64_t move) { return Block{move & static_cast<std::uint64_t>(kNoBlock)}; }
};

/// The states of a block that have one key.
struct Part {
  Block block;
  std::uint64_t key;
  std::uint64_t size;

  [[nodiscard]] std::uint64_t hash() const { return mix(mix(0, static_cast<std::uint64_t>(block)), key); }
};

/// Parts with their sizes added up, in the order of their arrival.
class alignas(64) Parts {
 public:
  explicit Parts(Budget& budget) : budget_(budget) { grow(); }

  /// Returns its position.
  std::uint32_t add(const Part& part) {
    std::uint32_t& slot = slots_[slot_for(part)];
    if (slot != kFree) {
      parts_[slot].size += part.size;
      return slot;
    }
    const std::uint32_t position = slot = index(checked_id<StateId>(parts_.size()));
    parts_.push_back(part, budget_);
    if (2 * parts_.size() > slots_.size()) grow();
    return position;
  }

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

  /// Of a part that has been added.
  [[nodiscard]] std::uint32_t position(Block block, std::uint64_t key) const {
    return slots_[slot_for({block, key, 0})];
  }
  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  [[nodiscard]] std::span<const Part> all() const { return {parts_.data(), parts_.size()}; }

  /// Frees what only adding and finding need.
  void close() { slots_ = {}; }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;

  [[nodiscard]] std::size_t home(const Part& part) const { return part.hash() >> 32 & (slots_.size() - 1); }

  [[nodiscard]] std::size_t slot_for(const Part& part) const {
    for (std::size_t at = home(part);; at = (at + 1) & (slots_.size() - 1)) {
      const std::uint32_t slot = slots_[at];
      if (slot == kFree || (parts_[slot].key == part.key && parts_[slot].block == part.block)) return at;
    }
  }

  void grow();

  Budget& budget_;
  Buffer<Part> parts_;
  Buffer<std::uint32_t> slots_;
};

/// The parts of all threads of all ranks, added up, and in the same positions on each rank. Two parts come in the same
/// order whatever else there is. Nothing if there are more than `most`.
[[nodiscard]] std::optional<Parts> census(Team& team, std::span<const Parts> mine, std::size_t most);

}  // namespace causeq::cluster
