// Splitting in rounds, for when much is dirty: all blocks at once, on all threads, walking memory in order.
// A round costs O(n) even if little is dirty.
#pragma once

#include <deque>

#include "signer.hpp"

namespace causeq {

class Rounds {
 public:
  /// Starts with every state dirty.
  explicit Rounds(Refinement& refinement);

  /// Groups the dirty states and plans where each group goes. Returns how many states will move; if there are any,
  /// one of the next two must follow. Throws SilentCycle.
  std::size_t split();

  /// Moves the states, and treats all as dirty, which needs no predecessors.
  void move_and_mark_all();

  /// Moves the states, and marks those that this makes dirty.
  void move_and_mark_affected();

  [[nodiscard]] bool is_dirty(StateId state) { return groups_.get(state) == kDirty; }

  /// Takes over again after others have changed the partition and left `dirty` to be done.
  void resume(std::span<const StateId> dirty);

 private:
  /// One thread's lists.
  struct Worker {
    Signer signer;
    std::vector<StateId> selected;
    std::vector<StateId> unvisited;
  };

  /// Calls `visit(worker, states)` in parallel, for the states that satisfy `wanted`, from the last range to the first.
  template <class Wanted, class Visit>
  void for_each_state(Wanted wanted, Visit visit);

  void find_largest(std::span<const GroupId> groups);
  [[nodiscard]] std::size_t choose_destinations(std::span<const GroupId> groups);
  void move(GroupId mark);
  [[nodiscard]] std::size_t mark(StateId state, Worker& worker);

  Refinement& refinement_;
  StateGroups groups_;
  GroupTable table_;
  std::deque<Worker> workers_;
  /// For each block, the size and id of its largest group; later, where its clean states go if they have to move.
  Buffer<std::uint64_t> largest_;
  std::atomic<bool> clean_states_move_ = false;
  std::size_t first_new_block_ = 0;
  std::atomic<std::size_t> dirty_bound_;
};

}  // namespace causeq
