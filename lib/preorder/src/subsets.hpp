// The defender made deterministic, as far as it is asked.
#pragma once

#include "causeq/preorder/defender.hpp"

namespace causeq {

/// A set of states of the defender, closed under silent moves. `kNo` is a set that is not known.
enum class SubsetId : std::uint32_t {};

class Subsets {
 public:
  static constexpr SubsetId kEmpty{0};

  /// It takes what it spends from `effort`.
  Subsets(Defender& defender, std::int64_t& effort, Budget& budget);

  [[nodiscard]] SubsetId start();
  [[nodiscard]] SubsetId after(SubsetId subset, LabelId move);

  /// Sorted. Valid until the next set is made.
  [[nodiscard]] std::span<const StateId> operator[](SubsetId subset) const {
    const Facts& facts = facts_[index(subset)];
    return facts.set == kNo<SetId> ? std::span(&facts.only, 1) : sets_[facts.set];
  }
  [[nodiscard]] bool is_subset(SubsetId small, SubsetId large);

 private:
  enum class SetId : std::uint32_t {};
  enum class MoveId : std::uint32_t {};

  /// Sets of one state, and the first move that is asked of each set, need no hash table. Along a run of a defender
  /// that has no choices, that is all of them.
  struct Facts {
    std::uint64_t sketch = 0;  ///< a bit for each member, by its number modulo 64
    SetId set = kNo<SetId>;    ///< none if it has one state
    StateId only = kNo<StateId>;
    LabelId first_move = kNo<LabelId>;
    SubsetId first_target = kNo<SubsetId>;
  };

  SubsetId make_target(SubsetId subset, LabelId move);
  /// That of `states_`, once they are closed.
  SubsetId closed();
  SubsetId& place_of(Facts& facts);

  Defender& defender_;
  std::int64_t& effort_;
  Budget& budget_;
  Pacer pacer_;
  Buffer<Facts> facts_;
  Buffer<SubsetId> singles_;  ///< for each state, the set of it alone
  Interner<SetId, StateId> sets_;
  IdVector<SetId, SubsetId> others_;
  Interner<MoveId, std::uint32_t> later_moves_;
  IdVector<MoveId, SubsetId> later_targets_;
  std::vector<StateId> states_;
};

}  // namespace causeq
