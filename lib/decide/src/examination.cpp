#include "examination.hpp"

#include "causeq/logic/evaluation.hpp"
#include "on_demand.hpp"
#include "rounds.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::World;

constexpr std::size_t kManyStates = 200'000;

Examination examination(const Query& query, decltype(Examination::world) world) {
  const auto is_large = [&](Hand hand) { return query.plain_space(hand).state_count() > kManyStates; };
  return {query.relation, for_both([&](Hand hand) { return query.moves_in_steps(hand); }),
          std::ranges::any_of(kHands, is_large), std::move(world)};
}

/// Grows a space until it settles `formula`, which its whole graph would.
std::unique_ptr<World> settling_world(StateSpace& space, const Formulas& formulas, FormulaId formula, Budget& budget) {
  while (!space.complete() &&
         logic::Evaluation(formulas, formula, *World::of(space), budget).value(formula) == logic::Truth::kUnknown) {
    space.grow(next_round({space.state_count(), space.work() + 1}), budget);
  }
  return World::of(space);
}

/// On the state spaces that gave the verdict, which may be reduced; for a formula that undoes, on the configurations.
Witness check_separator(const Query& query, const Outcome::Separator& separate, std::size_t undo_depth) {
  const auto world = [&](Hand hand, const Formulas& formulas, FormulaId formula) {
    switch (logic::need_of(formulas, formula, query.moves_in_steps(hand))) {
      case logic::Need::kStates: return settling_world(query.plain_space(hand), formulas, formula, query.budget);
      case logic::Need::kCauses:
        if (query.lacks_states(Base::kHp, hand))
          return settling_world(query.own_space(Base::kHp, hand), formulas, formula, query.budget);
        return World::of(query.causal_space(hand));
      case logic::Need::kUnfolding: break;
    }
    return World::unfolding_of(query.system(hand), undo_depth, query.budget);
  };
  Formulas formulas;
  const FormulaId formula = separate(formulas, query.budget);
  return check_and_explain(examination(query, world), formulas, formula, query.budget);
}

Witness check_failed_refinement(const Query& query, const FailedRefinement& failed, Base base) {
  Formulas formulas;
  const FormulaId formula = formula_of(failed, formulas, query.budget);
  const auto world = [&](Hand hand, const Formulas&, FormulaId) {
    StateSpace& space = query.space_for(base, hand);
    // The evaluator lets silent events happen within a step, and so may need more states than the step graph did.
    const bool may_lack_states =
        (base == Base::kStep && hand != failed.implementation) || query.lacks_states(base, hand);
    return may_lack_states ? settling_world(space, formulas, formula, query.budget) : World::of(space);
  };
  return check_and_explain(examination(query, world), failed, formulas, formula, query.budget);
}

}  // namespace

Witness witness_of(const Query& query, const Outcome::Refutation& refutation) {
  std::optional<Budget> grace;
  const Query rest = query.within(refutation.after_limit ? grace.emplace(grace_after(query.budget)) : query.budget);
  if (const auto* const separate = std::get_if<Outcome::Separator>(&refutation.reason)) {
    return check_separator(rest, *separate, refutation.undo_depth);
  }
  return check_failed_refinement(rest, *std::get<std::shared_ptr<const FailedRefinement>>(refutation.reason),
                                 refutation.base);
}

std::optional<Witness> confirm(const Query& query, const std::string& formula) {
  const auto tables = for_both([&](Hand hand) { return query.sides[hand]->dependencies(query.budget); });
  const auto world = [&](Hand hand, const Formulas& formulas, FormulaId root) {
    return world_on_demand(query.system(hand), tables[hand].get(), formulas, root, query.options.reduction,
                           query.budget);
  };
  try {
    return try_witness({query.relation, for_both([&](Hand hand) { return query.moves_in_steps(hand); }), false, world},
                       formula, query.budget);
  } catch (const InputError&) {
    return std::nullopt;  // exploration will meet the fault, and knows the run that leads to it
  }
}

}  // namespace causeq
