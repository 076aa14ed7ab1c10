#include "held_graph.hpp"

#include "causeq/causal/steps.hpp"
#include "causeq/cluster/arrange.hpp"
#include "causeq/cluster/bisimulation.hpp"
#include "causeq/cluster/lifting.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {

HeldGraph minimised(Team& team, const std::shared_ptr<const HeldGraph>& graph, Abstraction abstraction) {
  Labels labels = graph->labels;
  std::vector<LabelId> seen;
  std::optional<Slice> without_taus;
  if (abstraction != Abstraction::kStrong && !graph->histories && has_tau_steps(labels)) {
    seen = labels_without_taus(labels);
    without_taus = graph->slice.relabelled(team, [&](StateId, Edge edge) { return seen[index(edge.label)]; });
  }
  Minimum least = minimise(team, without_taus ? *without_taus : graph->slice, abstraction);
  HeldGraph result{std::move(least.slice), std::move(labels), graph->histories};
  if (graph->origin) result.preimage = {graph, std::move(least.images), std::move(seen), abstraction};
  return result;
}

std::vector<PathEdge> edges_with_states(Team& team, const Origin& origin, std::span<const Hop> hops) {
  Mail<Word> out = team.mail<Word>();
  for (const Hop& hop : hops) {
    if (hop.target.rank == team.rank()) put_counted(out[kRootRank], origin.states[index(hop.target.state)]);
  }
  Mail<Word> in;
  team.exchange(out, in);
  std::vector<PathEdge> edges;
  std::vector<std::span<const Word>> rests(in.begin(), in.end());
  for (std::uint32_t i = 0; team.is_root() && i < hops.size(); ++i) {
    const StateView state = take_counted(rests[hops[i].target.rank]);
    edges.push_back({hops[i].label, {state.begin(), state.end()}, i});
  }
  return edges;
}

Trace trace_through(Team& team, HeldGraph& quotient, std::span<const Edge> path, Ending ending) {
  auto& [whole, images, seen, abstraction] = quotient.preimage.value();
  const Numbering numbering(team, quotient.slice);
  std::vector<Hop> route;
  for (const Edge edge : path) route.push_back({edge.label, numbering.address(index(edge.target))});
  const std::span<const Hop> loop = std::span(route).last(ending.loop_edges);
  Lifting lifting(team, whole->slice, images, seen, abstraction);
  lifting.follow(std::span(route).first(route.size() - loop.size()));
  if (ending.rests) lifting.come_to_rest();
  const std::size_t stem = loop.empty() ? 0 : lifting.go_round(loop);

  const Origin& origin = whole->origin.value();
  std::vector<PathEdge> edges = edges_with_states(team, origin, lifting.hops());
  if (!team.is_root()) return {};
  // Inert edges count to the edge of the quotient before them.
  for (PathEdge& taken : edges) taken.edge = std::max(lifting.hops()[taken.edge].stage, 1U) - 1;
  Trace trace = origin.successors->replay(edges, team.budget()).trace;
  if (!loop.empty()) trace.loop = origin.successors->replay(std::span(edges).first(stem), team.budget()).trace.length();
  return trace;
}

void fill_table(Team& team, const HeldGraph& graph, EnablingTable& seen, Tau tau) {
  using Block = EnablingTable::Bits::block_type;
  const Origin& origin = graph.origin.value();
  seen.read(
      graph.slice.graph(), [&](StateId state) { return origin.states[index(state)]; }, origin.successors->layout(), tau,
      team.budget());
  const auto for_each_set = [&](FunctionRef<void(EnablingTable::Bits&)> visit) {
    std::ranges::for_each(seen.beside, visit);
    std::ranges::for_each(seen.enabled_with, visit);
    visit(seen.crowded);
  };
  // Up a binary tree, so that no rank gets more than one copy at a time.
  for (Rank span = 1; span < team.size(); span *= 2) {
    Mail<Block> out = team.mail<Block>();
    if (team.rank() % (2 * span) == span)
      for_each_set([&](EnablingTable::Bits& bits) { to_block_range(bits, back_inserter(out[team.rank() - span])); });
    Mail<Block> in;
    team.exchange(out, in);
    if (team.rank() % (2 * span) != 0 || team.rank() + span >= team.size()) continue;
    const Block* next = in[team.rank() + span].data();
    for_each_set([&](EnablingTable::Bits& bits) {
      EnablingTable::Bits more(bits.size());
      from_block_range(next, next + bits.num_blocks(), more);
      next += bits.num_blocks();
      bits |= more;
    });
  }
}

/// The second actions are taken 64 at a time, with a bit for each that a state enables.
bool has_diamond(Team& team, const Slice& slice, const ActionPairs& pairs) {
  std::vector<LabelId> seconds;
  for (const std::vector<LabelId>& some : pairs) append(seconds, some);
  make_set(seconds);
  for (std::size_t first = 0; first < seconds.size(); first += 64) {
    IdVector<LabelId, std::uint64_t> bit_of(pairs.size());
    for (std::size_t i = first; i < std::min(first + 64, seconds.size()); ++i)
      bit_of[seconds[i]] = std::uint64_t{1} << (i - first);
    IdVector<LabelId, std::uint64_t> wanted;
    for (const std::vector<LabelId>& some : pairs) {
      wanted.push_back(0);
      for (const LabelId second : some) wanted.back() |= bit_of[second];
    }
    Buffer<std::uint64_t> enabled = filled<std::uint64_t>(slice.own_count(), 0, team.budget());
    for_each_index(slice.own_count(), team.budget(), [&](std::size_t state) {
      for (const Edge edge : slice.row(id_at<StateId>(state))) enabled[state] |= bit_of[edge.label];
    });
    slice.publish(team, enabled);
    std::atomic<bool> is_found = false;
    for_each_index(slice.own_count(), team.budget(), [&](std::size_t state) {
      for (const Edge edge : slice.row(id_at<StateId>(state))) {
        if ((wanted[edge.label] & enabled[state] & enabled[index(edge.target)]) != 0) is_found = true;
      }
    });
    if (team.tally({is_found ? 1U : 0U}).sum() != 0) return true;
  }
  return false;
}

}  // namespace causeq::cluster
