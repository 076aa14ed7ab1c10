#include "doubts.hpp"

#include <algorithm>

#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"

namespace causeq::conditions {
namespace {

/// A condition is listed once for each outcome, and without one only if it is not there at all.
void add_once(OpenConditions& doubts, OpenConditions::Condition condition) {
  const auto says_as_much = [&](const OpenConditions::Condition& known) {
    return std::tie(known.text, known.file, known.line) == std::tie(condition.text, condition.file, condition.line) &&
           (!condition.outcome || known.outcome == condition.outcome);
  };
  if (std::ranges::none_of(doubts.conditions, says_as_much)) doubts.conditions.push_back(std::move(condition));
}

void add_decisions(OpenConditions& doubts, const Trace& trace, const DataUses& uses) {
  for (const Trace::Entry& entry : trace.entries) {
    const DataUses::Use* const use = uses.find(entry.event.action);
    if (use == nullptr || !use->action->is_decision()) continue;
    OpenConditions::Condition condition = uses.describe(*use, outcome_in(entry.event.action));
    condition.line = entry.event.origins.front().line;
    add_once(doubts, std::move(condition));
  }
}

/// Adds an event of a system that shows its data actions.
void add_to_run(OpenConditions& doubts, std::string_view label, const Revealed& system) {
  const DataUses::Use* const use = system.find(label);
  if (use == nullptr) {
    doubts.run.emplace_back(label);
  } else if (use->action->is_decision()) {
    add_once(doubts, system.uses().describe(*use, outcome_in(label)));
  }
}

}  // namespace

OpenConditions doubts_in_traces(const Decision& decision, Both<const DataUses*> sides) {
  OpenConditions doubts;
  if (decision.violation) {
    doubts.run = decision.violation->run;
    add_decisions(doubts, decision.violation->trace, *sides.left);
  } else if (decision.witness) {
    doubts.run = decision.witness->run;
    for (const Hand hand : kHands) add_decisions(doubts, decision.witness->traces[hand], *sides[hand]);
  }
  return doubts;
}

OpenConditions doubts_in_mismatch(const Witness& witness, Both<Revealed*> sides, Budget& budget) {
  OpenConditions doubts;
  for (const std::string& label : witness.run) add_to_run(doubts, label, *sides[witness.holds_on]);
  logic::Formulas formulas;
  for (const logic::FormulaId part : formulas.parts(logic::parse_formula(witness.formula, formulas, &budget))) {
    if (formulas.kind(part) != logic::Kind::kModal) continue;
    for (const logic::Pattern& event : formulas.modality(part).events) {
      if (std::ranges::count(witness.run, event.action) != 0) continue;
      for (const Hand hand : kHands) {
        budget.poll();
        if (const DataUses::Use* const use = sides[hand]->find(event.action))
          add_once(doubts, sides[hand]->uses().describe(*use, {}));
      }
    }
  }
  return doubts;
}

OpenConditions doubts_at_decision(const Board& board, const Revealed& system, FunctionRef<bool(StateId)> is_wanted,
                                  Budget& budget) {
  const auto is_decision = [&](Edge edge) { return board.role(edge).decision != Role::kCertain; };
  const auto is_goal = [&](StateId state) {
    return is_wanted(state) && std::ranges::any_of(board.graph().row(state), is_decision);
  };
  OpenConditions doubts;
  const std::optional<std::vector<Edge>> path = shortest_path(board.graph(), kInitial, is_goal, budget);
  if (!path) return doubts;
  for (const Edge edge : *path) {
    if (edge.label != kTau) add_to_run(doubts, board.labels().text(edge.label), system);
  }
  for (const Edge edge : board.graph().row(path->empty() ? kInitial : path->back().target)) {
    if (is_decision(edge)) add_once(doubts, system.uses().describe(*system.find(board.labels().text(edge.label)), {}));
  }
  return doubts;
}

}  // namespace causeq::conditions
