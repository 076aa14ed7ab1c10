#include "arena.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {

Arena::Arena(Hand implementation, GraphView attacker, GraphView defender)
    : implementation_(implementation),
      attacker_(attacker.graph),
      defender_(defender.graph),
      actions_(attacker.labels),
      defender_labels_(merge_labels(actions_, defender.labels)) {}

Arena::Arena(Hand implementation, const HistoryGraph& attacker, const HistoryGraph& defender,
             Both<const Labels*> actions)
    : implementation_(implementation),
      attacker_(attacker.graph),
      defender_(defender.graph),
      actions_(*actions[implementation]),
      histories_(attacker.labels),
      defender_labels_(histories_->merge(defender.labels, merge_labels(actions_, *actions[other(implementation)]))) {}

GameResult Arena::play(Preorder preorder, Attacker attacker, Specification defending, Budget& budget) const {
  if (preorder.observes_refusals()) return include_failures(attacker, defending, preorder.observation, budget);
  const auto play_against = [&](Defender&& defender) {
    return preorder.is_simulation() ? simulate(attacker, defender, budget) : include_runs(attacker, defender, budget);
  };
  if (histories_ && preorder.observation == Observation::kSubsumption)
    return play_against(SubsumingDefender(attacker.graph, defending, *histories_, preorder.tau));
  return histories_ ? play_against(HistoryDefender(attacker.graph, defending, *histories_, preorder.tau))
                    : play_against(GraphDefender(attacker.graph, defending, preorder.tau));
}

GameResult Arena::play(Preorder preorder, std::int64_t effort, Budget& budget) const {
  return play(preorder, {attacker_, kInitial, tuning::kEdgesOfAnyPlay + effort},
              {defender_, kInitial, defender_labels_}, budget);
}

/// A game cannot be put aside, so it starts again with more effort.
Task<GameResult> Arena::play_to_the_end(Preorder preorder, Budget& budget) const {
  const Abstraction abstraction = preserving(preorder).abstraction;
  const Comparison joint = compare_graphs(attacker_, defender_, defender_labels_, abstraction, budget);
  budget.spend((attacker_.edge_count() + defender_.edge_count()) * tuning::kWorkPerRefinedEdge);
  if (joint.equivalent) co_return GameResult{.is_settled = true};
  for (std::int64_t effort = tuning::kEdgesOfAnyPlay + tuning::kPlaysOfWholeGraph * size();;
       effort *= tuning::kRoundGrowth) {
    GameResult result = play(preorder, {joint.graph, joint.left, effort}, {joint.graph, joint.right}, budget);
    if (result.is_settled) co_return result;
    co_yield Pause{};
  }
}

Outcome::Refutation Arena::refutation(Preorder preorder, AttackTree attack_tree) const {
  auto failed = std::make_shared<const FailedRefinement>(
      FailedRefinement{implementation_, preorder, std::move(attack_tree), actions_, histories_});
  return {.reason = std::move(failed)};
}

}  // namespace causeq
