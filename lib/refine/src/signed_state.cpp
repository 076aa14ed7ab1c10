// Rows are short and of uneven length, so loops over them spend most of their time on mispredicted branches. Here each
// length up to 16 has straight code of its own, with a network for the sorting.
#include "signed_state.hpp"

#include <array>
#include <utility>

namespace causeq {
namespace {

/// `condition ? yes : no`, in a form that the compiler does not turn into a branch.
inline std::uint64_t choose(bool condition, std::uint64_t yes, std::uint64_t no) {
  return no ^ ((yes ^ no) & -std::uint64_t{condition});
}

/// `sign_one` for a row of `kSize` edges.
template <bool kBranching, std::size_t kSize>
void sign_unrolled(const WorkingPartition& partition, StateGroups groups, SignedState& one, Entry* out) {
  const StateId state = one.state;
  const Edge* const row = partition.graph.row(state).data();
  const BlockId* const blocks = partition.blocks.data();
  const BlockId own = blocks[index(state)];
  const Entry silent_within = move_entry(kTau, own);
  std::array<Entry, kSize> entries;
#pragma GCC unroll 16
  for (std::size_t i = 0; i != kSize; ++i) {
    const Edge edge = row[i];
    entries[i] = move_entry(edge.label, blocks[index(edge.target)]);
    if constexpr (kBranching) {
      if (edge == Edge{kTau, state}) [[unlikely]]
        return sign_one(partition, groups, one, out);
      entries[i] = choose(entries[i] == silent_within, inert_entry(index(groups.get(edge.target))), entries[i]);
    }
  }
  sort_by_network(entries);
  std::size_t size = 0;
  std::uint64_t sum = 0;
#pragma GCC unroll 16
  for (std::size_t i = 0; i != kSize; ++i) {
    const bool is_new = i == 0 || entries[i] != entries[i - 1];
    out[size] = entries[i];
    size += is_new ? 1 : 0;
    sum += choose(is_new, entry_hash(entries[i]), 0);
  }
  one.signature = {out, size};
  one.hash = finish_hash(own, sum);
}

using SignOne = decltype(&sign_one);

template <bool kBranching, std::size_t... kSizes>
constexpr std::array<SignOne, sizeof...(kSizes) + 1> signers(std::index_sequence<kSizes...>) {
  return {sign_one, sign_unrolled<kBranching, kSizes + 1>...};
}

}  // namespace

void sign_short(const WorkingPartition& partition, StateGroups groups, SignedState& one, Entry* out) {
  static constexpr auto kStrong = signers<false>(std::make_index_sequence<kLongestShortRow>());
  static constexpr auto kBranching = signers<true>(std::make_index_sequence<kLongestShortRow>());
  (partition.branching ? kBranching : kStrong)[partition.graph.row(one.state).size()](partition, groups, one, out);
}

}  // namespace causeq
