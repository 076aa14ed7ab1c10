// The history of a partition refinement, from which a witness is read (after Cleaveland).
#pragma once

#include <optional>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/graph/partition.hpp"

namespace causeq {

/// A partition for each *level* from 0 to `top`, each finer than the one before. Level 0 has one block. Two states that
/// part at a level differ in their moves into the blocks of the level before.
///
/// Each block is stored once. The largest part of a split keeps its number, so a state has O(log n) blocks in all.
/// The numbers may depend on how threads ran; only whether two are equal has a meaning.
struct Splits {
  static constexpr std::uint32_t kNever = UINT32_MAX;

  struct Birth {
    BlockId parent = kNo<BlockId>;
    std::uint32_t level = 0;
  };

  /// Only level 0.
  [[nodiscard]] static Splits none(std::size_t states, Budget& budget);
  [[nodiscard]] Splits copy(Budget& budget) const;

  [[nodiscard]] BlockId block(StateId state) const { return blocks[index(state)]; }
  [[nodiscard]] BlockId block(StateId state, std::uint32_t level) const;
  /// The first level at which two states are in different blocks, or `kNever` if there is none.
  [[nodiscard]] std::uint32_t parted(StateId one, StateId two) const;

  Buffer<BlockId> blocks;  ///< of each state, at the top
  Buffer<Birth> births;    ///< of each block, by rising level
  std::uint32_t top = 0;
};

/// Splits the blocks of the top level, in time linear in the states that are given and those that change their block,
/// apart from sorting.
class Splitter {
 public:
  /// A state, and a number that it shares with those that are to stay with it.
  struct Keyed {
    std::uint64_t key;
    BlockId block;
    StateId state;
  };
  /// Called with each part and its key. The part of the states that were not given has no key.
  using OnPart = FunctionRef<void(BlockId, std::optional<std::uint64_t>)>;

  /// Both must outlive the splitter.
  Splitter(Splits& splits, Budget& budget);

  [[nodiscard]] std::span<const StateId> members(BlockId block) const {
    return {order_.data() + ranges_[index(block)].begin, ranges_[index(block)].size()};
  }

  /// Gives each block of `leaving` a part for each key, and one for the rest of its states. Sorts `leaving`.
  void split(std::span<Keyed> leaving, OnPart on_part);

  /// The states that have changed their block since the last call, some perhaps more than once.
  [[nodiscard]] std::vector<StateId> take_moved() { return std::exchange(moved_, {}); }

 private:
  struct Range {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;

    [[nodiscard]] std::uint32_t size() const { return end - begin; }
  };
  struct Part {
    Range range;
    std::optional<std::uint64_t> key;
  };

  void split_block(std::span<const Keyed> leaving, OnPart on_part);

  Splits& splits_;
  Budget& budget_;
  Buffer<StateId> order_;
  Buffer<std::uint32_t> places_;  ///< of each state in `order_`
  Buffer<Range> ranges_;          ///< of each block in `order_`
  std::vector<StateId> moved_;
  std::vector<Part> parts_;
};

}  // namespace causeq
