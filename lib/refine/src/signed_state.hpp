// The inner loop of a round: the signature of one state and its hash.
#pragma once

#include <atomic>

#include "group_table.hpp"

namespace causeq {

/// What a state has instead of a group, outside a round or before its turn.
inline constexpr GroupId kClean{0};
inline constexpr GroupId kAlone{1};  ///< in a block of its own, and so never dirty again
inline constexpr GroupId kDirty{2};

/// The group of each state, which threads read while others write. Copies share the table.
class StateGroups {
 public:
  explicit StateGroups(GroupId* groups) : groups_(groups) {}

  [[nodiscard]] GroupId get(StateId state) const { return at(state).load(std::memory_order_acquire); }
  void set(StateId state, GroupId group) const { at(state).store(group, std::memory_order_release); }

 private:
  [[nodiscard]] std::atomic_ref<GroupId> at(StateId state) const { return std::atomic_ref(groups_[index(state)]); }

  GroupId* groups_;
};

struct SignedState {
  StateId state;
  Signature signature;
  std::uint64_t hash;  ///< of the block and the signature
};

/// The hash of a signature is a sum over its entries, so that none has to wait for the one before. One round of
/// mixing is too near to linear for that: sets of consecutive labels with equal sums would collide.
[[nodiscard]] inline std::uint64_t entry_hash(Entry entry) {
  const std::uint64_t product = entry * 0x9e3779b97f4a7c15;
  return mix(0, product ^ product >> 29);
}

[[nodiscard]] inline std::uint64_t finish_hash(BlockId block, std::uint64_t sum) { return mix(sum, index(block)); }

/// Fills in `one` for its state. `out` has room for an entry for each edge.
inline void sign_one(const WorkingPartition& partition, StateGroups groups, SignedState& one, Entry* out) {
  one.signature = {out, write_signature(partition, one.state, out, [&](StateId t) { return index(groups.get(t)); })};
  std::uint64_t sum = 0;
  for (const Entry entry : one.signature) sum += entry_hash(entry);
  one.hash = finish_hash(partition.blocks[index(one.state)], sum);
}

inline constexpr std::size_t kLongestShortRow = kWidestNetwork;

/// The same, but faster, for a row of at most `kLongestShortRow` edges.
void sign_short(const WorkingPartition& partition, StateGroups groups, SignedState& one, Entry* out);

}  // namespace causeq
