#include "causeq/decide/views.hpp"

#include <fmt/core.h>

#include <set>

#include "causeq/graph/build.hpp"
#include "causeq/logic/configurations.hpp"
#include "causeq/refine/refine.hpp"
#include "side_cache.hpp"
#include "steps.hpp"
#include "strategy.hpp"

namespace causeq {
namespace {

using logic::ConfigurationId;
using logic::Configurations;

/// `minimal` with its states merged as far as a branching step relation allows, which is further than bisimilarity of
/// the step graph does. Its steps stay unsaturated, since a reader saturates them anyway.
Graph merge_by_saturated_steps(const Graph& minimal, const Labels& labels, Prefix prefix, Budget& budget) {
  const Partition classes = refine(saturate_steps(minimal, labels, budget), prefix, budget);
  EdgeList edges;
  for (std::size_t i = 0; i < minimal.state_count(); ++i) {
    const auto state = id_at<StateId>(i);
    for (const Edge edge : minimal.row(state)) {
      const Edge image{edge.label, classes.image(edge.target)};
      const bool diverges = edge.target == state && observes_divergence(prefix);
      if (image != Edge{kTau, classes.image(state)} || diverges) {
        edges.add(classes.image(state), image.label, image.target, budget);
      }
    }
  }
  Graph merged = graph_from_edges(std::move(edges), classes.block_count, budget);
  if (!is_rooted(prefix)) return merged;

  // The start keeps its own first events, and has the steps of its class.
  std::vector<Edge> root;
  for (const Edge edge : minimal.row(kInitial)) root.push_back({edge.label, classes.image(edge.target)});
  std::ranges::copy_if(merged.row(kInitial), back_inserter(root),
                       [&](Edge edge) { return labels.is_step(edge.label); });
  const StateId start = append_row(merged, root, budget);
  return minimise(reachable_part(merged, start, budget), prefix, budget);
}

/// Walks the configurations whose events lie within a depth, and notes which events rule each other out.
class PrefixWalk {
 public:
  PrefixWalk(System& system, std::uint32_t depth, Budget& budget)
      : configurations_(system, budget), depth_(depth), budget_(budget) {}

  EventStructure walk() && {
    std::vector<ConfigurationId> open{Configurations::kEmpty};
    std::set<ConfigurationId> seen{Configurations::kEmpty};
    for (std::size_t i = 0; i < open.size(); ++i) {
      budget_.report({"unfolding", open.size(), result_.events.size()});
      std::vector<Configurations::Move> enabled;
      std::ranges::copy_if(configurations_.moves(open[i]), back_inserter(enabled),
                           [&](auto move) { return admit(move.event); });
      for (const Configurations::Move move : enabled) {
        note_conflicts(move, enabled);
        if (seen.insert(move.target).second) open.push_back(move.target);
      }
    }
    for (const auto& [later, earlier] : conflicts_) result_.events[later].conflicts.push_back(earlier);
    return std::move(result_);
  }

 private:
  bool admit(EventId event) {
    if (positions_.contains(event)) return true;
    EventStructure::Node node{configurations_[event].description};
    std::uint32_t depth = 1;
    for (const EventId cause : configurations_[event].direct_causes) {
      node.causes.push_back(positions_.at(cause));
      depth = std::max(depth, depths_[node.causes.back()] + 1);
    }
    result_.complete = result_.complete && depth <= depth_;
    if (depth > depth_) return false;
    positions_.emplace(event, result_.events.size());
    depths_.push_back(depth);
    result_.events.push_back(std::move(node));
    return true;
  }

  /// Two events are in direct conflict if they are enabled together and one disables the other.
  void note_conflicts(Configurations::Move move, const std::vector<Configurations::Move>& enabled) {
    std::set<EventId> still_enabled;
    for (const Configurations::Move next : configurations_.moves(move.target)) still_enabled.insert(next.event);
    for (const Configurations::Move rival : enabled) {
      const std::pair pair(positions_.at(move.event), positions_.at(rival.event));
      if (pair.first > pair.second && !still_enabled.contains(rival.event)) conflicts_.insert(pair);
    }
  }

  Configurations configurations_;
  std::uint32_t depth_;
  Budget& budget_;
  EventStructure result_;
  std::map<EventId, std::uint32_t> positions_;
  std::vector<std::uint32_t> depths_;
  std::set<std::pair<std::uint32_t, std::uint32_t>> conflicts_;
};

}  // namespace

LabelledGraph step_graph(Side& side, Budget& budget) {
  if (!side.system().moves_in_steps()) {
    return build_step_graph(side.cache().whole_space({.causes = true}, budget), false, kAnyWidth, budget);
  }
  const GraphView moves = side.cache().graph(false, false, budget);
  return {copy_of(moves.graph, budget), moves.labels};
}

LabelledGraph minimal_graph(Side& side, Relation relation, bool reduction, Budget& budget) {
  const Prefix prefix = relation.prefix;
  if (relation.base > Base::kStep) {
    throw InputError(fmt::format("a graph does not say what causes what, so none is minimal under {}; use {} or {}",
                                 name(relation), name(Relation{prefix, Base::kStep}),
                                 name(Relation{prefix, Base::kInterleaving})));
  }
  const bool silent = prefix != Prefix::kStrong;
  const bool reduce = reduction && silent;
  if (relation.base == Base::kInterleaving || side.system().moves_in_steps()) {
    const GraphView whole = side.cache().graph(reduce, silent, budget);
    return {minimise(whole.graph, prefix, budget), whole.labels};
  }
  LabelledGraph steps = build_step_graph(side.cache().whole_space({true, reduce}, budget), silent, kAnyWidth, budget);
  steps.graph = minimise(steps.graph, prefix, budget);
  if (reach_of(prefix) == logic::Reach::kUntil && has_steps(steps.graph, steps.labels)) {
    steps.graph = merge_by_saturated_steps(steps.graph, steps.labels, prefix, budget);
  }
  return steps;
}

EventStructure event_structure(System& system, std::uint32_t depth, Budget& budget) {
  return PrefixWalk(system, depth, budget).walk();
}

}  // namespace causeq
