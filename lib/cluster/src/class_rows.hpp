// The rows of a quotient, each on the rank of its block.
#pragma once

#include "signer.hpp"

namespace causeq::cluster {

/// A partition is stable if all states of a block have the same signature, which is then the block's row. Refinement
/// compares only hashes of parts of signatures, so this compares the moves themselves: no verdict rests on a hash.
///
/// A state whose inert edges all end in *bottom* states has their moves, so it is enough that it has no others (Groote
/// and Vaandrager). Only a state that reaches an inert cycle needs its signature.
class ClassRows {
 public:
  /// Nothing unless the partition is stable. If there may be inert cycles, `signer` must have just signed all.
  [[nodiscard]] static std::optional<ClassRows> of(Team& team, const Slice& slice, const Blocks& blocks,
                                                   const Signer& signer);

  [[nodiscard]] std::size_t size() const { return starts_.size(); }
  /// Of the block at this position, as `Moves`.
  [[nodiscard]] SetTable::Set operator[](StateId block) const {
    const std::uint64_t* const length = words_.data() + starts_[index(block)];
    return {length + 1, *length};
  }

  /// Gives a block another row. With `size()` it adds a state.
  void set(StateId block, SetTable::Set row, Budget& budget);

 private:
  bool claim(StateId block, SetTable::Set row, Budget& budget);

  static constexpr std::uint64_t kUnset = UINT64_MAX;

  Buffer<std::uint64_t> starts_;
  Buffer<std::uint64_t> words_;  ///< each row after its length
};

}  // namespace causeq::cluster
