// Splitting in rounds, for when much is dirty: all blocks at once, on all threads, walking memory in order.
// A round costs O(n) even if little is dirty.
#pragma once

#include <deque>

#include "signer.hpp"

namespace causeq {

class Rounds {
 public:
  /// Starts with every state dirty.
  explicit Rounds(WorkingPartition& partition);

  /// Groups the dirty states and plans where each group goes. Returns how many states will move; if there are any,
  /// one of the next two must follow. Throws SilentCycle.
  std::size_t split();

  /// Moves the states, and treats all as dirty, which needs no predecessors.
  void move_and_mark_all();

  /// Moves the states, and marks those that this makes dirty.
  void move_and_mark_affected();

  [[nodiscard]] bool is_dirty(StateId state) const { return groups_.get(state) == kDirty; }

  /// Takes over again after others have changed the partition and left `dirty` to be done.
  void resume(std::span<const StateId> dirty);

 private:
  struct Worker {
    Signer signer;
    std::vector<StateId> unvisited;
  };

  /// Consecutive states that make one task, and a list of some of them: first the dirty ones, later those that have
  /// moved.
  struct Range {
    std::size_t begin;
    std::size_t end;
    std::span<StateId> listed;
    std::size_t waiting = 0;  ///< of those that have no group yet, at the front of the list
  };

  /// Visits the ranges in parallel, from the last to the first, and adds up what `visit` returns.
  std::size_t sum_over_ranges(FunctionRef<std::size_t(Range&)> visit);

  [[nodiscard]] std::size_t list_dirty(Range& range);
  [[nodiscard]] std::size_t run_pass(Pass pass);
  void sign_all(std::size_t dirty);
  void prefetch_block_of(GroupId group);
  void find_largest(std::span<const GroupId> groups);
  [[nodiscard]] std::size_t choose_destinations(std::span<const GroupId> groups);
  void move(Range& range, GroupId mark);
  void move_all(GroupId mark);
  void mark(StateId state, Worker& worker);

  WorkingPartition& partition_;
  Buffer<GroupId> group_storage_;
  StateGroups groups_;
  Buffer<std::uint8_t> passes_;
  Buffer<StateId> lists_;
  std::vector<Range> ranges_;
  GroupTable table_;
  std::deque<Worker> workers_;
  /// For each block, the size and id of its largest group; later, where its clean states go if they have to move.
  Buffer<std::uint64_t> largest_;
  std::atomic<bool> clean_states_move_ = false;
  std::size_t first_new_block_ = 0;
};

}  // namespace causeq
