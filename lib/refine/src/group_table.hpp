#pragma once

#include <atomic>
#include <vector>

#include "causeq/base/hash.hpp"
#include "signature.hpp"

namespace causeq {

/// The states of one block that got one signature in one round. The id is the place of its record.
enum class GroupId : std::uint32_t {};

/// No group has an id below this, which leaves the caller some values of its own.
inline constexpr std::uint32_t kFirstGroup = 4;

/// Numbers the pairs of a block and a signature, for many threads at once and without locks.
/// The numbers differ from run to run; which pairs are equal does not.
class GroupTable {
 public:
  /// Followed in memory by its signature, so that one cache miss fetches both.
  struct Group {
    BlockId block;
    std::uint32_t length;  ///< of the signature
    std::uint32_t size;    ///< for the caller to count members in; starts at 0
    BlockId destination;   ///< for the caller

    [[nodiscard]] Signature signature() const { return {reinterpret_cast<const Entry*>(this + 1), length}; }
  };

  explicit GroupTable(Budget& budget);

  /// Thrown by `intern`. The groups stay valid, and after `grow` the call can be made again.
  struct Full {};

  /// Forgets all groups. There will be at most `bound` new ones. The table starts with room for about as many as there
  /// were, since a small one stays in the caches.
  void reset(std::size_t bound);
  void grow();

  /// Two steps that bring in what `intern` will read. Leave some time after each.
  void prefetch_slot(std::uint64_t hash) const { __builtin_prefetch(&slots_[home(hash)]); }
  void prefetch_group(std::uint64_t hash) {
    const std::uint64_t slot = std::atomic_ref(slots_[home(hash)]).load(std::memory_order_acquire);
    if (slot != 0) __builtin_prefetch(&(*this)[id_in(slot)]);
  }

  /// Equal hashes only suggest a group; the signatures decide. `worker` is the caller's `worker_index()`.
  [[nodiscard]] GroupId intern(BlockId block, Signature signature, std::uint64_t hash, unsigned worker) {
    GroupId made = kNo<GroupId>;
    for (std::size_t at = home(hash), probes = 0; probes != most_probes_; at = after(at), ++probes) {
      const std::atomic_ref place(slots_[at]);
      std::uint64_t slot = place.load(std::memory_order_acquire);
      if (slot == 0) {
        if (made == kNo<GroupId>) made = make(block, signature, writers_[worker]);
        if (place.compare_exchange_strong(slot, hash << 32 | index(made), std::memory_order_acq_rel)) {
          writers_[worker].groups.push_back(made, budget_);
          return made;
        }
      }
      if (slot >> 32 == (hash & UINT32_MAX) && is((*this)[id_in(slot)], block, signature)) return id_in(slot);
    }
    throw Full{};
  }

  [[nodiscard]] Group& operator[](GroupId id) {
    return *reinterpret_cast<Group*>(chunks_[index(id) >> kChunkBits].data() + (index(id) & (kChunkWords - 1)));
  }

  /// Calls `visit` in parallel on lists that together hold each group once.
  void for_each_group(FunctionRef<void(std::span<const GroupId>)> visit);

 private:
  static constexpr unsigned kChunkBits = 18;
  static constexpr std::size_t kChunkWords = std::size_t{1} << kChunkBits;
  static constexpr std::size_t kHeaderWords = sizeof(Group) / sizeof(Entry);

  /// What is left of one thread's chunk, and the groups that it made.
  struct alignas(64) Writer {
    std::size_t next = 0;
    std::size_t end = 0;
    Buffer<GroupId> groups;
  };

  [[nodiscard]] static GroupId id_in(std::uint64_t slot) { return id_at<GroupId>(slot & UINT32_MAX); }
  [[nodiscard]] std::size_t home(std::uint64_t hash) const { return (hash & UINT32_MAX) * slots_.size() >> 32; }
  [[nodiscard]] std::size_t after(std::size_t at) const { return at + 1 == slots_.size() ? 0 : at + 1; }

  [[nodiscard]] static bool is(const Group& group, BlockId block, Signature signature) {
    if (group.block != block || group.length != signature.size()) return false;
    const Signature stored = group.signature();
    Entry difference = 0;
    for (std::size_t i = 0; i < stored.size(); ++i) difference |= stored[i] ^ signature[i];
    return difference == 0;
  }

  void clear_slots(std::size_t wanted);
  GroupId make(BlockId block, Signature signature, Writer& writer);
  void take_chunk(std::size_t words, Writer& writer);

  Budget& budget_;
  Buffer<std::uint64_t> slots_;  ///< half of the hash and an id, or 0
  std::size_t enough_slots_ = 0;
  std::size_t most_probes_ = 0;
  std::vector<Buffer<Entry>> chunks_;
  std::atomic<std::size_t> chunks_in_use_ = 0;
  std::vector<Writer> writers_;
};

}  // namespace causeq
