#include "level.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/refine/refine.hpp"
#include "exploring.hpp"

namespace causeq {

Level::Level(const Query& query, Base base)
    : query_(query),
      base_(base),
      is_whole_(for_both([&](Hand hand) { return query.explored(base, hand).finished; })),
      spaces_(for_both([&](Hand hand) -> const StateSpace* {
        const bool is_gathered = is_whole_[hand] && !query.options_for(base, hand).causes;
        return is_gathered ? &query.sides[hand]->whole(query.view(), query.budget) : &query.space_for(base, hand);
      })) {}

/// A whole specification is minimised. That keeps its subsets few and small.
GraphView Level::graph(Hand hand, Role role) {
  const StateSpace& space = *spaces_[hand];
  const bool has_causes = space.options().causes;
  if (has_causes && !is_whole_[hand] && !steps_[hand])
    steps_[hand] = build_step_graph(space, query_.tau(), kAnyWidth, query_.budget);
  if (!has_causes && !states_[hand]) states_[hand].emplace(space, query_.tau(), query_.budget);
  const GraphView whole =
      !has_causes ? states_[hand]->view()
                  : view_of(is_whole_[hand] ? query_.sides[hand]->steps(query_.view(), query_.budget) : *steps_[hand]);
  if (role == Role::kAttacker || !is_whole_[hand]) return whole;
  if (!has_causes) return query_.sides[hand]->least_graph(query_.view(), query_.budget);
  if (!least_steps_[hand]) least_steps_[hand] = minimise(whole.graph, query_.relation.abstraction, query_.budget);
  return {*least_steps_[hand], whole.labels};
}

const Both<Colours>& Level::colours() {
  if (!colours_) colours_ = colour_actions(spaces_, query_.budget);
  return *colours_;
}

const HistoryGraph& Level::history(Hand hand) {
  const Colours& colours = this->colours()[hand];
  if (is_whole_[hand]) return query_.sides[hand]->history(query_.view(), colours, query_.budget);
  if (!histories_[hand]) histories_[hand] = build_history_graph(*spaces_[hand], query_.tau(), colours, query_.budget);
  return *histories_[hand];
}

Arena Level::arena(Hand implementation) {
  const Hand specification = other(implementation);
  if (base_ != Base::kHp)
    return {implementation, graph(implementation, Role::kAttacker), graph(specification, Role::kDefender)};
  return {implementation,
          history(implementation),
          history(specification),
          {&spaces_.left->labels(), &spaces_.right->labels()}};
}

std::optional<Outcome> Level::outcome_of(const Arena& arena, Preorder preorder, GameResult result) const {
  const Method method = preorder.is_simulation() ? Method::kSimulationGame : Method::kAntichains;
  if (!result.is_settled) return std::nullopt;
  if (!result.attack_tree) return Outcome::proved(method);
  Outcome::Refutation refutation = arena.refutation(preorder, std::move(*result.attack_tree));
  refutation.base = base_;
  return Outcome::refuted(method, std::move(refutation));
}

std::optional<Outcome> Level::attempt(Preorder preorder, Hand implementation, std::int64_t effort_factor) {
  const Arena graphs = arena(implementation);
  return outcome_of(graphs, preorder, graphs.play(preorder, effort_factor * graphs.size(), query_.budget));
}

/// Against a specification that is nearly deterministic, one pass over the implementation costs less than minimising
/// it.
Task<Outcome> Level::settle(Preorder preorder, Hand implementation) {
  assert(is_complete());
  for (const Hand hand : kHands) {
    if (base_ == Base::kHp) co_await build_history(query_, hand, colours()[hand]);
    if (base_ == Base::kStep && !query_.moves_in_steps(hand)) co_await build_steps(query_, hand);
  }
  if (!query_.options.shortcuts_first) {
    if (std::optional<Outcome> outcome = attempt(preorder, implementation, tuning::kPlaysBeforeMinimising))
      co_return std::move(*outcome);
  }
  const Arena graphs = arena(implementation);
  GameResult result = co_await graphs.play_to_the_end(preorder, query_.budget);
  co_return outcome_of(graphs, preorder, std::move(result)).value();
}

}  // namespace causeq
