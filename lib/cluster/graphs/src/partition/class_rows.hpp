// The rows of a quotient, each on the rank of its block.
#pragma once

#include "signer.hpp"

namespace causeq::cluster {

/// Whether the quotient has the silent loops of a state.
[[nodiscard]] inline bool keeps_silent_loops(Abstraction abstraction) {
  return abstraction == Abstraction::kStrong || observes_divergence(abstraction);
}

/// A partition is stable if all states of a block have the same signature, which is then the block's row. The rounds
/// compare only hashes of signatures, so this compares the moves themselves: no verdict rests on a hash.
///
/// A state whose inert edges all end in *bottom* states has their moves, so it is enough that it has no others (Groote
/// and Vaandrager).
class ClassRows {
 public:
  /// No block has a row yet.
  ClassRows(const Slice& slice, const Blocks& blocks, Abstraction abstraction, Budget& budget);

  /// Finds the rows, and returns whether the partition is stable.
  [[nodiscard]] bool gather(Team& team, const Signer& signer);

  [[nodiscard]] std::size_t size() const { return starts_.size(); }

  /// Calls `visit(label, block)` for the moves of the block at this position, in any order and perhaps repeatedly.
  void for_each_move(StateId block, const auto& visit) const {
    if (starts_[index(block)] < kSingle) {
      for (const std::uint64_t move : stored(block)) visit(Moves::label(move), Moves::block(move));
      return;
    }
    const auto state = id_at<StateId>(starts_[index(block)] - kSingle);
    for (const Edge& edge : slice_->row(state)) {
      if (keeps_loops_ || edge != Edge{kTau, state}) visit(edge.label, blocks_->behind(edge));
    }
  }

  /// Gives a block a row of sorted `Moves`. With `size()` it adds a state.
  void set(StateId block, SetTable::Set row, Budget& budget);

 private:
  /// A block of a single state on its own rank has this plus the state for a start, and its row is not copied.
  static constexpr std::uint64_t kSingle = std::uint64_t{1} << 63;
  static constexpr std::uint64_t kUnset = UINT64_MAX;

  [[nodiscard]] SetTable::Set stored(StateId block) const {
    const std::uint64_t* const length = words_.data() + starts_[index(block)];
    return {length + 1, *length};
  }
  bool claim(StateId block, SetTable::Set row, Budget& budget);

  const Slice* slice_;
  const Blocks* blocks_;
  bool keeps_loops_;
  Buffer<std::uint64_t> starts_;
  Buffer<std::uint64_t> words_;  ///< each row after its length
};

}  // namespace causeq::cluster
