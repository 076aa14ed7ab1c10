#include "hereditary.hpp"

#include "causeq/graph/components.hpp"
#include "equivalence.hpp"
#include "hereditary_game.hpp"
#include "hereditary_proofs.hpp"
#include "wide_methods.hpp"

namespace causeq {
namespace {

/// On a system with cycles: how many answers the game may look at, and how many events deep.
constexpr std::size_t kBoundedGameEffort = 100'000;
constexpr std::size_t kDeepestBoundedGame = 64;

/// Undoing looks at the state just before an answer, as branching does. So even without concurrency weak-hp proves
/// nothing, and the proofs have to start from branching-hp.
Outcome prove_from_hp(const Query& query, const Outcome& hp) {
  const bool is_weak = query.relation.abstraction == Abstraction::kWeak;
  const Query finer = query.under({is_weak ? Abstraction::kBranching : query.relation.abstraction, Base::kHp});
  const Outcome outcome = is_weak ? compare_systems(finer) : hp;
  const bool follows = outcome.is_proved() && hereditary_follows(finer, *outcome.method());
  return follows ? Outcome::proved(Method::kHpImpliesHhp) : Outcome::passed_on();
}

Outcome play_the_game(const Query& query) {
  Budget& budget = query.budget;
  const bool cyclic = std::ranges::any_of(
      kHands, [&](Hand hand) { return has_cycle(query.sides[hand]->graph(query.view(), budget).graph, budget); });
  const auto sides = for_both([&](Hand hand) { return std::make_shared<Configurations>(query.system(hand), budget); });
  const bool skips = !cyclic && query.view().reduce;
  const auto inert = skips ? HereditaryGame::Inert::kTakenAtOnce : HereditaryGame::Inert::kPlayed;
  std::size_t searched = 0;
  for (std::size_t bound = 2; !cyclic || bound <= kDeepestBoundedGame; bound += cyclic ? 1 + bound / 4 : bound) {
    const auto game = std::make_shared<HereditaryGame>(sides, query.relation.abstraction, inert, bound, budget);
    if (!game->solve(cyclic ? kBoundedGameEffort : SIZE_MAX)) break;
    if (game->attacker_wins()) {
      const auto separate = [game](logic::Formulas& formulas, Budget&) { return game->witness(formulas); };
      return Outcome::refuted(Method::kUndoingGame, Outcome::Refutation{.reason = separate, .undo_depth = bound});
    }
    if (!game->met_bound()) return Outcome::proved(Method::kUndoingGame);
    searched = bound;
  }
  return Outcome::passed_on(searched);
}

}  // namespace

Outcome compare_hereditarily(const Query& query) {
  Outcome hp = compare_systems(query.under({query.relation.abstraction, Base::kHp}));
  // A walk finds an isomorphism, which survives undoing.
  if (hp.is_refuted() || hp.method() == Method::kOneOrder) return hp;
  WideMethods wide(query);
  return first_to_settle({
      [&] { return hp.method() == Method::kSequential ? prove_from_hp(query, hp) : Outcome::passed_on(); },
      [&] { return wide.prove_by_one_order(); },
      [&] { return wide.gather_equal_messages(); },
      [&] { return wide.split_into_parts(); },
      [&] { return hp.method() != Method::kSequential ? prove_from_hp(query, hp) : Outcome::passed_on(); },
      [&] { return play_the_game(query); },
  });
}

}  // namespace causeq
