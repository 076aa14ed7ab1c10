#include "causeq/property/scans.hpp"

#include <atomic>

#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/closure.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/net/net.hpp"
#include "influence.hpp"

namespace causeq {
namespace {

using Path = std::vector<Edge>;

Scan found(const StateSpace& space, std::optional<Path> path) {
  if (!path) return {.holds = space.complete()};
  const std::size_t stem = path->size();
  return {.violation = Lasso{std::move(*path), stem}};
}

/// A shortest path whose last edge `is_bad` accepts. Most graphs have none, which one pass through memory shows.
template <class IsBad>
std::optional<Path> path_through(const Graph& graph, const IsBad& is_bad, Budget& budget) {
  if (std::ranges::none_of(graph.edges, is_bad)) return std::nullopt;
  const auto has_bad_edge = [&](StateId state) {
    return graph.has_row(state) && std::ranges::any_of(graph.row(state), is_bad);
  };
  Path path = shortest_path(graph, kInitial, has_bad_edge, budget).value();
  path.push_back(*std::ranges::find_if(graph.row(path.empty() ? kInitial : path.back().target), is_bad));
  return path;
}

std::optional<Path> path_to_action(const StateSpace& space, const LabelSet& actions, Budget& budget) {
  if (std::ranges::count(actions, true) == 0) return std::nullopt;
  return path_through(
      space.graph(), [&](Edge edge) { return actions[edge.label]; }, budget);
}

/// The sink after termination has no event either, so it is the way into a state that makes it a deadlock.
std::optional<Path> path_to_deadlock(const StateSpace& space, const Invariant* unless, Budget& budget) {
  const Graph& graph = space.graph();
  if (std::ranges::adjacent_find(graph.offsets) == graph.offsets.end()) return std::nullopt;
  IdVector<StateId, bool> is_dead(space.state_count(), false);
  std::optional<InvariantReader> reader;
  if (unless != nullptr) reader.emplace(space.system(), *unless, &budget);
  Pacer pacer(budget);
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    if (graph.offsets[i] != graph.offsets[i + 1]) continue;
    pacer.step();
    is_dead[id_at<StateId>(i)] = !reader || reader->value_in(space, id_at<StateId>(i)) == false;
  }
  if (is_dead[kInitial]) return Path{};
  return path_through(
      graph, [&](Edge edge) { return edge.label != kTerminate && is_dead[edge.target]; }, budget);
}

Scan scan_for(forbidden::Fault, const StateSpace& space, Budget&) { return found(space, std::nullopt); }

Scan scan_for(forbidden::Deadlock deadlock, const StateSpace& space, Budget& budget) {
  return found(space, path_to_deadlock(space, deadlock.unless, budget));
}

Scan scan_for(forbidden::SilentCycle, const StateSpace& space, Budget& budget) {
  const SeenSpace seen(space, Tau::kSilent, budget);
  const GraphView moves = seen.view();
  const std::vector<bool> is_on_cycle = on_silent_cycles(moves.graph, budget);
  if (std::ranges::count(is_on_cycle, true) == 0) {
    return {.holds = space.complete(), .violation = space.silent_growth(budget)};
  }
  const auto diverges = [&](StateId state) { return moves.graph.has_row(state) && is_on_cycle[index(state)]; };
  Lasso lasso{shortest_path(space.graph(), kInitial, diverges, budget).value()};
  lasso.stem = lasso.path.size();
  StateId at = lasso.path.empty() ? kInitial : lasso.path.back().target;
  for (const Edge edge : shortest_silent_cycle(moves.graph, at, budget)) {
    // In the space itself it may be a step of several `tau`s.
    const auto is_it = [&](Edge own) {
      const std::vector<LabelId> actions = space.labels().actions(own.label);
      return own.target == edge.target && std::ranges::count(actions, kTau) == std::ssize(actions);
    };
    lasso.path.push_back(*std::ranges::find_if(space.graph().row(std::exchange(at, edge.target)), is_it));
  }
  return {.violation = std::move(lasso)};
}

/// A space with two more states: all that is looked for leads to `hit`, and all that is not explored is `open`.
struct Approach {
  struct Fate {
    bool hits;
    bool goes_on;
  };

  /// A state that `is_goal` leads to `hit` by `tau`.
  template <class FateOf, class IsGoal>
  Approach(const Graph& whole, const FateOf& fate_of, const IsGoal& is_goal, Budget& budget)
      : hit(checked_id<StateId>(whole.state_count())), open(checked_id<StateId>(whole.state_count() + 1)) {
    const auto make_row = [&](StateId state, std::vector<Edge>& row) {
      if (!whole.has_row(state)) return;
      if (is_goal(state)) row.push_back({kTau, hit});
      for (const Edge edge : whole.row(state)) {
        const Fate fate = fate_of(state, edge.label);
        if (fate.hits) row.push_back({edge.label, hit});
        if (fate.goes_on) row.push_back({edge.label, whole.has_row(edge.target) ? edge.target : open});
      }
    };
    graph = graph_from_rows(whole.state_count() + 2, make_row, budget);
  }

  [[nodiscard]] std::optional<Path> path_to(StateId goal, Budget& budget) const {
    return shortest_path(
        graph, kInitial, [&](StateId state) { return state == goal; }, budget);
  }

  StateId hit;
  StateId open;
  Graph graph;
};

Scan scan_for(const forbidden::Edge& edge, const StateSpace& space, Budget& budget) {
  const LabelSet labels = edge.labels.among(space.labels());
  if (!edge.unless_after) return found(space, path_to_action(space, labels, budget));
  const LabelSet avoided = edge.unless_after->among(space.labels());
  const auto fate_of = [&](StateId, LabelId label) {
    return Approach::Fate{labels[label], !labels[label] && !avoided[label]};
  };
  const Approach approach(
      space.graph(), fate_of, [](StateId) { return false; }, budget);
  std::optional<Path> path = approach.path_to(approach.hit, budget);
  if (!path) return {.holds = !approach.path_to(approach.open, budget)};
  const StateId source = path->size() < 2 ? kInitial : (*path)[path->size() - 2].target;
  path->back() = space.graph().edges_with(source, path->back().label).front();
  return found(space, std::move(path));
}

Scan scan_for(forbidden::Trap trap, const StateSpace& space, Budget& budget) {
  const LabelSet wanted = trap.labels.among(space.labels());
  IdVector<StateId, bool> is_goal(space.graph().state_count());
  if (trap.condition != nullptr) {
    InvariantReader reader(space.system(), *trap.condition, &budget);
    for (std::size_t i = 0; i < is_goal.size(); ++i) {
      if (i % 1024 == 0) budget.poll();
      is_goal[id_at<StateId>(i)] = reader.value_in(space, id_at<StateId>(i)) == true;
    }
    // The state after termination is a goal of none, though a graph has one that is like any other.
    for (const Edge edge : space.graph().edges) {
      if (edge.label == kTerminate && space.graph().has_row(edge.target)) is_goal[edge.target] = false;
    }
  }
  // A run that terminates at a goal stays there.
  const auto fate_of = [&, &goals = std::as_const(is_goal)](StateId state, LabelId label) {
    const bool is_at_goal = wanted[label] || goals[state];
    return Approach::Fate{wanted[label], !is_at_goal || (trap.counts_after_goal && label != kTerminate)};
  };
  const Approach approach(
      space.graph(), fate_of, [&](StateId state) { return std::as_const(is_goal)[state]; }, budget);
  const Graph backward = reversed(approach.graph, budget);
  IdVector<StateId, bool> has_hope(backward.state_count(), false);
  std::vector<StateId> hopeful{approach.hit, approach.open};
  const auto is_new = [&](StateId state) { return !has_hope[state] && (has_hope[state] = true); };
  close_under(hopeful, is_new, [&](StateId state, const auto& add) {
    if (index(state) % 1024 == 0) budget.poll();
    for (const Edge edge : backward.row(state)) add(edge.target);
    return true;
  });
  std::optional<Path> path = shortest_path(
      approach.graph, kInitial, [&](StateId state) { return !has_hope[state]; }, budget);
  if (!path) return {.holds = !approach.path_to(approach.open, budget)};
  return found(space, std::move(path));
}

/// No earlier state breaks `invariant`, or has a fault in it.
std::size_t first_suspect(const StateSpace& space, const Invariant& invariant, Budget& budget) {
  if (invariant.looks != Looks::kAtValues || space.system().stored_graph() != nullptr) return 0;
  std::atomic<std::size_t> first = space.state_count();
  parallel_for(space.state_count(), tuning::kStatesPerScanTask, [&](std::size_t state, std::size_t end) {
    budget.poll();
    InvariantReader reader(space.system(), invariant);
    const auto is_sound = [&] {
      try {
        return !reader.is_broken_in(space.layout(), space.state(id_at<StateId>(state)));
      } catch (const InputError&) {
        return false;
      }
    };
    while (state < end && state < first.load(std::memory_order_relaxed) && is_sound()) ++state;
    for (std::size_t known = first; state < std::min(end, known) && !first.compare_exchange_weak(known, state);) {
    }
  });
  return first;
}

std::optional<Path> path_to_breach(const StateSpace& space, const Invariant& invariant, Budget& budget) {
  InvariantReader reader(space.system(), invariant, &budget);
  const Graph& graph = space.graph();
  // Listing the events of a state that has no row yet could meet a fault, to which exploration knows the run.
  const std::size_t states = invariant.looks == Looks::kAtThreads ? graph.state_count() : space.state_count();
  IdVector<StateId, bool> is_after_termination(space.state_count());
  for (const Edge edge :
       space.system().stored_graph() != nullptr ? std::span<const Edge>(graph.edges) : std::span<const Edge>())
    is_after_termination[edge.target] = edge.label == kTerminate;
  // States are numbered breadth first.
  for (std::size_t i = first_suspect(space, invariant, budget); i < states; ++i) {
    if (i % 1024 == 0) budget.poll();
    if (is_after_termination[id_at<StateId>(i)] || reader.value_in(space, id_at<StateId>(i)) != false) continue;
    return shortest_path(
        graph, kInitial, [&](StateId each) { return index(each) == i; }, budget);
  }
  return std::nullopt;
}

Scan scan_for(forbidden::State state, const StateSpace& space, Budget& budget) {
  return found(space, path_to_breach(space, *state.invariant, budget));
}

Scan scan_for(forbidden::ConcurrentPair pair, const StateSpace& space, Budget& budget) {
  const LabelSet actions = pair.labels.among(space.labels());
  const auto is_wanted = [&](LabelId action) { return actions[action]; };
  return found(space, path_to_concurrent_pair(space, is_wanted, budget));
}

Scan scan_for(const forbidden::Influence& influence, const StateSpace& space, Budget& budget) {
  return found(space, path_to_influence(space, influence, budget));
}

}  // namespace

Scan scan(const StateSpace& space, const Property& property, Budget& budget) {
  if (!space.graph().has_row(kInitial)) return {};
  return std::visit([&](const auto& pattern) { return scan_for(pattern, space, budget); },
                    forbidden_by(property, space.system().moves_in_steps()));
}

}  // namespace causeq
