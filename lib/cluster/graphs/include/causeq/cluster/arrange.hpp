// Spread graphs made from spread graphs, by putting their states elsewhere.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::cluster {

/// Numbers all states without a gap, with the initial one as 0. The ranks take turns, each with a *run* of its states.
class Numbering {
 public:
  static constexpr std::size_t kRun = 4096;

  /// `counts` are those of each rank's states.
  Numbering(std::vector<std::uint64_t> counts, Address initial)
      : counts_(std::move(counts)), initial_(position(initial)) {}
  Numbering(const Team& team, const Slice& slice);

  [[nodiscard]] std::uint64_t number(Address state) const { return swapped(position(state)); }
  [[nodiscard]] Address address(std::uint64_t number) const;
  /// For each slot.
  [[nodiscard]] Buffer<std::uint64_t> numbers(Team& team, const Slice& slice) const;

 private:
  [[nodiscard]] std::uint64_t before(std::uint64_t turn, Rank rank) const;
  [[nodiscard]] std::uint64_t position(Address state) const;
  [[nodiscard]] std::uint64_t swapped(std::uint64_t at) const { return at == initial_ ? 0 : at == 0 ? initial_ : at; }

  std::vector<std::uint64_t> counts_;
  std::uint64_t initial_ = 0;
};

/// The whole graph on the root rank, by `Numbering`; an empty one elsewhere. Throws LimitReached if it does not fit.
[[nodiscard]] Graph gathered(Team& team, const Slice& slice);

/// The graph that the root rank has, dealt out. It is null elsewhere.
[[nodiscard]] Slice scattered(Team& team, const Graph* graph);

/// Both graphs side by side. The initial state is the left one's; `right_initial` is set to the other.
[[nodiscard]] Slice side_by_side(Team& team, const Slice& left, const Slice& right, LabelMap right_labels,
                                 Address& right_initial);

/// The graph with each state on the rank that `destinations` gives it. A rank has its new states in the order of their
/// old addresses.
[[nodiscard]] Slice moved(Team& team, const Slice& slice, std::span<const Rank> destinations);

/// Whether a graph is so long and thin that its neighbours must be on one rank, or else a round would go on each step.
[[nodiscard]] inline bool is_thin(std::uint64_t depth, std::uint64_t edges) {
  return depth > tuning::kSpareDepth + edges / tuning::kEdgesPerLevel;
}

/// Ranks for the states, such that a path changes rank only every few hundred steps where the graph is thin.
[[nodiscard]] std::vector<Rank> neighbourhoods(Team& team, const Slice& slice);

/// What the initial state reaches, by `neighbourhoods` if it `is_thin`.
[[nodiscard]] Slice reachable_part(Team& team, Slice slice);

}  // namespace causeq::cluster
