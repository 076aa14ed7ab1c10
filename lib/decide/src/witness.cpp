#include "witness.hpp"

#include <fmt/core.h>

#include "causeq/base/parallel.hpp"
#include "causeq/logic/text.hpp"
#include "explanation.hpp"
#include "pruning.hpp"

namespace causeq {
namespace {

using logic::Evaluation;
using logic::FormulaId;
using logic::Formulas;

/// Pruning serves a reader, so it is for formulas that one might read, and may look at only so many situations.
constexpr std::size_t kMostPartsToPrune = 500;
constexpr std::size_t kPruningEffort = 200'000;

std::unique_ptr<logic::World> world_for(const Contest& contest, Hand hand, const Formulas& formulas,
                                        FormulaId formula) {
  switch (logic::need_of(formulas, formula, contest.moves_in_steps(hand))) {
    case logic::Need::kStates: return logic::World::of(contest.plain_space(hand));
    case logic::Need::kCauses: return logic::World::of(contest.causal_space(hand));
    case logic::Need::kUnfolding: break;
  }
  return logic::World::unfolding_of(contest.sides[hand]->system(), contest.undo_depth, contest.budget);
}

bool is_large(const Contest& contest) {
  return std::ranges::any_of(kHands,
                             [&](Hand hand) { return contest.plain_space(hand).state_count() > kPruningEffort; });
}

Both<Evaluation> evaluate(const Contest& contest, const Formulas& formulas, FormulaId root,
                          const Both<std::unique_ptr<logic::World>>& worlds) {
  Both<std::optional<Evaluation>> values;
  parallel_for(kHands.size(), is_large(contest) ? 1 : kHands.size(), [&](std::size_t begin, std::size_t end) {
    for (const Hand hand : std::span(kHands).subspan(begin, end - begin)) {
      values[hand].emplace(formulas, root, *worlds[hand], contest.budget);
    }
  });
  return {std::move(*values.left), std::move(*values.right)};
}

/// A formula with its values on both sides.
struct Trial {
  Trial(const Contest& contest, const Formulas& formulas, FormulaId formula)
      : root(formula),
        worlds{world_for(contest, Hand::kLeft, formulas, root), world_for(contest, Hand::kRight, formulas, root)},
        values(evaluate(contest, formulas, root, worlds)) {}

  [[nodiscard]] bool holds_only_on(Hand hand) const {
    return values[hand].value(root) == logic::Truth::kTrue && values[other(hand)].value(root) == logic::Truth::kFalse;
  }

  FormulaId root;
  Both<std::unique_ptr<logic::World>> worlds;
  Both<Evaluation> values;
};

FormulaId pruned(const Contest& contest, Formulas& formulas, FormulaId formula) {
  if (is_large(contest) || formulas.parts(formula).size() > kMostPartsToPrune) return formula;
  std::size_t work = 0;
  return prune(formulas, formula, kMostPartsToPrune, [&](FormulaId candidate) {
    if (work > kPruningEffort) return false;
    const Trial trial(contest, formulas, candidate);
    work += trial.values.left.work() + trial.values.right.work();
    return trial.holds_only_on(Hand::kLeft);
  });
}

FormulaId read_back(const std::string& text, Formulas& formulas) {
  try {
    return logic::parse_formula(text, formulas);

  } catch (const InputError& error) {
    throw InternalError(fmt::format("a witness cannot be read back: {}: {:.500}", error.what(), text));
  }
}

}  // namespace

Witness check_and_explain(const Contest& contest, Formulas& formulas, FormulaId formula) {
  if (std::ranges::any_of(formulas.parts(formula),
                          [&](FormulaId part) { return logic::is_too_wide(formulas, part); })) {
    throw LimitReached(Limit::kCapacity,
                       fmt::format("found one that speaks of over {} events at once", logic::kMaxEvents));
  }
  formula = pruned(contest, formulas, formula);
  const bool is_negation = formulas.kind(formula) == logic::Kind::kNot;
  Witness witness{logic::print_formula(formulas, is_negation ? formulas.body(formula) : formula),
                  is_negation ? Hand::kRight : Hand::kLeft};
  const auto require = [&](bool condition, std::string_view fault) {
    if (condition) return;
    throw InternalError(fmt::format("the witness for {} {}: {:.500}", name(contest.relation), fault, witness.formula));
  };

  Formulas printed;
  const FormulaId root = read_back(witness.formula, printed);
  require(logic::within(printed, root, contest.relation, contest.whole_steps()), "is outside its fragment");
  Trial trial(contest, printed, root);
  require(trial.holds_only_on(witness.holds_on), "does not separate the sides");

  Play play(printed, root, witness.holds_on, trial.values, contest.budget);
  explain(contest, play, witness);
  return witness;
}

}  // namespace causeq
