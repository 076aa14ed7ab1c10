#include "causeq/explore/event_graph.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/explore/tracer.hpp"
#include "causeq/graph/operations.hpp"
#include "event_generator.hpp"
#include "pump.hpp"

namespace causeq {

class EventGraph::Explorer {
 public:
  Explorer(net::Net& net, const Options& options, Budget& budget)
      : generator(net, options, budget),
        search(generator, generator.initial(), "exploring", budget),
        fitting(net, generator, search, options.is_eager) {}

  EventGenerator generator;
  Search search;
  Fitting fitting;
};

EventGraph::EventGraph(System& system, Options options, Budget& budget)
    : system_(system), next_search_for_growth_(tuning::kEdgesBeforeRefusingInfinite) {
  if (system.moves_in_steps()) options.observer = nullptr;
  if (system.stored_graph() == nullptr) explorer_ = std::make_unique<Explorer>(system.net(), options, budget);
}

EventGraph::EventGraph(const StateSpace& space) : system_(space.system()), space_(&space) {}

EventGraph::~EventGraph() = default;

bool EventGraph::grow(Extent extent, Budget& budget) {
  if (is_stored()) {
    budget.admit_states(state_count());
    return true;
  }
  auto& [generator, search, fitting] = *explorer_;
  while (!search.has_reached(extent)) {
    if (work() >= next_search_for_growth_) refuse_if_infinite(budget);
    if (!system_.moves_in_steps()) fitting.review(budget);
    generator.prepare(budget);
    try {
      search.step(SIZE_MAX, budget);
    } catch (const InputError& error) {
      Diagnostic diagnostic = error.diagnostics().front();
      std::vector<std::string>& run = diagnostic.run.emplace();
      for (Trace::Entry& entry : trace_to(search.failed_state(), budget).entries)
        run.push_back(std::move(entry.event.action));
      throw InputError(diagnostic);
    }
  }
  return complete();
}

void EventGraph::refuse_if_infinite(Budget& budget) {
  next_search_for_growth_ = tuning::kRoundGrowth * work();
  if (budget.limits().max_states) return;
  const auto events_of = [&](StateId, Edge edge) {
    std::vector<net::FiredEvent> events;
    if (const Event* const own = event(edge.label)) {
      events.push_back({own->firing});
      for (const net::Move* move : own->skipped) events.push_back({{{move, nullptr}}});
    }
    return events;
  };
  const std::optional<Pump> pump =
      find_pump(system_.net(), layout(), explorer_->search, Edges::kAll, events_of, budget);
  if (!pump) return;
  growth_ = Growth{pump->surplus, trace_to(pump->end, budget)};
  throw LimitReached(Limit::kStates, "the system has infinitely many states (--max-states makes the search go on)");
}

/// It is empty if a run of the slice is none of the whole.
Trace EventGraph::trace_to(StateId state, Budget& budget) const {
  const auto is_there = [&](StateId each) { return each == state; };
  const std::vector<net::Firing> events =
      events_along(shortest_path(graph(), kInitial, is_there, budget).value(), budget);
  return replay_events(system_, path_of(events), budget).value_or(Replay{}).trace;
}

std::vector<net::Firing> EventGraph::events_along(std::span<const Edge> path, Budget& budget) const {
  std::vector<net::Firing> events;
  if (is_stored()) {
    // The place of a state has a move for each of its edges.
    net::Rules rules(system_.net(), Access::kExclusive, budget);
    net::PlaceId place = system_.net().initial_tokens().front().place;
    for (StateId state = kInitial; const Edge edge : path) {
      const std::span<const Edge> row = graph().row(std::exchange(state, edge.target));
      const net::Move& move = rules.expanded(place).outgoing.moves[std::ranges::lower_bound(row, edge) - row.begin()];
      events.push_back({{&move, nullptr}});
      place = move.outputs.front().place;
    }
    return events;
  }
  const auto add = [&](std::span<const net::Move* const> moves) {
    for (const net::Move* move : moves) events.push_back({{move, nullptr}});
  };
  add(explorer_->generator.first_moves());
  for (const Edge edge : path) {
    events.push_back(event(edge.label)->firing);
    add(event(edge.label)->skipped);
  }
  return events;
}

bool EventGraph::complete() const {
  return explorer_ ? explorer_->search.complete() : is_stored() || space_->complete();
}
std::uint64_t EventGraph::work() const { return explorer_ ? explorer_->search.work() : graph().edge_count(); }
std::size_t EventGraph::state_count() const {
  return explorer_ ? explorer_->search.state_count() : graph().state_count();
}
bool EventGraph::has_skipped() const { return explorer_ && explorer_->generator.has_skipped(); }
const Graph& EventGraph::graph() const {
  return explorer_ ? explorer_->search.graph() : is_stored() ? *system_.stored_graph() : space_->graph();
}
std::size_t EventGraph::label_count() const {
  return explorer_ ? explorer_->generator.events().size() : system_.labels().size();
}
LabelId EventGraph::action(LabelId label) const {
  return event(label) != nullptr ? event(label)->firing.label() : label;
}
const EventGraph::Event* EventGraph::event(LabelId label) const {
  return explorer_ && label > kTerminate ? &explorer_->generator.events()[label] : nullptr;
}
StateView EventGraph::state(StateId id) const { return explorer_ ? explorer_->search.state(id) : space_->state(id); }
const net::Layout& EventGraph::layout() const { return explorer_ ? explorer_->generator.layout() : space_->layout(); }
std::optional<Growth> EventGraph::growth() const { return growth_; }

}  // namespace causeq
