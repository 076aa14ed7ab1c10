// The first half of a round: each dirty state finds its group.
//
// Under branching a signature names the *group* of each inert successor instead of copying that successor's entries,
// and a state that adds nothing to such a successor joins its group (Martens and Laveaux, TACAS 2026). Successors must
// therefore go first, but no topological order is computed. States are taken from the last to the first, which suits
// breadth-first numbers and reads memory in order. A state whose successor is not done does that one by depth-first
// search; two threads may then do the same state, and both find the same group, so no thread ever waits for another.
// Such a search would jump all over memory once it follows an edge backwards, so it then leaves its states to a later
// pass instead. States remember their pass, and later rounds take them at the right time straight away.
#pragma once

#include <array>
#include <vector>

#include "signed_state.hpp"

namespace causeq {

/// One sweep over the states, from the last to the first.
struct Pass {
  std::uint8_t number = 0;
  bool is_last = false;  ///< then nothing may be left for later
};

/// Computes signatures and groups. Each thread has its own.
class alignas(64) Signer {
 public:
  /// `passes` says for each state which pass is the first to take it.
  Signer(WorkingPartition& partition, StateGroups groups, std::uint8_t* passes, GroupTable& table, unsigned worker)
      : partition_(partition), groups_(groups), passes_(passes), table_(table), worker_(worker) {}

  /// Gives a group to those of `states`, which ascend, whose turn it is, and adds them to the sizes of their groups.
  /// Moves the others to the front, in order, and returns their number. Throws SilentCycle and GroupTable::Full.
  std::size_t sign(std::span<StateId> states, Pass pass);

  /// Brings the sizes of the groups up to date.
  void finish();

 private:
  /// This many states are looked up in the table together, so that their cache misses overlap.
  static constexpr std::size_t kBatch = 32;

  /// A state in the depth-first search, and the next of its edges.
  struct Frame {
    StateId state;
    std::uint32_t edge;
  };

  /// Members that have not yet been added to the size of their group, where threads would fight over a cache line.
  struct Tally {
    GroupId group = kClean;
    std::uint32_t count = 0;
  };

  [[nodiscard]] std::span<const StateId> due_in(Pass pass, std::span<const StateId> states);
  void sign_last_batch(std::span<const StateId> states, Pass pass);
  [[nodiscard]] std::size_t settle_without_table(std::span<SignedState> batch, Pass pass);
  void sign_depth_first(StateId root, Pass pass);
  [[nodiscard]] StateId next_dirty_successor(Frame& frame) const;
  [[nodiscard]] GroupId group_to_join(Signature signature);
  [[nodiscard]] std::atomic_ref<std::uint8_t> pass_of(StateId state) const {
    return std::atomic_ref(passes_[index(state)]);
  }
  [[nodiscard]] GroupId intern(const SignedState& one);
  void count(GroupId group);
  void hand_in(Tally& tally);

  WorkingPartition& partition_;
  StateGroups groups_;
  std::uint8_t* passes_;
  GroupTable& table_;
  unsigned worker_;
  std::vector<StateId> due_;
  std::array<Entry, kBatch * kLongestShortRow> batch_entries_{};
  Buffer<Entry> search_entries_;
  Buffer<Frame> stack_;
  std::array<Tally, 2048> tallies_{};
};

}  // namespace causeq
