// Runs through a spread graph. Every rank gets the whole of one.
#pragma once

#include "causeq/cluster/slice.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::cluster {

struct Hop {
  LabelId label;
  Address target;
  std::uint32_t stage;  ///< that it leads into
};

struct Path {
  bool arrives = false;
  std::vector<Hop> hops;  ///< if it does not, to one of the furthest states that the search got to

  [[nodiscard]] Address end(Address start) const { return hops.empty() ? start : hops.back().target; }
};

enum class Turn : std::uint8_t { kAvoid, kFollow, kAdvance };
/// What a search in some stage does with an edge of an own state.
using Guide = FunctionRef<Turn(std::uint32_t stage, StateId source, Edge edge)>;

/// A path from `start` on which `stages` edges advance, the last one among them. Once an edge advances, the search
/// drops the rest of that stage. Each stage is as short as can be, unless the path is hundreds of edges long.
[[nodiscard]] Path find_path(Team& team, const Slice& slice, Address start, std::uint32_t stages, Guide guide);

using LabelFilter = FunctionRef<bool(LabelId)>;
using EdgeFilter = FunctionRef<bool(StateId source, Edge)>;

/// A path of at least one edge from `start` to one of the `goals` of any rank, whose edges are `allowed`.
[[nodiscard]] Path path_into(Team& team, const Slice& slice, Address start, std::span<const StateId> goals,
                             EdgeFilter allowed);
/// The same from the initial state, and perhaps without an edge.
[[nodiscard]] Path path_to(Team& team, const Slice& slice, std::span<const StateId> goals, LabelFilter allowed);

/// For each slot, whether it reaches one of `goals`, or is one.
[[nodiscard]] Buffer<std::uint8_t> can_reach(Team& team, const Slice& slice, std::vector<StateId> goals);

/// Where a walk from `start` closes a cycle. It takes the first edge of each state that is `allowed`; there must be
/// one.
[[nodiscard]] Address walk_to_a_cycle(Team& team, const Slice& slice, Address start, FunctionRef<bool(Edge)> allowed);

/// A state on a cycle whose labels are `allowed`, if there is one. `allowed` is called from several threads.
[[nodiscard]] std::optional<Address> on_a_cycle(Team& team, const Slice& slice, LabelFilter allowed);

/// What the rank of a state says of it.
[[nodiscard]] bool holds_at(Team& team, Address address, FunctionRef<bool(StateId)> holds);

}  // namespace causeq::cluster
