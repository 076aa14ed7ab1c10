// Splitting one block at a time, for when little is dirty. It costs what the dirty states cost, and nothing for n.
//
// Two things keep it from going quadratic where rounds would.
// - Cheap blocks go first. A state with a million edges waits until the chain that it points into has settled, and is
//   then looked at once.
// - A block is peeled from the bottom up, and each layer sees the splits of the layers below it. A silent chain whose
//   visible edges lead back into it comes apart in one pass, where a round would split off one state.
#pragma once

#include <array>
#include <vector>

#include "causeq/base/interner.hpp"
#include "signature.hpp"

namespace causeq {

class Worklist {
 public:
  /// Starts with no state dirty.
  explicit Worklist(Refinement& refinement);

  void mark(StateId state);

  /// Splits until the partition is stable, and returns true; or until the dirty states have grown by `patience`, which
  /// is work for a round, and returns false. Throws SilentCycle.
  bool run(std::size_t patience);

  [[nodiscard]] std::vector<StateId> dirty_states() const;

 private:
  enum class GroupId : std::uint32_t {};

  /// A block is a stretch of `members_`, with the dirty states first.
  struct Block {
    std::uint32_t begin = 0;
    std::uint32_t dirty = 0;
    std::uint32_t edges = 0;      ///< that leave the dirty states; it stops at the greatest value
    std::uint32_t inherited = 0;  ///< what following inert edges backwards added to `edges` last time
    BlockId next = kNo<BlockId>;  ///< in its queue
  };

  struct Member {
    std::uint32_t position = 0;
    std::uint32_t waiting = 0;  ///< for so many inert successors to be given a group
    GroupId group{};            ///< within its layer
  };

  [[nodiscard]] static unsigned cost_class(const Block& block);
  void enqueue(BlockId block);
  [[nodiscard]] BlockId dequeue();

  void split(BlockId block);
  void mark_inert_ancestors(BlockId block);
  void peel_layer();
  [[nodiscard]] Signature signature_of(StateId state);
  void arrange_parts(BlockId block, std::size_t first_part);
  void mark_predecessors(BlockId moved);
  [[nodiscard]] std::span<StateId> members(BlockId block, std::size_t count);
  void spend(std::size_t work);

  Refinement& refinement_;
  const Predecessors& predecessors_;
  Buffer<StateId> members_;
  Buffer<Member> states_;
  Buffer<Block> blocks_;
  std::array<BlockId, 34> queues_;  ///< by the logarithm of the cost
  std::uint64_t busy_queues_ = 0;
  std::size_t dirty_count_ = 0;
  std::size_t unpolled_work_ = 0;

  // For the block that is being split.
  std::vector<StateId> peeled_;
  std::vector<StateId> bottom_;  ///< the states that start the next layer
  std::vector<std::uint32_t> part_sizes_;
  std::vector<Entry> entries_;
  Interner<GroupId, Entry> signatures_;
};

}  // namespace causeq
