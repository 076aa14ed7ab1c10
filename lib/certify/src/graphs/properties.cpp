// Each property by its definition, on a graph in which all that it does not mention is silent. It is preserved by
// divbranching bisimilarity, and `exclusive` and `independent` by divbranching-hp. `ends` sees only mirrors, since
// an inert event leaves the same states without an event ahead.
#include "properties.hpp"

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/net/lookout.hpp"
#include "pair.hpp"

namespace causeq::certify {
namespace {

using enum Property::Kind;

/// How many actions of a label are in a set of events.
class Counter {
 public:
  Counter(std::vector<EventPattern> set, const Labels& labels) : set_(std::move(set)), labels_(labels) {}

  std::size_t operator()(LabelId label) {
    const auto is_in_set = [&](LabelId action) {
      return std::ranges::any_of(set_, [&](const EventPattern& each) { return matches(labels_.text(action), each); });
    };
    while (counts_.size() <= index(label))
      counts_.push_back(std::ranges::count_if(labels_.actions(id_at<LabelId>(counts_.size())), is_in_set));
    return counts_[label];
  }

 private:
  std::vector<EventPattern> set_;
  const Labels& labels_;
  IdVector<LabelId, std::size_t> counts_;
};

bool changes(const net::Net& net, const Move& move, const Invariant& invariant) {
  const auto is_counted = [&](PlaceId place) {
    return std::ranges::count(invariant.places, index(place), &Invariant::Place::number) != 0;
  };
  bool is_read = invariant.looks == Looks::kAtThreads || (invariant.looks == Looks::kAtMail && moves_mail(net, move));
  net::for_each_change(
      move, [&](VariableId variable) { is_read |= std::ranges::count(invariant.variables, index(variable)) != 0; });
  return is_read || (move.context && std::ranges::any_of(move.context->resets, is_counted)) ||
         std::ranges::any_of(move.inputs, is_counted, &net::Arc::place) ||
         std::ranges::any_of(move.outputs, is_counted, &net::Arc::place);
}

/// Whether each state that `goes_on` edges lead to has a path to a goal: a state or an edge.
bool can_always_reach(const Graph& graph, const IdVector<StateId, bool>& is_goal, FunctionRef<bool(LabelId)> is_event,
                      FunctionRef<bool(StateId, Edge)> goes_on, Meter& meter) {
  IdVector<StateId, bool> reaches(graph.state_count());
  const auto note = [&](std::span<const StateId> members) {
    const auto leads_on = [&](Edge edge) { return is_event(edge.label) || reaches[edge.target]; };
    const bool does = std::ranges::any_of(
        members, [&](StateId each) { return is_goal[each] || std::ranges::any_of(graph.row(each), leads_on); });
    for (const StateId member : members) reaches[member] = does;
  };
  for_each_component(
      graph, [](StateId, Edge) { return true; }, note, meter);
  std::vector<StateId> entered{kInitial};
  IdVector<StateId, bool> is_entered(graph.state_count());
  for (std::size_t i = 0; i < entered.size(); ++i) {
    meter.step();
    for (const Edge edge : graph.row(entered[i])) {
      if (!goes_on(entered[i], edge) || is_entered[edge.target]) continue;
      is_entered[edge.target] = true;
      entered.push_back(edge.target);
    }
  }
  return std::ranges::all_of(entered, [&](StateId state) -> bool { return reaches[state]; });
}

/// Follows which slots carry an event of the first set. Termination comes after all events.
bool has_no_influence(const CausalGraph& causal, Counter& causes, Counter& effects, Meter& meter) {
  Interner<StateId, std::uint32_t> nodes;  // the slots, whether there has been such an event, and the state
  nodes.intern(std::array{0U, index(kInitial)});
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::vector<std::uint32_t> node(nodes[id_at<StateId>(i)].begin(), nodes[id_at<StateId>(i)].end());
    const std::vector<std::uint32_t> slots(node.begin(), node.end() - 2);
    const bool has_had_one = node[slots.size()] != 0;
    for (const Edge edge : causal.graph.row(StateId{node.back()})) {
      const auto& [action, flow] = causal.effects[edge.label];
      meter.step(tuning::kWorkPerCheckedEdge + node.size());
      const bool is_caused = action == kTerminate ? has_had_one : flow.causes(slots) != 0;
      if (is_caused && effects(action) != 0) return false;
      std::vector<std::uint32_t> next = flow.carry(slots, is_caused || causes(action) != 0 ? 1U : 0U);
      next.insert(next.end(), {has_had_one || causes(action) != 0 ? 1U : 0U, index(edge.target)});
      nodes.intern(next);
    }
  }
  return true;
}

/// A state without edges may be entered only by termination, unless it `is_allowed`.
bool has_no_deadlock(const Graph& graph, const IdVector<StateId, bool>& is_allowed) {
  const auto is_stuck = [&](StateId state) { return graph.row(state).empty() && !is_allowed[state]; };
  return !is_stuck(kInitial) && std::ranges::none_of(graph.edges, [&](Edge edge) {
    return edge.label != kTerminate && is_stuck(edge.target);
  });
}

/// Adds the states to `graph`, and returns where the condition of `property` is true. That is not after termination,
/// and for `ends` not where anything can happen.
IdVector<StateId, bool> explore(Exploration& exploration, System& system, const Property& property, Graph& graph,
                                Meter& meter) {
  net::Lookout lookout(system.net(), &meter.budget());
  IdVector<StateId, bool> holds;
  if (property.has_condition()) {
    exploration.on_marking = [&](StateView state, bool is_dead) {
      lookout.look_at(system.net().layout(), state);
      holds.resize(graph.state_count());
      holds.push_back((property.kind != kEnds || is_dead) && lookout.holds(property.invariant));
      require(property.kind != kAlways || holds.back(), "the invariant is broken");
    };
  }
  exploration.add_to(graph);
  holds.resize(graph.state_count());
  return holds;
}

bool has_property(const Claim& claim, Advisor& advisor, Meter& meter) {
  System& system = *claim.systems.left;
  const Criterion& criterion = claim.criterion;
  const auto& property = std::get<Property>(criterion);
  Alphabet alphabet(property.kind == kDivergenceFree ? Tau::kSilent : Tau::kVisible);
  Counter events(property.events, alphabet.actions);
  Counter causes(property.causes, alphabet.actions);
  const auto is_event = [&](LabelId action) { return events(action) != 0; };
  const bool has_flows = property.kind == kIndependent || (property.kind == kExclusive && !system.moves_in_steps());
  // To keep histories is also to drop no mail.
  const Keeps keeps = has_flows || property.invariant.looks != Looks::kAtValues ? Keeps::kHistories : Keeps::kOrder;
  const Outlook outlook{unseen_by(criterion, system), keeps,
                        has_flows ? net::Tracking::kCauses : net::Tracking::kCounts};
  Route route = route_for(claim, Hand::kLeft, keeps, outlook.tracking, advisor);
  route.rows = SIZE_MAX;

  Graph graph;
  IdVector<StateId, bool> holds;
  if (has_flows) {
    const CausalGraph causal = causal_graph(system, outlook, std::move(route), Hand::kLeft, alphabet, meter);
    if (property.kind == kIndependent) return has_no_influence(causal, causes, events, meter);
    add_steps(causal, is_event, 2, alphabet.actions, graph, meter);
  } else {
    Exploration exploration(system, outlook, std::move(route), Hand::kLeft, alphabet, meter);
    // The causes of an event are a run on their own. So it has a cause in a set just if every run to it has one.
    if (property.kind == kCauses) exploration.stops_at = [&](LabelId action) { return causes(action) != 0; };
    if (property.kind == kReaches && !property.has_condition()) exploration.stops_at = is_event;
    holds = explore(exploration, system, property, graph, meter);
  }

  // A run that terminates at a goal stays there.
  const auto goes_on = [&](StateId state, Edge edge) {
    return !(holds[state] || is_event(edge.label)) || (property.kind == kAlwaysPossible && edge.label != kTerminate);
  };
  switch (property.kind) {
    case kErrorFree:
    case kAlways: return true;
    case kDeadlockFree:
    case kEnds: return has_no_deadlock(graph, holds);
    case kDivergenceFree: return std::ranges::count(on_silent_cycles(graph, alphabet, meter), true) == 0;
    case kReaches:
    case kAlwaysPossible: return can_always_reach(graph, holds, is_event, goes_on, meter);
    case kExclusive: return std::ranges::none_of(graph.edges, [&](Edge edge) { return events(edge.label) > 1; });
    case kIndependent:
    case kTemporal: return false;
    case kNever:
    case kCauses: break;
  }
  return std::ranges::none_of(graph.edges, is_event, &Edge::label);
}

}  // namespace

IsSilent unseen_by(const Criterion& criterion, const System& system) {
  const auto* const property = std::get_if<Property>(&criterion);
  const auto* const preorder = std::get_if<Preorder>(&criterion);
  if (property == nullptr || property->kind == kDivergenceFree) {
    const Tau tau = property != nullptr   ? Tau::kSilent
                    : preorder != nullptr ? preorder->tau
                                          : tau_under(std::get<Relation>(criterion).abstraction);
    return outlook_of(tau, Keeps::kOrder).is_silent;
  }
  std::vector<EventPattern> both = property->events;
  append(both, property->causes);
  append(both, property->fairness.optional);
  for (const EventPatterns& set : property->formula.sets) append(both, set);
  return [property, &net = system.net(), count = Counter(std::move(both), system.labels())](const Move& move) mutable {
    if (property->kind == kEnds) return !move.data || move.data->mirrorings.empty();
    const auto is_changed = [&](const Invariant& condition) { return changes(net, move, condition); };
    return count(move.label) == 0 && !is_changed(property->invariant) &&
           std::ranges::none_of(property->formula.conditions, is_changed);
  };
}

Verdict by_search(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (claim.question != Question::kProperty) return std::nullopt;
  return without_faults([&]() -> Verdict {
    require(has_property(claim, advisor, meter), "the graph violates the property");
    return Seal::on(claim);
  });
}

}  // namespace causeq::certify
