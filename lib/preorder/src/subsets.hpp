// The follower made deterministic, as far as it is asked.
#pragma once

#include "causeq/preorder/follower.hpp"

namespace causeq {

/// A set of states of the follower, closed under silent moves. `kNo` is a set that is not known.
enum class SubsetId : std::uint32_t {};

class Subsets {
 public:
  static constexpr SubsetId kEmpty{0};

  /// It takes what it spends from `effort`.
  Subsets(Follower& follower, std::int64_t& effort, Budget& budget);

  [[nodiscard]] SubsetId start() { return closed({follower_.start()}); }
  [[nodiscard]] SubsetId after(SubsetId subset, LabelId move);

  /// Sorted. Valid until the next set is made.
  [[nodiscard]] std::span<const StateId> operator[](SubsetId subset) const { return sets_[subset]; }
  [[nodiscard]] bool is_subset(SubsetId small, SubsetId large);

 private:
  enum class MoveId : std::uint32_t {};

  SubsetId closed(std::vector<StateId> states);

  Follower& follower_;
  std::int64_t& effort_;
  Budget& budget_;
  Interner<SubsetId, StateId> sets_;
  IdVector<SubsetId, std::uint64_t> sketches_;  ///< a bit for each member, by its number modulo 64
  Interner<MoveId, std::uint32_t> moves_;
  IdVector<MoveId, SubsetId> targets_;
};

}  // namespace causeq
