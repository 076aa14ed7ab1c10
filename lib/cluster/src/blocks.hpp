// A partition of a spread graph, and the one way in which it is split.
#pragma once

#include "causeq/cluster/slice.hpp"

namespace causeq::cluster {

/// A number of 40 bits: the rank that keeps the block's size, in the low ones, and its position there.
enum class Block : std::uint64_t {};

/// A label and a block in one word, which sorts as the pair does.
class Moves {
 public:
  static constexpr unsigned kBlockBits = 40;
  /// No block has this number.
  static constexpr Block kNoBlock{(std::uint64_t{1} << kBlockBits) - 1};
  static constexpr std::size_t kMostLabels = std::size_t{1} << (64 - kBlockBits);

  static std::uint64_t of(LabelId label, Block block) {
    return std::uint64_t{index(label)} << kBlockBits | static_cast<std::uint64_t>(block);
  }
  static LabelId label(std::uint64_t move) { return id_at<LabelId>(move >> kBlockBits); }
  static Block block(std::uint64_t move) { return Block{move & static_cast<std::uint64_t>(kNoBlock)}; }
};

class Blocks {
 public:
  /// All states start in one block.
  Blocks(Team& team, const Slice& slice);

  /// For a ghost, as of the last time that it was published.
  [[nodiscard]] Block operator[](StateId slot) const { return of_slot[index(slot) & slot_mask_]; }
  /// True only if an own state has its block to itself.
  [[nodiscard]] bool is_alone(StateId state) const { return is_alone_[index(state)] != 0; }

  /// Where the state of the quotient is that stands for `block`.
  [[nodiscard]] Address address(Block block) const {
    const auto number = static_cast<std::uint64_t>(block);
    return {static_cast<Rank>(number & ((Rank{1} << rank_bits_) - 1)), id_at<StateId>(number >> rank_bits_)};
  }
  /// How many blocks this rank keeps.
  [[nodiscard]] std::size_t own_count() const { return sizes_.size(); }

  /// Parts the `states` of each block by their `keys`, a table over the own states, and from the rest of the block.
  /// That rest keeps its number, or if there is none, the largest part. Returns the own states that got another.
  std::vector<StateId> split(std::span<const StateId> states, const Buffer<std::uint64_t>& keys);
  /// The same for all states that are not alone. It takes the blocks in lots, which keeps its tables small.
  std::vector<StateId> split_all(const Buffer<std::uint64_t>& keys);

  /// Until the first split, one entry stands for all.
  Buffer<Block> of_slot;

 private:
  class Parts;
  struct Part;
  struct Fate;

  std::vector<Fate> decide_fates(const Parts& parts);
  Block add_block(std::uint64_t size);

  Team& team_;
  const Slice& slice_;
  std::uint32_t slot_mask_ = 0;
  unsigned rank_bits_;
  Buffer<std::uint8_t> is_alone_;
  Buffer<std::uint64_t> sizes_;
};

}  // namespace causeq::cluster
