// Each property by its definition, on a graph in which all that it does not mention is silent. It is preserved by
// divbranching bisimilarity, and `exclusive` by divbranching-hp.
#include "properties.hpp"

#include "../seal.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/graph/operations.hpp"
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

bool changes(const Move& move, const Invariant& invariant) {
  const auto is_read = [&](VariableId variable) {
    return std::ranges::count(invariant.variables, index(variable)) != 0;
  };
  const auto is_counted = [&](PlaceId place) {
    return std::ranges::count(invariant.places, index(place), &Invariant::Place::number) != 0;
  };
  return (move.data && std::ranges::any_of(move.data->writes, is_read)) ||
         (move.context && std::ranges::any_of(move.context->resets, is_counted)) ||
         std::ranges::any_of(move.inputs, is_counted, &net::Arc::place) ||
         std::ranges::any_of(move.outputs, is_counted, &net::Arc::place);
}

/// Whether each state has a path to an edge that `is_goal`, unless it is entered by such an edge.
bool can_always_reach(const Graph& graph, FunctionRef<bool(LabelId)> is_goal, Meter& meter) {
  IdVector<StateId, bool> is_entered(graph.state_count());
  is_entered[kInitial] = true;
  for (const Edge edge : graph.edges) is_entered[edge.target] = is_entered[edge.target] || !is_goal(edge.label);
  IdVector<StateId, bool> reaches(graph.state_count());
  bool all_do = true;
  const auto check = [&](std::span<const StateId> members) {
    const auto leads_on = [&](Edge edge) { return is_goal(edge.label) || reaches[edge.target]; };
    const bool does =
        std::ranges::any_of(members, [&](StateId each) { return std::ranges::any_of(graph.row(each), leads_on); });
    for (const StateId member : members) reaches[member] = does;
    all_do = all_do && (does || !is_entered[members[0]]);
  };
  for_each_component(
      graph, [&](StateId, Edge edge) { return !is_goal(edge.label); }, check, meter);
  return all_do;
}

/// A state without edges may be entered only by termination.
bool has_no_deadlock(const Graph& graph) {
  const auto is_stuck = [&](Edge edge) { return edge.label != kTerminate && graph.row(edge.target).empty(); };
  return !graph.row(kInitial).empty() && std::ranges::none_of(graph.edges, is_stuck);
}

bool has_property(System& system, const Criterion& criterion, Advisor& advisor, Meter& meter) {
  const auto& property = std::get<Property>(criterion);
  Alphabet alphabet(property.kind == kDivergenceFree ? Tau::kSilent : Tau::kVisible);
  Counter events(property.events, alphabet.actions);
  Counter causes(property.causes, alphabet.actions);
  const auto is_event = [&](LabelId action) { return events(action) != 0; };
  const Keeps keeps = property.kind == kExclusive && !system.moves_in_steps() ? Keeps::kHistories : Keeps::kOrder;
  const Outlook outlook{unseen_by(criterion, system), keeps,
                        keeps == Keeps::kOrder ? net::Tracking::kCounts : net::Tracking::kCauses};
  Route route{advisor.route(Hand::kLeft, keeps, outlook.tracking).reducer};

  Graph graph;
  if (keeps == Keeps::kHistories) {
    add_steps(causal_graph(system, outlook, std::move(route), Hand::kLeft, alphabet, meter), is_event, 2,
              alphabet.actions, graph, meter);
  } else {
    Exploration exploration(system, outlook, std::move(route), Hand::kLeft, alphabet, meter);
    // The causes of an event are a run on their own. So it has a cause in a set just if every run to it has one.
    if (property.kind == kCauses) exploration.stops_at = [&](LabelId action) { return causes(action) != 0; };
    if (property.kind == kReaches) exploration.stops_at = is_event;
    std::vector<net::Value> counts;
    exploration.on_marking = [&](const net::TokenGame& game) {
      if (property.kind != kAlways) return;
      counts.clear();
      for (const Invariant::Place& place : property.invariant.places)
        counts.push_back(game.count(id_at<PlaceId>(place.number)));
      require(property.invariant.holds(counts.empty() ? game.values() : counts), "the invariant is broken");
    };
    exploration.add_to(graph);
  }

  switch (property.kind) {
    case kErrorFree: return true;
    case kAlways: return system.stored_graph() == nullptr || property.invariant.holds({});
    case kDeadlockFree: return has_no_deadlock(graph);
    case kDivergenceFree: return std::ranges::count(on_silent_cycles(graph, alphabet, meter), true) == 0;
    case kReaches: return can_always_reach(graph, is_event, meter);
    case kExclusive: return std::ranges::none_of(graph.edges, [&](Edge edge) { return events(edge.label) > 1; });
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
  return [property, count = Counter(std::move(both), system.labels())](const Move& move) mutable {
    return count(move.label) == 0 && !changes(move, property->invariant);
  };
}

Verdict by_search(const Claim& claim, Advisor& advisor, Meter& meter) {
  if (claim.question != Question::kProperty) return std::nullopt;
  return without_faults([&]() -> Verdict {
    require(has_property(*claim.systems.left, claim.criterion, advisor, meter), "the graph violates the property");
    return Seal::on(claim);
  });
}

}  // namespace causeq::certify
