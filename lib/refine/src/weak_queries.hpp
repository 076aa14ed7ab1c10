// Which states can make which weak moves, without listing the moves of any.
#pragma once

#include <array>
#include <vector>

#include "causeq/graph/partition.hpp"

namespace causeq {

/// Silent edges, one edge with `label` unless that is silent too, and silent edges, which end in `block`.
struct WeakMove {
  LabelId label;
  BlockId block;

  friend auto operator<=>(const WeakMove&, const WeakMove&) = default;
};

/// One bit for each move of a batch.
struct MoveSet {
  static constexpr std::size_t kCapacity = 256;

  void insert(std::size_t move) { words[move / 64] |= std::uint64_t{1} << move % 64; }
  [[nodiscard]] bool contains(std::size_t move) const { return (words[move / 64] >> move % 64 & 1) != 0; }

  MoveSet& operator|=(const MoveSet& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
    return *this;
  }
  friend MoveSet operator&(MoveSet one, const MoveSet& two) {
    for (std::size_t i = 0; i < one.words.size(); ++i) one.words[i] &= two.words[i];
    return one;
  }
  friend MoveSet operator-(MoveSet one, const MoveSet& two) {
    for (std::size_t i = 0; i < one.words.size(); ++i) one.words[i] &= ~two.words[i];
    return one;
  }
  friend bool operator==(const MoveSet&, const MoveSet&) = default;

  std::array<std::uint64_t, kCapacity / 64> words{};
};

/// Two numbers that fall along each silent edge. The first prunes searches well where silent runs merge, the second
/// where they fork.
struct Height {
  std::uint32_t over_bottom = UINT32_MAX;  ///< the longest silent run from the state
  std::uint32_t under_top = UINT32_MAX;    ///< counts down by the longest silent run to it

  /// Becomes the greatest height that is below neither.
  void lower_to(Height other) {
    over_bottom = std::min(over_bottom, other.over_bottom);
    under_top = std::min(under_top, other.under_top);
  }
  [[nodiscard]] bool may_reach(Height floor) const {
    return over_bottom >= floor.over_bottom && under_top >= floor.under_top;
  }
};

/// Answers for a batch of weak moves at once. A batch costs one search of what the states that are asked reach, and the
/// memory is linear in the graph.
///
/// Silent edges only lead down, so a search stops below the lowest state that has one of the labels, or lies in one of
/// the blocks.
class WeakQueries {
 public:
  /// `graph` has no silent cycle or loop, and must outlive this. All states start in block 0.
  WeakQueries(const Graph& graph, Budget& budget);

  [[nodiscard]] BlockId block(StateId state) const { return blocks_[index(state)]; }
  /// `block` is below the number of states. A batch must be posed anew afterwards.
  void assign(StateId state, BlockId block);

  /// Starts a batch of at most `MoveSet::kCapacity` moves.
  void pose(std::span<const WeakMove> moves);

  /// The moves that `state` can make.
  [[nodiscard]] MoveSet possible(StateId state);
  /// Of the moves that are not silent, those whose block `state` reaches silently; and perhaps some silent ones.
  [[nodiscard]] MoveSet reached(StateId state);
  [[nodiscard]] const MoveSet& with_label(LabelId label) const { return by_label_[index(label)]; }
  [[nodiscard]] const MoveSet& into(BlockId block) const { return by_block_[index(block)]; }

 private:
  /// A set for each of some keys, and the empty one for all others. Clearing it takes time linear in the keys that have
  /// a set.
  class SparseSets {
   public:
    SparseSets(std::size_t keys, Budget& budget);

    [[nodiscard]] bool has(std::uint32_t key) const { return slots_[key] != 0; }
    [[nodiscard]] const MoveSet& operator[](std::uint32_t key) const { return sets_[slots_[key]]; }
    MoveSet& insert(std::uint32_t key, Budget& budget);
    void clear(Budget& budget);

   private:
    Buffer<std::uint32_t> slots_;
    Buffer<std::uint32_t> keys_;
    Buffer<MoveSet> sets_;
  };

  /// For each state, the union of something over all that it reaches silently.
  struct Unions {
    struct Frame {
      StateId state;
      std::uint32_t edge;
    };

    SparseSets of_state;
    Height floor;  ///< the states below it add nothing
    std::vector<Frame> stack;
  };

  template <class Own>
  MoveSet union_below(StateId root, Unions& unions, const Own& own);

  const Graph& graph_;
  Budget& budget_;
  EdgePacer pacer_;
  Buffer<Height> heights_;
  Buffer<Height> label_floors_;  ///< no state with such an edge is lower
  Buffer<Height> block_floors_;  ///< no state of the block is lower
  Buffer<BlockId> blocks_;
  SparseSets by_label_;
  SparseSets by_block_;
  Unions possible_;
  Unions reached_;
};

}  // namespace causeq
