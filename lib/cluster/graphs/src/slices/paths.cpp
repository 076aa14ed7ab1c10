#include "causeq/cluster/paths.hpp"

#include "causeq/cluster/flood.hpp"

namespace causeq::cluster {
namespace {

class PathSearch {
 public:
  PathSearch(Team& team, const Slice& slice, std::uint32_t stages, Guide guide)
      : team_(team),
        slice_(slice),
        stages_(stages),
        guide_(guide),
        seen_in_(filled(slice.slot_count(), UINT32_MAX, team.budget())),
        out_(team.mail<Visit>()) {}

  Path from(Address start) && {
    if (start.rank == team_.rank()) arrive({.slot = start.state});
    Mail<Visit> in;
    for (std::uint64_t level = 0;; ++level) {
      const std::size_t first = next_;
      const std::size_t level_end = visits_.size();
      while (next_ < visits_.size() && (next_ < level_end || (level >= tuning::kExactLevels && next_ < first + kGrain)))
        leave(next_++);
      const Tally tally = team_.exchange(out_, in, {visits_.size() - next_ + std::exchange(sent_, 0), stage_});
      stage_ = static_cast<std::uint32_t>(tally.max(1));
      for (Rank rank = 0; rank < team_.size(); ++rank) {
        for (Visit visit : in[rank]) {
          visit.slot = slice_.state_seen_by({rank, index(visit.slot)});
          arrive(visit);
        }
      }
      if (stage_ == stages_ || tally.sum() == 0) return {stage_ == stages_, hops_to_the_best()};
    }
  }

 private:
  /// A state in one stage. On its way to another rank, it has a `Slice::Link` position for a slot.
  struct Visit {
    StateId slot{};
    std::uint32_t stage = 0;
    std::uint32_t depth = 0;
    LabelId label = kTau;
    Rank parent_rank = 0;
    std::uint32_t parent = 0;
  };

  void arrive(Visit visit) {
    if (visit.stage < stage_ || std::exchange(seen_in_[index(visit.slot)], visit.stage) == visit.stage) return;
    stage_ = visit.stage;
    if (slice_.is_own(visit.slot)) {
      if (visits_.size() == UINT32_MAX) refuse_id_overflow();
      return visits_.push_back(visit, team_.budget());
    }
    const Slice::Link holder = slice_.holder_of(visit.slot);
    visit.slot = id_at<StateId>(holder.position);
    out_[holder.rank].push_back(visit);
    ++sent_;
  }

  void leave(std::size_t position) {
    const Visit visit = visits_[position];
    for (const Edge edge : slice_.row(visit.slot)) {
      if (visit.stage < stage_ || visit.stage == stages_) return;
      const Turn turn = guide_(visit.stage, visit.slot, edge);
      if (turn == Turn::kAvoid) continue;
      arrive({edge.target, visit.stage + (turn == Turn::kAdvance ? 1 : 0), visit.depth + 1, edge.label, team_.rank(),
              static_cast<std::uint32_t>(position)});
    }
  }

  /// The way back from the deepest visit of the last stage. Each rank tells the others its stretch, and whose turn it
  /// is.
  std::vector<Hop> hops_to_the_best() {
    const auto merit = [](const Visit& visit) { return (std::uint64_t{visit.stage} << 32 | visit.depth) + 1; };
    const auto* const best = std::ranges::max_element(visits_, {}, merit);
    const Tally bests =
        team_.tally({visits_.empty() ? 0 : merit(*best), static_cast<std::uint64_t>(best - visits_.begin())});
    Rank rank = bests.greatest();
    std::size_t position = bests.of(rank, 1);
    std::vector<Hop> hops;
    while (true) {
      std::vector<Visit> stretch;
      for (bool is_mine = rank == team_.rank(); is_mine; position = stretch.back().parent) {
        stretch.push_back(visits_[position]);
        is_mine = stretch.back().depth != 0 && stretch.back().parent_rank == rank;
      }
      stretch = team_.broadcast(rank, std::move(stretch));
      for (const Visit& visit : stretch) {
        if (visit.depth == 0) return {hops.rbegin(), hops.rend()};
        hops.push_back({visit.label, {rank, visit.slot}, visit.stage});
      }
      rank = stretch.back().parent_rank;
      position = stretch.back().parent;
    }
  }

  Team& team_;
  const Slice& slice_;
  std::uint32_t stages_;
  Guide guide_;
  std::uint32_t stage_ = 0;        ///< the latest that this rank knows of
  Buffer<std::uint32_t> seen_in_;  ///< the stage in which each slot was last seen
  Buffer<Visit> visits_;
  std::size_t next_ = 0;
  Mail<Visit> out_;
  std::uint64_t sent_ = 0;
};

}  // namespace

bool holds_at(Team& team, Address address, FunctionRef<bool(StateId)> holds) {
  return team.tally({address.rank == team.rank() && holds(address.state) ? 1U : 0U}).sum() != 0;
}

Path find_path(Team& team, const Slice& slice, Address start, std::uint32_t stages, Guide guide) {
  return PathSearch(team, slice, stages, guide).from(start);
}

Path path_to(Team& team, const Slice& slice, std::span<const StateId> goals, LabelFilter allowed) {
  if (holds_at(team, slice.initial(), [&](StateId state) { return std::ranges::count(goals, state) != 0; }))
    return {true};
  return path_into(team, slice, slice.initial(), goals, [&](StateId, Edge edge) { return allowed(edge.label); });
}

Path path_into(Team& team, const Slice& slice, Address start, std::span<const StateId> goals, EdgeFilter allowed) {
  if (team.tally({goals.size()}).sum() == 0) return {};
  Buffer<std::uint8_t> is_goal = filled<std::uint8_t>(slice.own_count(), 0, team.budget());
  for (const StateId goal : goals) is_goal[index(goal)] = 1;
  slice.publish(team, is_goal);
  // Often no such edge leads to a goal, as to the sink of a system without deadlock. One pass through memory shows
  // that.
  bool has_entry = false;
  for (std::size_t i = 0; i < slice.own_count() && !has_entry; ++i) {
    const auto source = id_at<StateId>(i);
    has_entry = std::ranges::any_of(
        slice.row(source), [&](Edge edge) { return is_goal[index(edge.target)] != 0 && allowed(source, edge); });
  }
  if (team.tally({has_entry ? 1U : 0U}).sum() == 0) return {};
  return find_path(team, slice, start, 1, [&](std::uint32_t, StateId source, Edge edge) {
    return !allowed(source, edge) ? Turn::kAvoid : is_goal[index(edge.target)] != 0 ? Turn::kAdvance : Turn::kFollow;
  });
}

Buffer<std::uint8_t> can_reach(Team& team, const Slice& slice, std::vector<StateId> goals) {
  Buffer<std::uint8_t> reaches = filled<std::uint8_t>(slice.slot_count(), 0, team.budget());
  std::vector<StateId> marked;
  all_backlinks(team, slice).flood(team, std::move(goals), Marking{reaches, marked, [](StateId, StateId) {
                                                                     return true;
                                                                   }});
  return reaches;
}

Address walk_to_a_cycle(Team& team, const Slice& slice, Address start, FunctionRef<bool(Edge)> allowed) {
  const auto follows_the_first = [&](std::uint32_t, StateId source, Edge edge) {
    return allowed(edge) && edge == *std::ranges::find_if(slice.row(source), allowed) ? Turn::kFollow : Turn::kAvoid;
  };
  return find_path(team, slice, start, 1, follows_the_first).end(start);
}

std::optional<Address> on_a_cycle(Team& team, const Slice& slice, LabelFilter allowed) {
  Buffer<std::uint32_t> successors = filled<std::uint32_t>(slice.slot_count(), 1, team.budget());
  for_each_index(slice.own_count(), team.budget(), [&](std::size_t i) {
    successors[i] =
        static_cast<std::uint32_t>(std::ranges::count_if(slice.row(id_at<StateId>(i)), allowed, &Edge::label));
  });
  Backlinks(team, slice, [&](StateId, Edge edge) { return allowed(edge.label); })
      .flood(team, states_where(slice, [&](StateId state) { return successors[index(state)] == 0; }),
             Trimming{successors, [](StateId, StateId) { return true; }});

  // Each state that is left has such an edge to another.
  const Path stem =
      path_to(team, slice, states_where(slice, [&](StateId state) { return successors[index(state)] != 0; }),
              [](LabelId) { return true; });
  if (!stem.arrives) return std::nullopt;
  return walk_to_a_cycle(team, slice, stem.end(slice.initial()),
                         [&](Edge edge) { return allowed(edge.label) && successors[index(edge.target)] != 0; });
}

}  // namespace causeq::cluster
