// Splitting one block at a time, for when little is dirty. Its cost depends on the dirty states, and not on the size of
// the graph.
//
// Two things keep it from going quadratic where rounds would.
// - Cheap blocks go first. A state with a million edges waits until the chain that it points into has settled, and is
//   then looked at once. Along inert edges the cost is not known beforehand, so an attempt that overruns gives up,
//   and is queued again with twice the allowance. A new mark may make it cheap, and brings it forward again.
// - A split starts at the bottom states of a block, which have no inert edge, and works backwards along inert edges
//   for as long as it finds states with the same signature. The other states are not looked at. So a silent chain that
//   comes apart from its end, one state at a time, costs a constant for each state.
#pragma once

#include <array>
#include <vector>

#include "causeq/base/interner.hpp"
#include "signature.hpp"

namespace causeq {

class Worklist {
 public:
  /// Starts with no state dirty.
  explicit Worklist(WorkingPartition& partition);

  void mark(StateId state);

  /// Splits until the partition is stable, and returns true; or until there are `patience` more dirty states than there
  /// were at the least, so that a round is cheaper, and returns false. Throws SilentCycle.
  bool run(std::size_t patience);

  [[nodiscard]] std::vector<StateId> dirty_states() const;

 private:
  enum class GroupId : std::uint32_t {};

  /// A block is a range of `members_`, with the dirty states first.
  struct Block {
    std::uint32_t begin = 0;
    std::uint32_t dirty = 0;
    std::uint32_t bottoms = 0;
    std::uint32_t cost = 0;   ///< a lower bound on that of a split; it saturates
    std::uint32_t queue = 0;  ///< 0 if it is in none
    BlockId previous = kNo<BlockId>;
    BlockId next = kNo<BlockId>;
  };

  struct Member {
    std::uint32_t position = 0;
    std::uint32_t inert = 0;  ///< edges to other states
    GroupId group{};          ///< during a split
  };

  /// First in, first out, so that blocks that wait for each other's splits take turns.
  struct Queue {
    BlockId first = kNo<BlockId>;
    BlockId last = kNo<BlockId>;
  };

  void add_dirty(StateId state, Block& block);
  void dequeue(BlockId block);
  void enqueue(BlockId block, unsigned queue);

  void split(BlockId block);
  [[nodiscard]] bool take_inert_ancestors(BlockId block);
  [[nodiscard]] bool take_groups(BlockId block);
  [[nodiscard]] Signature signature_of(StateId state);
  void separate(BlockId block, std::uint32_t bottoms_left);
  void place(StateId state, std::uint32_t position);
  void count_inert_edges(StateId state);
  void mark_predecessors(BlockId moved);
  [[nodiscard]] std::span<StateId> members(BlockId block, std::size_t count);
  void spend(std::size_t work);

  WorkingPartition& partition_;
  const Predecessors& predecessors_;
  Buffer<StateId> members_;
  Buffer<Member> states_;
  Buffer<Block> blocks_;
  std::array<Queue, 64> queues_{};  ///< by the logarithm of the cost
  std::uint64_t busy_queues_ = 0;
  std::size_t dirty_count_ = 0;
  std::size_t work_ = 0;
  EdgePacer pacer_{partition_.budget};

  // For the block that is being split.
  std::size_t give_up_at_ = 0;      ///< a value of `work_`
  std::vector<StateId> taken_;      ///< the states that leave the rest, each with its group
  std::vector<StateId> unsettled_;  ///< the bottom states of a part that is not known to have one signature
  std::vector<std::uint32_t> group_sizes_;
  std::vector<Entry> entries_;
  Interner<GroupId, Entry> signatures_;
};

}  // namespace causeq
