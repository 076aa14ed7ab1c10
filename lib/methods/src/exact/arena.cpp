#include "arena.hpp"

#include "causeq/base/plan_tuning.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/refine/refine.hpp"

namespace causeq {

Arena::Arena(Hand implementation, GraphView leader, GraphView follower)
    : implementation_(implementation),
      leader_(leader.graph),
      follower_(follower.graph),
      actions_(leader.labels),
      follower_labels_(merge_labels(actions_, follower.labels)) {}

Arena::Arena(Hand implementation, const HistoryGraph& leader, const HistoryGraph& follower, Both<const Labels*> actions)
    : implementation_(implementation),
      leader_(leader.graph),
      follower_(follower.graph),
      actions_(*actions[implementation]),
      histories_(leader.labels),
      follower_labels_(histories_->merge(follower.labels, merge_labels(actions_, *actions[other(implementation)]))) {}

GameResult Arena::play(Preorder preorder, Lead lead, Following following, Budget& budget) const {
  if (preorder.observes_refusals()) return include_failures(lead, following, preorder.observation, budget);
  const auto play_against = [&](Follower&& follower) {
    return preorder.is_simulation() ? simulate(lead, follower, budget) : include_runs(lead, follower, budget);
  };
  return histories_ ? play_against(HistoryFollower(lead.graph, following, *histories_, preorder.tau))
                    : play_against(GraphFollower(lead.graph, following, preorder.tau));
}

GameResult Arena::play(Preorder preorder, std::int64_t effort, Budget& budget) const {
  return play(preorder, {leader_, kInitial, tuning::kEdgesOfAnyPlay + effort}, {follower_, kInitial, follower_labels_}, budget);
}

/// A game cannot be put aside, so it starts again with more effort.
Task<GameResult> Arena::play_to_the_end(Preorder preorder, Budget& budget) const {
  const Abstraction abstraction = preserving(preorder).abstraction;
  const Comparison joint = compare_graphs(leader_, follower_, follower_labels_, abstraction, budget);
  budget.spend((leader_.edge_count() + follower_.edge_count()) * tuning::kWorkPerRefinedEdge);
  if (joint.equivalent) co_return GameResult{.is_settled = true};
  for (std::int64_t effort = tuning::kEdgesOfAnyPlay + tuning::kPlaysOfWholeGraph * size();; effort *= tuning::kRoundGrowth) {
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
