#include "hereditary.hpp"

#include <fmt/core.h>

#include <set>

#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/refine/refine.hpp"
#include "concurrency.hpp"
#include "hereditary_game.hpp"

namespace causeq {
namespace {

bool is_sequential(const Query& query, Hand hand) {
  if (!may_be_concurrent(query, hand)) return true;
  const LabelledGraph pairs = build_step_graph(query.causal_space(hand), query.tau(), 2, query.budget);
  return !has_steps(pairs.graph, pairs.labels);
}

/// Whether each silent event that is concurrent with a visible one is inert before that one. Undoing the visible event
/// leaves such silent events behind, and they must not have decided anything.
bool silent_concurrency_is_inert(const Query& query, Hand hand) {
  if (query.tau() == Tau::kVisible) return true;
  const Graph classes = minimise(query.small_graph(hand).graph, unrooted(query.relation.abstraction), query.budget);
  const auto decides = [](StateId source, Edge edge) { return edge.label == kTau && edge.target != source; };
  if (!leaves_an_action_enabled(classes, Tau::kSilent, decides, query.budget)) return true;

  // Labels alone cannot tell a choice from concurrency. The causes can, in a graph that has every silent event.
  LabelledGraph pairs =
      build_step_graph(query.sides[hand]->whole_space({.causes = true}, query.budget), Tau::kVisible, 2, query.budget);
  return std::ranges::none_of(pairs.graph.edges, [&](Edge edge) {
    return pairs.labels.is_step(edge.label) && pairs.labels.without_tau(edge.label) != kTau;
  });
}

/// Whether the pomset of a run settles its class. Then every isomorphism between two configurations relates them, and
/// isomorphisms survive undoing.
bool pomsets_settle_classes(const Query& query) {
  const Both<Colours> colours =
      colour_actions({&query.causal_space(Hand::kLeft), &query.causal_space(Hand::kRight)}, query.budget);
  const HistoryGraph& history = query.sides.left->history(query.view(), colours.left, query.budget);
  const Graph classes = minimise(history.graph, unrooted(query.relation.abstraction), query.budget);
  for (std::size_t i = 0; i < classes.state_count(); ++i) {
    query.budget.poll();
    std::set<std::pair<LabelId, std::vector<std::uint32_t>>> events;
    for (const Edge edge : classes.row(id_at<StateId>(i))) {
      const HistoryMove& move = history.labels[edge.label];
      if (edge == Edge{kTau, id_at<StateId>(i)}) continue;
      if ((query.tau() == Tau::kSilent && move.action == kTau) || !events.emplace(move.action, move.causes).second)
        return false;
    }
  }
  return true;
}

}  // namespace

bool words_settle_classes(const Query& query) {
  const Graph classes =
      minimise(query.small_graph(Hand::kLeft).graph, unrooted(query.relation.abstraction), query.budget);
  for (std::size_t i = 0; i < classes.state_count(); ++i) {
    const auto state = id_at<StateId>(i);
    const std::span<const Edge> row = classes.row(state);
    const auto decides = [&](Edge edge) { return edge.target != state; };
    if (query.tau() == Tau::kSilent && std::ranges::any_of(silent_edges(row), decides)) return false;
    if (std::ranges::adjacent_find(row, {}, &Edge::label) != row.end()) return false;
  }
  return true;
}

bool hereditary_follows(const Query& query) {
  if (&query.sides.left->system() == &query.sides.right->system()) return true;
  // Sides that are hp bisimilar agree on whether they are sequential, so one of them is asked.
  const auto is_inert = [&](Hand hand) { return silent_concurrency_is_inert(query, hand); };
  if (is_sequential(query, Hand::kRight) && std::ranges::all_of(kHands, is_inert)) return true;
  return pomsets_settle_classes(query);
}

Task<Outcome> play_with_undoing(Query query) {
  Budget& budget = query.budget;
  const bool cyclic = std::ranges::any_of(
      kHands, [&](Hand hand) { return has_cycle(query.sides[hand]->graph(query.view(), budget).graph, budget); });
  const auto sides = for_both([&](Hand hand) { return std::make_shared<Configurations>(query.system(hand), budget); });
  const bool skips = !cyclic && query.view().reduce;
  const auto inert = skips ? HereditaryGame::Inert::kTakenAtOnce : HereditaryGame::Inert::kPlayed;
  std::size_t searched = 0;
  for (std::size_t bound = 2; !cyclic || bound <= tuning::kDeepestUndoingGame;
       bound += cyclic ? 1 + bound / 4 : bound) {
    const auto game = std::make_shared<HereditaryGame>(sides, query.relation.abstraction, inert, bound, budget);
    bool is_solved = false;
    for (std::size_t effort = 0; !is_solved && (!cyclic || effort < tuning::kAnswersOfUndoingGame);) {
      if (effort != 0) co_yield Pause{};
      is_solved = game->solve(effort += tuning::kAnswersBetweenPauses);
    }
    if (!is_solved) break;
    if (game->attacker_wins()) {
      const auto separate = [game](logic::Formulas& formulas, Budget&) { return game->witness(formulas); };
      co_return Outcome::refuted(Method::kUndoingGame, Outcome::Refutation{.reason = separate, .undo_depth = bound});
    }
    if (!game->met_bound()) co_return Outcome::proved(Method::kUndoingGame);
    searched = bound;
  }
  co_return Outcome::gave_up(
      fmt::format("hhp is undecidable on systems with cycles; here {} holds, and undoing shows no difference to a "
                  "depth of {} events",
                  name(Relation{query.relation.abstraction, Base::kHp}), searched));
}

}  // namespace causeq
