// A signature says what a state can do, in terms of the partition so far. It is a sorted set of entries.
#pragma once

#include <algorithm>
#include <span>

#include "causeq/base/sorting.hpp"
#include "causeq/base/tuning.hpp"
#include "working_partition.hpp"

namespace causeq {

using Entry = std::uint64_t;
using Signature = std::span<const Entry>;

/// An edge that is not inert: its label and the block of its target.
[[nodiscard]] inline Entry move_entry(LabelId label, BlockId block) {
  return (Entry{index(label)} + 1) << 32 | index(block);
}

/// An inert edge, by the number of the group that its target has joined. These come first in a signature.
[[nodiscard]] inline Entry inert_entry(std::uint32_t group) { return group; }

/// A silent loop, where divergence is observed. It sorts after the inert entries.
inline constexpr Entry kDiverges = UINT32_MAX;

[[nodiscard]] inline bool is_inert(Entry entry) { return entry < kDiverges; }

/// Writes the signature of `state` to `out`, which has room for an entry for each edge, and returns its size.
/// `group_of(t)` gives the number that stands for an inert successor t.
template <class GroupOf>
[[nodiscard]] std::size_t write_signature(const WorkingPartition& partition, StateId state, Entry* out,
                                          GroupOf group_of) {
  const std::span<const Edge> row = partition.graph.row(state);
  const BlockId* const blocks = partition.blocks.data();
  const Edge* edge = row.data();
  const Edge* const end = edge + row.size();
  std::size_t size = 0;
  const auto add = [&](Entry entry) {
    out[size] = entry;
    size += size == 0 || out[size - 1] != entry ? 1 : 0;
  };
  if (partition.branching) {
    const BlockId own = blocks[index(state)];
    for (; edge != end && edge->label == kTau; ++edge) {
      const BlockId block = blocks[index(edge->target)];
      if (edge->target != state) {
        add(block == own ? inert_entry(group_of(edge->target)) : move_entry(kTau, block));
      } else if (partition.divergence) {
        add(kDiverges);
      }
    }
  }
  for (; edge != end; ++edge) add(move_entry(edge->label, blocks[index(edge->target)]));
  return sort_distinct(out, size);
}

/// Whether a state with signature `own` can do nothing but what `other` allows, and go silently to `group`, whose
/// signature that is. It then belongs to that group. The cost does not grow with `other` more than logarithmically.
[[nodiscard]] inline bool joins(Signature own, std::uint32_t group, Signature other) {
  if (own.size() > other.size() + 1) return false;
  if (other.size() > tuning::kLongestScannedSignature) {
    return std::ranges::all_of(
        own, [&](Entry entry) { return entry == inert_entry(group) || std::ranges::binary_search(other, entry); });
  }
  const Entry* next = other.data();
  const Entry* const end = next + other.size();
  for (const Entry entry : own) {
    if (entry == inert_entry(group)) continue;
    while (next != end && *next < entry) ++next;
    if (next == end || *next++ != entry) return false;
  }
  return true;
}

}  // namespace causeq
