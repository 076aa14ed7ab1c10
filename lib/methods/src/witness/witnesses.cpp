#include "causeq/methods/witnesses.hpp"

#include "../exact/arena.hpp"
#include "../exact/exploring.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/logic/evaluation.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/methods/on_demand.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::World;

Examination examination(const Query& query, decltype(Examination::world) world) {
  const auto is_large = [&](Hand hand) {
    return query.plain_space(hand).state_count() > tuning::kStatesOfLargeWitness;
  };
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

/// Each side's runs in the other. Two large graphs take a thread each.
Both<GameResult> play_both(const Both<Arena>& arenas, Preorder runs, Budget& budget) {
  const bool at_once = std::min(arenas.left.size(), arenas.right.size()) > tuning::kEdgesOfAnyPlay;
  Budget quiet(budget, UINT64_MAX);
  Both<GameResult> results;
  parallel_for(kHands.size(), at_once ? 1 : kHands.size(), [&](std::size_t begin, std::size_t end) {
    for (const Hand hand : std::span(kHands).subspan(begin, end - begin)) {
      results[hand] =
          arenas[hand].play(runs, tuning::kPlaysForPlainRun * arenas[hand].size(), at_once ? quiet : budget);
    }
  });
  return results;
}

/// For sides whose state graphs differ: a run that one lacks, if it finds one, since that is the plainest witness. It
/// is the shorter of those of the two sides.
std::optional<Outcome::Refutation> plain_run(const Query& query, const Outcome::Refutation& refutation,
                                             Both<Refinements>& found) {
  const Preorder runs{.tau = query.tau()};
  std::optional<Outcome::Refutation> best;
  std::size_t shortest = SIZE_MAX;
  Both<LabelledGraph> quotients;
  const auto graphs = for_both([&](Hand hand) {
    return refutation.quotient ? view_of(quotients[hand] = refutation.quotient(hand, query.budget))
                               : query.small_graph(hand);
  });
  const auto arenas = for_both([&](Hand hand) { return Arena(hand, graphs[hand], graphs[other(hand)]); });
  Both<GameResult> results = play_both(arenas, runs, query.budget);
  for (const Hand hand : kHands) {
    GameResult& result = results[hand];
    if (result.is_settled) (result.attack_tree ? found[hand].failing : found[hand].finest).push_back(runs);
    if (!result.attack_tree || result.attack_tree->attacks.size() >= shortest) continue;
    // Under a strong relation the run spells out its silent events, which a formula can pass over.
    if (std::ranges::count(result.attack_tree->attacks, kTau, &AttackTree::Attack::move) >
        tuning::kMostSilentEventsOfPlainRun)
      continue;
    shortest = result.attack_tree->attacks.size();
    best = arenas[hand].refutation(runs, std::move(*result.attack_tree));
  }
  return best;
}

}  // namespace

Witness witness_of(const Query& query, const Outcome& outcome, Both<Refinements>& found) {
  const auto& given = std::get<Outcome::Refutation>(outcome.evidence());
  const auto run = outcome.method() == Method::kStateGraphs ? plain_run(query, given, found) : std::nullopt;
  const Outcome::Refutation& refutation = run ? *run : given;
  if (const auto* const separate = std::get_if<Outcome::Separator>(&refutation.reason))
    return check_separator(query, *separate, refutation.undo_depth);
  return check_failed_refinement(query, *std::get<std::shared_ptr<const FailedRefinement>>(refutation.reason),
                                 refutation.base);
}

std::optional<Outcome> refute_by(const Query& query, const std::string& formula, Method method, const Hint* hint) try {
  Formulas parsed;
  const FormulaId root = logic::parse_formula(formula, parsed, &query.budget);
  if (query.preorder() != nullptr && !logic::within(parsed, root, *query.preorder())) return std::nullopt;
  // A formula without negation that is true of some of a system's behaviour is true of the system. That it is false of
  // some behaviour says nothing.
  if (std::ranges::any_of(parsed.parts(root), [&](FormulaId part) { return parsed.kind(part) == logic::Kind::kNot; }))
    hint = nullptr;

  Budget budget(query.budget, UINT64_MAX, tuning::kWordsOfChoicesInGuess);
  const auto world = [&](Hand hand, const Formulas& formulas, FormulaId part) {
    if (hint != nullptr && hand == hint->hand) return hint->world(formulas, part);
    return world_on_demand(*query.sides[hand], formulas, part, {.reduction = query.options.reduction}, budget);
  };
  const Examination sides{query.relation, for_both([&](Hand hand) { return query.moves_in_steps(hand); }), false,
                          world};
  std::optional<Witness> witness = try_witness(sides, formula, query.budget);
  if (!witness || (hint != nullptr && witness->holds_on != hint->hand) ||
      std::ranges::count(query.implementations(), witness->holds_on) == 0)
    return std::nullopt;
  return Outcome::refuted(method, std::move(*witness));
} catch (const InputError&) {
  return std::nullopt;  // exploration will meet the fault, and knows the run that leads to it
} catch (const LimitReached& limit) {
  if (!limit.is_local()) throw;
  return std::nullopt;
}

}  // namespace causeq
