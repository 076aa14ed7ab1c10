#include "actor_changes.hpp"

#include "causeq/aptc/compile.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/net.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/run/simulator.hpp"

namespace causeq {
namespace {

bool has_actors_with_state(const syntax::Model& model) {
  return model.semantics == syntax::Semantics::kCausal &&
         std::ranges::any_of(model.processes, [](const syntax::Process& each) { return !each.initial_state.empty(); });
}

void add_changes(Trace& trace, bool ends_in_fault, Operand& operand, Budget& budget) try {
  const Alphabet& alphabet = operand.alphabet();
  if (alphabet.model == nullptr || !has_actors_with_state(*alphabet.model) || trace.sequel) return;
  Budget room(budget, tuning::kStatesToRetellRun);
  if (trace.entries.size() * operand.side(room).system().net().breadth > tuning::kEventsToRetellRun) return;

  RecordedRun recorded{.end = describe(trace.end), .ends_in_fault = ends_in_fault};
  std::ranges::remove_copy_if(trace.entries, std::back_inserter(recorded.events), &Trace::Entry::is_join);
  SystemOptions options = alphabet.options;
  options.watch.changes = true;
  System twin = aptc::compile(*alphabet.model, alphabet.term, options, room);
  const Simulator simulator(twin, room, &recorded);
  if (!simulator.is_just_as_recorded()) return;
  auto retold = simulator.run().begin();
  for (Trace::Entry& entry : trace.entries) {
    if (!entry.is_join) entry.event.changes = (retold++)->event.changes;
  }
} catch (const LimitReached&) {
  return;
} catch (const InputError&) {
  return;  // a fault beside the run, which the check has not needed to meet
}

}  // namespace

void add_actor_changes(Decision& decision, Both<Operand*> operands, Budget& budget) {
  if (std::optional<Violation>& violation = decision.violation)
    add_changes(violation->trace, violation->fault.has_value(), *operands.left, budget);
  for (const Hand hand : kHands) {
    if (decision.witness) add_changes(decision.witness->traces[hand], false, *operands[hand], budget);
  }
}

}  // namespace causeq
