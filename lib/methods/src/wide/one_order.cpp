// A walk along one order proves the sides related. Where it gets stuck is a hint at a difference, which is followed up:
// by formulas about the run that led there, and then by comparing the sides in that neighbourhood alone.
#include <set>

#include "../instances/instance.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/on_demand.hpp"
#include "causeq/methods/witnesses.hpp"
#include "whole_nets.hpp"

namespace causeq {
namespace {

using logic::Modality;
using logic::Reach;
using logic::Shape;

/// The formulas that would separate the sides if they had no other way to do the run to the obstacle. The plainest come
/// first. Those that the relation does not preserve are refused later.
std::vector<std::string> formulas_along_the_run(const walk::Obstacle& obstacle) {
  if (!obstacle.action) return {};
  const std::string& action = *obstacle.action;
  const auto weakly = [](logic::Pattern event) {
    return Modality{.reach = Reach::kWeak, .events = {std::move(event)}};
  };
  const auto chain_of = [](std::vector<Modality> run, Modality last) {
    run.push_back(std::move(last));
    logic::Formulas formulas;
    return logic::print_formula(formulas, formulas.chain(run));
  };
  if (obstacle.kind == walk::Obstacle::Kind::kFirstEvents) return {chain_of({}, {.events = {{action}}})};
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

std::vector<std::string> without(std::vector<std::string> actions, const std::vector<std::string>& others) {
  const std::set<std::string_view> dropped(others.begin(), others.end());
  std::erase_if(actions, [&](const std::string& action) { return dropped.contains(action); });
  return actions;
}

std::vector<std::string> actions_near(const Query& query, const walk::Obstacle& obstacle, std::size_t count) {
  std::vector<std::string> actions;
  if (obstacle.cause) actions.push_back(obstacle.past[*obstacle.cause]);
  for (const Hand hand : kHands) {
    const auto tables = query.tables(hand);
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
std::optional<Instance> past_bystanders(const Query& query, const std::vector<std::string>& near) {
  const auto tables = query.tables(Hand::kLeft);
  if (!tables) return std::nullopt;
  Instance instance{walk::run_of_bystanders({&query.system(Hand::kLeft).net(), tables.get()}, near, query.budget)};
  std::vector<std::string> all;
  for (const Hand hand : kHands) {
    const Labels& labels = query.system(hand).labels();
    for (std::size_t i = index(kTerminate) + 1; i < labels.size(); ++i)
      all.emplace_back(labels.text(id_at<LabelId>(i)));
  }
  make_set(all);
  instance.free = without(std::move(all), instance.script);
  instance.depth = tuning::kEventsAtObstacle;
  instance.script_comes_first = !instance.script.empty();
  return instance;
}

/// The smallest come first.
std::vector<Instance> instances_at(const Query& query, const walk::Obstacle& obstacle) {
  std::vector<Instance> instances;
  for (const std::size_t count : tuning::kActionsAtObstacle) {
    const std::vector<std::string> near = actions_near(query, obstacle, count);
    if (near.empty() || (!instances.empty() && instances.back().free == near)) continue;
    instances.push_back({without(obstacle.past, near), near, tuning::kEventsAtObstacle});
  }
  if (instances.empty()) return instances;
  if (std::optional<Instance> wide = past_bystanders(query, *instances.back().free))
    instances.push_back(std::move(*wide));
  return instances;
}

Outcome checked(const Query& query, OneOrderWalk& walk) {
  certify::Meter meter(query.budget);
  certify::Verdict verdict;
  const Size stored = walk.present([&](const certify::Walk& evidence, Both<certify::Siphons*> siphons) {
    verdict = by_one_order(query.claim(), evidence, siphons, meter);
  });
  return Outcome::proved(Method::kOneOrder, std::move(verdict).value(), stored);
}

}  // namespace

Task<Outcome> methods::one_order(Query query) {
  std::optional<Outcome> outcome = co_await require_whole_nets(query);
  if (outcome) co_return std::move(*outcome);
  OneOrderWalk walk(query.sides, query.relation.abstraction, query.budget);
  std::optional<Outcome> stuck = co_await walk.run();
  if (!stuck) co_return checked(query, walk);

  const Work max_work = tuning::kWorkOfInstanceAtObstacle + tuning::kWorkPerMoveAtObstacle * query.move_count();
  // The exact engine has no hope with a broad system, so this hint is followed up first. A small system is left to it,
  // since its witnesses are plainer.
  const auto broad = [&](Hand hand) { return is_broad(query.system(hand), query.budget); };
  co_yield std::ranges::any_of(kHands, broad) ? Pause{.earned = walk.work() + max_work}
                                              : Pause{.foreseen = tuning::kCreditOfWalk};
  for (const std::string& formula : formulas_along_the_run(*walk.obstacle())) {
    outcome = refute_by(query, formula, Method::kOneOrder);
    if (outcome) co_return std::move(*outcome);
    co_yield Pause{};
  }
  const std::vector<Instance> instances = instances_at(query, *walk.obstacle());
  for (const Instance& instance : instances) {
    Outcome compared = co_await compare_instances(query, instance, Method::kOneOrder, max_work);
    if (compared.is_settled()) co_return compared;
    if (compared.obstruction()->limit) break;
  }
  co_return std::move(*stuck);
}

}  // namespace causeq
