// A partition of a spread graph, and the one way in which it is split.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "coarse.hpp"
#include "parts.hpp"

namespace causeq::cluster {

class Blocks {
 public:
  /// All states start in one block.
  Blocks(Team& team, const Slice& slice);

  /// Takes over from `coarse`, before any split.
  void start_from(const CoarsePartition& coarse);
  /// What the block of that partition with this number becomes.
  [[nodiscard]] Block dealt(std::uint64_t coarse) const {
    return Block{coarse / team_.size() << rank_bits_ | coarse % team_.size()};
  }

  /// For a ghost, as of the last time that it was published.
  [[nodiscard]] Block operator[](StateId slot) const { return of_slot[index(slot) & slot_mask_]; }
  /// Of the target of an edge in the slice. For loops over the rows in order, it fetches that of a later edge.
  [[nodiscard]] Block behind(const Edge& edge) const {
    __builtin_prefetch(of_slot.data() + (index(slice_.later(edge).target) & slot_mask_));
    return (*this)[edge.target];
  }
  /// True only if an own state has its block to itself.
  [[nodiscard]] bool is_alone(StateId state) const { return is_alone_[index(state)] != 0; }
  /// Whether it is alone, and this rank keeps its block.
  [[nodiscard]] bool is_alone_at_home(StateId state) const {
    return is_alone(state) && address((*this)[state]).rank == team_.rank();
  }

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
  struct Fate;

  /// Leaves a new block of a single state without its number.
  template <class Note>
  void split_lot(std::span<const StateId> states, const Buffer<std::uint64_t>& keys, const Note& note_moved);
  /// About how many `split_all` will find on this rank.
  [[nodiscard]] std::uint64_t estimate_parts(const Buffer<std::uint64_t>& keys) const;
  void number_if_single(StateId state);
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
