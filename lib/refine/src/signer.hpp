// The first half of a round: each dirty state finds its group.
//
// Under branching a signature names the *group* of each inert successor instead of copying that successor's entries,
// and a state that adds nothing to such a successor joins its group (Martens and Laveaux, TACAS 2026). Successors must
// therefore go first. No topological order is computed: states are taken from the last to the first, which suits
// breadth-first numbers, and a state whose successor is not done yet does that one by depth-first search. Two threads
// may then do the same state, and both find the same group, so no thread ever waits for another.
#pragma once

#include <array>
#include <vector>

#include "group_table.hpp"

namespace causeq {

/// What a state has instead of a group, outside a round or before its turn.
inline constexpr GroupId kClean{0};
inline constexpr GroupId kAlone{1};  ///< in a block of its own, and so never dirty again
inline constexpr GroupId kDirty{2};

/// The group of each state, which threads read while others write.
class StateGroups {
 public:
  StateGroups(std::size_t states, Budget& budget) : groups_(states, budget) {}

  [[nodiscard]] GroupId get(StateId state) { return at(state).load(std::memory_order_acquire); }
  void set(StateId state, GroupId group) { at(state).store(group, std::memory_order_release); }

 private:
  std::atomic_ref<GroupId> at(StateId state) { return std::atomic_ref(groups_[index(state)]); }

  Buffer<GroupId> groups_;
};

/// One thread's tools.
class alignas(64) Signer {
 public:
  Signer(Refinement& refinement, StateGroups& groups, GroupTable& table, unsigned worker)
      : refinement_(refinement), groups_(groups), table_(table), worker_(worker) {}

  /// Gives a group to each of `states`, which ascend, and adds them to the sizes of their groups. Throws SilentCycle.
  void sign(std::span<const StateId> states);

 private:
  /// A state that waits for the table's memory to arrive.
  struct Lookup {
    StateId state;
    std::uint64_t hash;
    Signature signature;
  };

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

  void begin(StateId state);
  void finish_lookups();
  void sign_depth_first(StateId root);
  [[nodiscard]] StateId next_dirty_successor(Frame& frame);
  [[nodiscard]] Signature signature_of(StateId state);
  [[nodiscard]] GroupId group_to_join(Signature signature);
  void count(GroupId group);
  void hand_in(Tally& tally);

  Refinement& refinement_;
  StateGroups& groups_;
  GroupTable& table_;
  unsigned worker_;
  Buffer<Entry> entries_;
  std::size_t entries_in_use_ = 0;  ///< by `lookups_`
  std::vector<Lookup> lookups_;
  Buffer<Frame> stack_;
  std::array<Tally, 256> tallies_{};
};

}  // namespace causeq
