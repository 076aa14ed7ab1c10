#include "causeq/semantics/system.hpp"

#include "causeq/semantics/firing.hpp"
#include "causeq/semantics/workspace.hpp"
#include "sources.hpp"

namespace causeq {

/// Kept between queries, since its tables are as long as the net.
struct System::Scratch {
  net::Stepper stepper;
  net::Workspace workspace{true};
};

System::System(const syntax::Model& model, syntax::TermId term, const SystemOptions& options, Budget& budget)
    : net_(std::make_unique<net::Net>(net::model_source(model, term, options), Labels(),
                                      model.semantics == syntax::Semantics::kLockstep, budget)),
      scratch_(std::make_unique<Scratch>()) {}

System::System(PetriNet net, const SystemOptions& options, Budget& budget)
    : net_(std::make_unique<net::Net>(net::petri_source(std::move(net), options), Labels(), false, budget)),
      scratch_(std::make_unique<Scratch>()) {}

System::System(LabelledGraph graph)
    : stored_graph_(std::make_unique<Graph>(std::move(graph.graph))), scratch_(std::make_unique<Scratch>()) {
  Budget unused;
  net_ = std::make_unique<net::Net>(net::graph_source(*stored_graph_), std::move(graph.labels), true, unused);
}

System::System(System&&) noexcept = default;
System& System::operator=(System&&) noexcept = default;
System::~System() = default;

bool System::moves_in_steps() const { return net_->moves_in_steps(); }
const Graph* System::stored_graph() const { return stored_graph_.get(); }
const Labels& System::labels() const { return net_->labels; }
State System::initial(Budget&) { return net_->initial(); }

void System::for_each_event(StateView state, Budget& budget,
                            FunctionRef<void(const net::Firing&, const net::Choice&, Event)> visit) {
  net::Rules rules(*net_, Access::kExclusive, budget);
  auto& [stepper, workspace] = *scratch_;
  stepper.open(rules, state);
  for (const net::Firing& firing : stepper.firings()) {
    if (firing.label() == kTerminate) continue;
    net::Choice choice;
    do {
      budget.poll();
      workspace.load(*net_, stepper.marked(), stepper.values());
      workspace.fire(rules, firing, choice);
      Event event{firing.label(), net_->source().describe(*net_, firing), workspace.flow()};
      workspace.store(*net_, event.target);
      visit(firing, choice, std::move(event));
    } while (net::next_choice(*net_, state, firing, choice));
  }
}

std::vector<Event> System::events(StateView state, Budget& budget) {
  std::vector<Event> result;
  for_each_event(state, budget,
                 [&](const net::Firing&, const net::Choice&, Event event) { result.push_back(std::move(event)); });
  return result;
}

bool System::terminates(StateView state, Budget& budget) {
  net::Rules rules(*net_, Access::kExclusive, budget);
  net::Stepper& stepper = scratch_->stepper;
  stepper.open(rules, state);
  return stepper.terminates(*net_) ||
         std::ranges::any_of(stepper.firings(), [](const net::Firing& firing) { return firing.label() == kTerminate; });
}

Snapshot System::describe(StateView state, Budget& budget) {
  Snapshot snapshot{.terminated = terminates(state, budget)};
  const net::Stepper& stepper = scratch_->stepper;
  snapshot.values = net_->source().describe(stepper.values());
  for (const net::Tokens tokens : stepper.marked()) {
    if (tokens.place != net::kSink) net_->source().add_to(snapshot, tokens, stepper.values(), budget);
  }
  return snapshot;
}

}  // namespace causeq
