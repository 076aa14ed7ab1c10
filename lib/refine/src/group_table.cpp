#include "group_table.hpp"

#include <new>

#include "causeq/base/errors.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {

// The last chunk is left out, so that no id is `kNo` or looks like `kDiverges`.
GroupTable::GroupTable(Budget& budget) : budget_(budget), chunks_(UINT32_MAX >> kChunkBits), writers_(worker_count()) {}

void GroupTable::reset(std::size_t bound) {
  constexpr std::size_t kLeastSlots = 4096;
  std::size_t groups_before = 0;
  for (Writer& writer : writers_) {
    groups_before += writer.groups.size();
    writer.next = writer.end = 0;
    writer.groups.clear();
  }
  chunks_in_use_ = 0;
  enough_slots_ = std::min<std::size_t>(2 * bound + 1, UINT32_MAX);
  clear_slots(kLeastSlots + 4 * groups_before);
}

void GroupTable::grow() {
  const Buffer<std::uint64_t> old = std::move(slots_);
  clear_slots(8 * old.size());
  EdgePacer pacer(budget_);
  for (const std::uint64_t slot : old) {
    pacer.step();
    if (slot == 0) continue;
    std::size_t at = home(slot >> 32);
    while (slots_[at] != 0) at = after(at);
    slots_[at] = slot;
  }
}

void GroupTable::clear_slots(std::size_t wanted) {
  // This many probes for one group are rare until the table is more than half full.
  constexpr std::size_t kCrowded = 64;
  most_probes_ = wanted < enough_slots_ ? kCrowded : SIZE_MAX;
  slots_.resize(std::min(wanted, enough_slots_), budget_);
  parallel_for(slots_.size(), 4 * kGrain,
               [&](std::size_t begin, std::size_t end) { std::fill(slots_.begin() + begin, slots_.begin() + end, 0); });
}

void GroupTable::take_chunk(std::size_t words, Writer& writer) {
  const std::size_t chunk = chunks_in_use_.fetch_add(1, std::memory_order_relaxed);
  if (chunk >= chunks_.size()) throw LimitReached(Limit::kCapacity, "the signatures of one round exceed 32 GiB");
  // A signature that is longer than a chunk stretches it, and is the only one there.
  const std::size_t room = std::max(kChunkWords, kFirstGroup + words);
  if (chunks_[chunk].size() < room) chunks_[chunk].resize(room, budget_);
  writer.next = chunk * kChunkWords + kFirstGroup;
  writer.end = (chunk + 1) * kChunkWords;
}

GroupId GroupTable::make(BlockId block, Signature signature, Writer& writer) {
  if (signature.size() > UINT32_MAX) refuse_id_overflow();
  const std::size_t words = kHeaderWords + signature.size();
  if (writer.next + words > writer.end) take_chunk(words, writer);
  const auto id = id_at<GroupId>(std::exchange(writer.next, writer.next + words));
  auto* const group = new (&(*this)[id]) Group{block, static_cast<std::uint32_t>(signature.size()), 0, block};
  std::ranges::copy(signature, reinterpret_cast<Entry*>(group + 1));
  return id;
}

void GroupTable::for_each_group(FunctionRef<void(std::span<const GroupId>)> visit) {
  std::vector<std::span<const GroupId>> lists;
  for (const Writer& writer : writers_) {
    for (std::size_t begin = 0; begin < writer.groups.size(); begin += tuning::kItemsPerRoundTask) {
      lists.emplace_back(writer.groups.data() + begin,
                         std::min(tuning::kItemsPerRoundTask, writer.groups.size() - begin));
    }
  }
  parallel_for(lists.size(), 1, [&](std::size_t list, std::size_t) {
    budget_.poll();
    visit(lists[list]);
  });
}

}  // namespace causeq
