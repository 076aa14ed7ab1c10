#include "spread_scans.hpp"

#include "causeq/causal/steps.hpp"
#include "causeq/causal/unstored.hpp"
#include "causeq/cluster/flood.hpp"

namespace causeq::ranks {
namespace {

using cluster::Address;
using cluster::Path;
using cluster::Turn;

/// The same paths as the scans of one process look for.
class SpreadScan {
 public:
  SpreadScan(cluster::Team& team, const HeldGraph& graph, const Property& property)
      : team_(team),
        graph_(graph),
        slice_(graph.slice),
        property_(property),
        events_(labels_in(property.events, graph.labels)) {}

  std::optional<Lead> lead() && {
    const Path path = find();
    if (!path.arrives) return std::nullopt;
    Lead lead{.stem = stem_.value_or(path.hops.size())};
    const Address end = path.end(slice_.initial());
    lead.is_dead_end = holds_at(team_, end, [&](StateId state) { return slice_.row(state).empty(); });
    lead.can_terminate =
        holds_at(team_, end, [&](StateId state) { return !slice_.graph().edges_with(state, kTerminate).empty(); });
    lead.is_doomed = property_.kind == Property::Kind::kReaches && !path_through(end, events_, {}).arrives;
    if (!graph_.origin) {
      for (const cluster::Hop& hop : path.hops) lead.legs.push_back({hop.label});
      return lead;
    }
    lead.legs = legs_of(team_, *graph_.origin, path.hops);
    if (team_.leads() && graph_.origin->replica->options().causes) add_race(lead, *graph_.origin);
    return lead;
  }

 private:
  Path find() {
    using enum Property::Kind;
    switch (property_.kind) {
      case kDivergenceFree: return lasso();
      case kNever: return path_through(slice_.initial(), events_, {});
      case kCauses: return path_through(slice_.initial(), events_, labels_in(property_.causes, graph_.labels));
      case kReaches: return path_to_doom();
      case kExclusive:
        if (graph_.origin && graph_.origin->replica->options().causes) break;
        return path_through(slice_.initial(), labels_in(property_.events, graph_.labels, 2), {});
      default: break;
    }
    // The sink after termination has no event either, so it is the way into a state that makes it a deadlock.
    return path_to(team_, slice_, suspects(), [](LabelId label) { return label != kTerminate; });
  }

  [[nodiscard]] std::vector<StateId> suspects() const {
    if (graph_.origin && graph_.origin->suspects) return *graph_.origin->suspects;
    // The graph is whole, and therefore has no fault.
    if (property_.kind == Property::Kind::kErrorFree) return {};
    if (property_.kind == Property::Kind::kDeadlockFree)
      return states_where(slice_, [&](StateId state) { return slice_.row(state).empty(); });
    assert(property_.kind == Property::Kind::kAlways);
    const Origin& origin = graph_.origin.value();
    const net::Layout& layout = origin.course->layout();
    InvariantReader reader(origin.replica->system(), property_.invariant);
    Pacer pacer(team_.budget());
    return states_where(slice_, [&](StateId id) {
      pacer.step();
      const StateView state = origin.states[index(id)];
      try {
        return layout.count(state, net::kSink) == 0 && !reader.holds(layout, state);
      } catch (const InputError&) {
        return true;  // if it is the nearest, the leader meets the error again
      }
    });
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

  Path path_to_doom() {
    const auto has_event = [&](StateId state) {
      return std::ranges::any_of(slice_.row(state), [&](Edge edge) -> bool { return events_[edge.label]; });
    };
    const Buffer<std::uint8_t> has_hope = can_reach(team_, slice_, states_where(slice_, has_event));
    return path_to(team_, slice_, states_where(slice_, [&](StateId state) { return has_hope[index(state)] == 0; }),
                   [&](LabelId label) { return !events_[label]; });
  }

  Path lasso() {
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

  void add_race(Lead& lead, const Origin& origin) const {
    origin.course->prepare(team_.budget());
    UnstoredPairs pairs(*origin.course, is_in(property_.events, origin.replica->system().labels()));
    std::vector<Course::Leg> pair =
        pairs.from(lead.legs.empty() ? origin.course->initial() : lead.legs.back().target, Access::kExclusive).value();
    for (Course::Leg& leg : pair) {
      leg.edge = static_cast<std::uint32_t>(lead.stem++);
      lead.legs.push_back(std::move(leg));
    }
  }

  cluster::Team& team_;
  const HeldGraph& graph_;
  const cluster::Slice& slice_;
  const Property& property_;
  LabelSet events_;
  std::optional<std::size_t> stem_;
};

ViolatingPath bare_suspicion(const Lead& lead, System& system, const Property& property) {
  return {.system = system,
          .property = property,
          .is_doomed = [&lead](Budget&) { return lead.is_doomed; },
          .terminates = !lead.legs.empty() && lead.legs.back().action == kTerminate,
          .is_dead_end = lead.is_dead_end,
          .stem = lead.stem};
}

std::vector<Edge> chain_of(const Lead& lead) {
  std::vector<Edge> edges;
  edges.reserve(lead.legs.size());
  for (const Course::Leg& leg : lead.legs) edges.push_back({leg.action, id_at<StateId>(edges.size() + 1)});
  return edges;
}

LabelledGraph excerpt_of(const Lead& lead, const Labels& labels, Budget& budget) {
  EdgeList list;
  const auto add = [&](LabelId label) {
    list.add(id_at<StateId>(list.edges.size()), label, id_at<StateId>(list.edges.size() + 1), budget);
  };
  for (const Course::Leg& leg : lead.legs) add(leg.action);
  if (lead.can_terminate) add(kTerminate);
  const std::size_t states = list.edges.size() + 1;
  return {graph_from_edges(std::move(list), states, budget), labels};
}

}  // namespace

std::optional<Lead> find_violation(cluster::Team& team, HeldGraph& graph, const Property& property) {
  if (!graph.origin) return SpreadScan(team, graph, property).lead();
  Origin& origin = *graph.origin;
  Replica& replica = *origin.replica;
  if (!replica.property() || replica.property()->text != property.text) {
    origin.suspects.reset();
    replica.turn_to(property, team.budget());
  }
  return SpreadScan(team, graph, replica.property().value()).lead();
}

ViolatingPath violating_path(const Lead& lead, const Origin& origin) {
  ViolatingPath suspicion = bare_suspicion(lead, origin.replica->system(), origin.replica->property().value());
  suspicion.replay = [&](Budget& budget) { return origin.course->replay(lead.legs, budget); };
  if (origin.is_reduced)
    suspicion.replay_observed = [&](Budget& budget) { return origin.course->replay_observed(lead.legs, budget); };
  return suspicion;
}

Excerpt::Excerpt(const Lead& lead, const Labels& labels, Budget& budget)
    : system_(excerpt_of(lead, labels, budget)), space_(system_, {}, budget) {}

ViolatingPath Excerpt::suspicion(const Lead& lead, const Property& property) {
  ViolatingPath suspicion = bare_suspicion(lead, system_, property);
  suspicion.replay = [&](Budget& budget) { return space_.replay(chain_of(lead), budget); };
  return suspicion;
}

}  // namespace causeq::ranks
