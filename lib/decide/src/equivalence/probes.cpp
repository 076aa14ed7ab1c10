#include "probes.hpp"

#include <set>

#include "../examination.hpp"
#include "../verdicts.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/reduction/cone.hpp"
#include "restriction.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::Modality;
using logic::Reach;
using logic::Shape;

/// How many events a probe may choose freely around an obstacle.
constexpr std::uint32_t kDepthAtObstacle = 8;

/// A relation that the query's implies, and that restricting and leaving out silent events do not disturb.
Relation probed_relation(const Query& query, const Probe& probe) {
  const auto [abstraction, base] = query.relation;
  const bool keeps_abstraction = abstraction == Abstraction::kWeak || !probe.free;
  return {keeps_abstraction ? abstraction : Abstraction::kBranching, std::min(base, Base::kHp)};
}

std::vector<std::string> without(std::vector<std::string> actions, const std::vector<std::string>& others) {
  const std::set<std::string_view> dropped(others.begin(), others.end());
  std::erase_if(actions, [&](const std::string& action) { return dropped.contains(action); });
  return actions;
}

std::vector<std::string> actions_near(const Query& query, const walk::Obstacle& obstacle, std::size_t count) {
  std::vector<std::string> actions;
  if (obstacle.cause) actions.push_back(obstacle.past[*obstacle.cause]);
  for (const Hand hand : kHands) {
    const auto tables = query.sides[hand]->dependencies(query.budget);
    if (!tables) continue;
    const Labels& labels = query.system(hand).labels();
    std::vector<const net::Move*> moves = obstacle.moves[hand];
    if (moves.empty() && obstacle.action && labels.find(*obstacle.action) != kNo<LabelId>) {
      for (const net::MoveId id : tables->labelled(labels.find(*obstacle.action))) moves.push_back(&tables->move(id));
    }
    for (const LabelId action : nearby_actions(*tables, moves, count, query.budget))
      actions.emplace_back(labels.text(action));
  }
  make_set(actions);
  return actions;
}

/// The bystanders get out of the way in one order, and then all else is free.
std::optional<Probe> probe_past_bystanders(const Query& query, const std::vector<std::string>& near) {
  const auto tables = query.sides.left->dependencies(query.budget);
  if (!tables) return std::nullopt;
  Probe probe{walk::run_of_bystanders({&query.system(Hand::kLeft).net(), tables.get()}, near, query.budget)};
  std::vector<std::string> all;
  for (const Hand hand : kHands) {
    const Labels& labels = query.system(hand).labels();
    for (std::size_t i = index(kTerminate) + 1; i < labels.size(); ++i)
      all.emplace_back(labels.text(id_at<LabelId>(i)));
  }
  make_set(all);
  probe.free = without(std::move(all), probe.script);
  probe.depth = kDepthAtObstacle;
  probe.script_comes_first = !probe.script.empty();
  return probe;
}

/// `<<a>><<b>>...` and then `last`.
std::string chain_of(const std::vector<Modality>& run, Modality last) {
  Formulas formulas;
  FormulaId formula = formulas.modal(std::move(last), Formulas::kTrue);
  for (auto modality = run.rbegin(); modality != run.rend(); ++modality) formula = formulas.modal(*modality, formula);
  return logic::print_formula(formulas, formula);
}

/// The plainest come first. Those that the relation does not preserve are refused later.
std::vector<std::string> formulas_along_the_run(const walk::Obstacle& obstacle, const std::string& action) {
  const auto weakly = [](logic::Pattern event) {
    return Modality{.reach = Reach::kWeak, .events = {std::move(event)}};
  };
  if (obstacle.at_root) return {chain_of({}, {.events = {{action}}})};
  std::vector<Modality> run;
  run.reserve(obstacle.past.size());
  for (const std::string& earlier : obstacle.past) run.push_back(weakly({earlier}));
  if (!obstacle.cause) return {chain_of(run, weakly({action}))};

  constexpr logic::Name kFirst{0};
  const std::string& cause = obstacle.past[*obstacle.cause];
  std::vector<Modality> rest = run;
  rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(*obstacle.cause));
  run[*obstacle.cause].events.front().name = kFirst;
  return {chain_of(rest, {Shape::kStep, Reach::kWeak, {{cause}, {action}}}),
          chain_of(run, weakly({.action = action, .caused_by = {kFirst}})),
          chain_of(rest, {Shape::kPomset, Reach::kWeak, {{cause, kFirst}, {action, logic::Name{1}, {kFirst}}}})};
}

}  // namespace

Outcome refute_by(const Query& query, const std::string& formula, Method method) {
  std::optional<Witness> witness = confirm(query, formula);
  return witness ? Outcome::refuted(method, std::move(*witness)) : Outcome::passed_on();
}

Outcome refute_along_the_run(const Query& query, const walk::Obstacle& obstacle) {
  if (!obstacle.action) return Outcome::passed_on();
  for (const std::string& formula : formulas_along_the_run(obstacle, *obstacle.action)) {
    Outcome outcome = refute_by(query, formula, Method::kOneOrder);
    if (outcome.is_settled()) return outcome;
  }
  return Outcome::passed_on();
}

std::vector<Probe> probes_at(const Query& query, const walk::Obstacle& obstacle) {
  constexpr std::size_t kFewActions = 2;
  constexpr std::size_t kSomeActions = 8;
  std::vector<Probe> probes;
  for (const std::size_t count : {kFewActions, kSomeActions}) {
    const std::vector<std::string> near = actions_near(query, obstacle, count);
    if (near.empty() || (!probes.empty() && probes.back().free == near)) continue;
    probes.push_back({without(obstacle.past, near), near, kDepthAtObstacle});
  }
  if (probes.empty()) return probes;
  if (std::optional<Probe> wide = probe_past_bystanders(query, *probes.back().free)) probes.push_back(std::move(*wide));
  return probes;
}

Outcome run_probe(const Query& query, const Probe& probe, std::uint64_t max_states) {
  const Relation relation = probed_relation(query, probe);
  const Tau tau = tau_under(relation.abstraction);
  Budget budget(query.budget, max_states);
  Decision decision;
  try {
    // Silent events that enable nothing still count where they diverge, or come first.
    const bool slices = tau == Tau::kSilent && !observes_divergence(relation.abstraction);
    const auto tables = for_both([&](Hand hand) { return slices ? query.sides[hand]->dependencies(budget) : nullptr; });
    auto systems =
        for_both([&](Hand hand) { return restricted(query.system(hand), tables[hand].get(), probe, tau, budget); });
    Both<Side> sides{Side(systems.left), Side(systems.right)};
    decide_on_both({{&sides.left, &sides.right}, relation, {.shortcuts = Shortcuts::kNever}, budget},
                   Question::kEquivalence, decision);
  } catch (const InputError&) {
    return Outcome::passed_on();  // exploration will meet the fault, and knows the run that leads to it
  }
  if (decision.witness_limit) throw LimitReached(*decision.witness_limit);
  return decision.witness ? refute_by(query, decision.witness->formula, Method::kProbe) : Outcome::passed_on();
}

}  // namespace causeq
