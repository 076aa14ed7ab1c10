#include "spread_scans.hpp"

#include "causeq/causal/steps.hpp"
#include "causeq/cluster/flood.hpp"
#include "unstored.hpp"

namespace causeq::cluster {
namespace {

class SpreadScan {
 public:
  /// `suspects` are the states at which the search has seen the pattern, if it has watched for it.
  SpreadScan(Team& team, const HeldGraph& graph, const std::vector<StateId>* suspects)
      : team_(team), graph_(graph), slice_(graph.slice), suspects_(suspects) {}

  std::optional<FoundPath> run(const forbidden::Pattern& pattern) && {
    const Path path = std::visit([&](const auto& each) { return find(each); }, pattern);
    if (!path.arrives) return std::nullopt;
    FoundPath found{.stem = stem_.value_or(path.hops.size())};
    const Address end = path.end(slice_.initial());
    found.is_dead_end = holds_at(team_, end, [&](StateId state) { return slice_.row(state).empty(); });
    found.can_terminate =
        holds_at(team_, end, [&](StateId state) { return !slice_.graph().edges_with(state, kTerminate).empty(); });
    if (const auto* const trap = std::get_if<forbidden::Trap>(&pattern))
      found.is_doomed = !path_through(end, trap->labels.among(graph_.labels), {}).arrives;
    if (!graph_.origin) {
      for (const Hop& hop : path.hops) found.edges.push_back({hop.label});
      return found;
    }
    found.edges = edges_with_states(team_, *graph_.origin, path.hops);
    const auto* const pair = std::get_if<forbidden::ConcurrentPair>(&pattern);
    if (pair != nullptr && team_.is_root()) add_pair(found, pair->labels, *graph_.origin);
    return found;
  }

 private:
  /// A graph that was explored for another question is whole, and therefore has no fault.
  Path find(forbidden::Fault) { return suspects_ != nullptr ? path_to_one_of(*suspects_) : Path{}; }

  Path find(const forbidden::Influence&) { throw InternalError("only one rank follows causes through a graph"); }

  Path find(forbidden::Deadlock) {
    return path_to_a_state([&](StateId state) { return slice_.row(state).empty(); });
  }

  Path find(forbidden::State bad) {
    const Origin& origin = graph_.origin.value();
    InvariantReader reader(origin.replica->system(), *bad.invariant);
    Pacer pacer(team_.budget());
    return path_to_a_state([&](StateId state) {
      pacer.step();
      try {
        return reader.is_broken_in(origin.successors->layout(), origin.states[index(state)]);
      } catch (const InputError&) {
        return true;  // if it is the nearest, the root rank meets the error again
      }
    });
  }

  /// The graph has no causes, so only the search can see such a pair.
  Path find(forbidden::ConcurrentPair) {
    assert(suspects_ != nullptr);
    return path_to_one_of(*suspects_);
  }

  Path find(const forbidden::Edge& bad) {
    return path_through(slice_.initial(), bad.labels.among(graph_.labels),
                        bad.unless_after ? bad.unless_after->among(graph_.labels) : LabelSet());
  }

  Path find(forbidden::Trap trap) {
    const LabelSet wanted = trap.labels.among(graph_.labels);
    const auto has_event = [&](StateId state) {
      return std::ranges::any_of(slice_.row(state), [&](Edge edge) -> bool { return wanted[edge.label]; });
    };
    const Buffer<std::uint8_t> has_hope = can_reach(team_, slice_, states_where(slice_, has_event));
    return path_to(team_, slice_, states_where(slice_, [&](StateId state) { return has_hope[index(state)] == 0; }),
                   [&](LabelId label) { return !wanted[label]; });
  }

  Path find(forbidden::SilentCycle) {
    Labels labels = graph_.labels;
    const std::vector<LabelId> seen = labels_without_taus(labels);
    const auto is_silent = [&](LabelId label) { return seen[index(label)] == kTau; };
    const std::optional<Address> knot = on_a_cycle(team_, slice_, is_silent);
    if (!knot) return {};
    const std::vector<StateId> goal = knot->rank == team_.rank() ? std::vector{knot->state} : std::vector<StateId>{};
    Path path = path_to(team_, slice_, goal, [](LabelId) { return true; });
    stem_ = path.hops.size();
    const auto stays_silent = [&](StateId, Edge edge) { return is_silent(edge.label); };
    append(path.hops, path_into(team_, slice_, *knot, goal, stays_silent).hops);
    return path;
  }

  /// Not by termination: the state that it leads to has no edges and no values, but violates nothing.
  Path path_to_one_of(std::span<const StateId> states) {
    return path_to(team_, slice_, states, [](LabelId label) { return label != kTerminate; });
  }

  /// A search that has stopped early leaves empty rows, so its suspects take the place of `is_bad`.
  Path path_to_a_state(FunctionRef<bool(StateId)> is_bad) {
    return suspects_ != nullptr ? path_to_one_of(*suspects_) : path_to_one_of(states_where(slice_, is_bad));
  }

  /// Its last edge is the first with a `wanted` label. It has no other that is `avoided`, which may be empty.
  Path path_through(Address start, const LabelSet& wanted, const LabelSet& avoided) {
    const bool has_any = std::ranges::any_of(slice_.graph().edges, [&](Edge edge) { return wanted[edge.label]; });
    if (team_.tally({has_any ? 1U : 0U}).sum() == 0) return {};
    return find_path(team_, slice_, start, 1, [&](std::uint32_t, StateId, Edge edge) {
      return wanted[edge.label]                        ? Turn::kAdvance
             : !avoided.empty() && avoided[edge.label] ? Turn::kAvoid
                                                       : Turn::kFollow;
    });
  }

  /// Appends the two concurrent events that the last state of `found` enables.
  void add_pair(FoundPath& found, LabelClass labels, const Origin& origin) const {
    origin.successors->prepare(team_.budget());
    UnstoredPairs pairs(*origin.successors, labels.test(origin.replica->system().labels()));
    const State& last = found.edges.empty() ? origin.successors->initial() : found.edges.back().target;
    std::vector<PathEdge> pair = pairs.from(last, Access::kExclusive).value();
    for (PathEdge& event : pair) {
      event.edge = static_cast<std::uint32_t>(found.stem++);
      found.edges.push_back(std::move(event));
    }
  }

  Team& team_;
  const HeldGraph& graph_;
  const Slice& slice_;
  const std::vector<StateId>* suspects_;
  std::optional<std::size_t> stem_;
};

/// A path of a file, as a system of its own on which it can be replayed.
struct Excerpt {
  Excerpt(const FoundPath& found, const Labels& labels, Budget& budget)
      : system(chain_of(found, labels, budget)), space(system, {}, budget) {
    for (const PathEdge& edge : found.edges) path.push_back({edge.action, id_at<StateId>(path.size() + 1)});
  }

  static LabelledGraph chain_of(const FoundPath& found, const Labels& labels, Budget& budget) {
    EdgeList list;
    const auto add = [&](LabelId label) {
      list.add(id_at<StateId>(list.edges.size()), label, id_at<StateId>(list.edges.size() + 1), budget);
    };
    for (const PathEdge& edge : found.edges) add(edge.action);
    if (found.can_terminate) add(kTerminate);
    const std::size_t states = list.edges.size() + 1;
    return {graph_from_edges(std::move(list), states, budget), labels};
  }

  System system;
  StateSpace space;
  std::vector<Edge> path;
};

/// A path of an explored graph, with what replays it.
struct ReplicaPath {
  std::shared_ptr<Replica> replica;
  std::shared_ptr<SuccessorFunction> successors;
  std::vector<PathEdge> edges;
};

ViolatingPath without_replay(const FoundPath& path, System& system, const Property& property) {
  return {.system = system,
          .property = property,
          .is_doomed = [is_doomed = path.is_doomed](Budget&) { return is_doomed; },
          .terminates = !path.edges.empty() && path.edges.back().action == kTerminate,
          .is_dead_end = path.is_dead_end,
          .stem = path.stem};
}

}  // namespace

std::optional<FoundPath> find_violation(Team& team, const HeldGraph& graph, const Property& property) {
  if (!graph.origin) return SpreadScan(team, graph, nullptr).run(forbidden_by(property, true));
  Replica& replica = *graph.origin->replica;
  const Property& own = replica.bind(property, team.budget());
  return SpreadScan(team, graph, &own == replica.watched() ? &graph.origin->suspects : nullptr)
      .run(forbidden_by(own, replica.system().moves_in_steps()));
}

ViolatingPath violating_path(FoundPath path, const HeldGraph& graph, const Property& property, Budget& budget) {
  if (!graph.origin) {
    const auto excerpt = std::make_shared<Excerpt>(path, graph.labels, budget);
    ViolatingPath result = without_replay(path, excerpt->system, property);
    result.replay = [excerpt](Budget& allowed) { return excerpt->space.replay(excerpt->path, allowed); };
    return result;
  }
  const Origin& origin = *graph.origin;
  ViolatingPath result = without_replay(path, origin.replica->system(), origin.replica->bind(property, budget));
  const auto kept =
      std::make_shared<ReplicaPath>(ReplicaPath{origin.replica, origin.successors, std::move(path.edges)});
  result.replay = [kept](Budget& allowed) { return kept->successors->replay(kept->edges, allowed); };
  if (origin.is_reduced)
    result.replay_observed = [kept](Budget& allowed) {
      return kept->successors->replay_observed(kept->edges, allowed);
    };
  return result;
}

}  // namespace causeq::cluster
