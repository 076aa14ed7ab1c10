#include "causeq/witness/witness.hpp"

#include <fmt/core.h>

#include "causeq/base/tuning.hpp"
#include "causeq/logic/text.hpp"
#include "diagnosis.hpp"
#include "pruning.hpp"
#include "trial.hpp"

namespace causeq {
namespace {

using logic::Evaluation;
using logic::FormulaId;
using logic::Formulas;

Both<Evaluation> evaluate(const Examination& sides, const Formulas& formulas, FormulaId root,
                          const Both<std::unique_ptr<logic::World>>& worlds, Budget& budget) {
  Both<std::optional<Evaluation>> values;
  for_each_side(sides.is_large, [&](Hand hand) { values[hand].emplace(formulas, root, *worlds[hand], budget); });
  return {std::move(*values.left), std::move(*values.right)};
}

FormulaId pruned(const Examination& sides, Formulas& formulas, FormulaId formula, Budget& budget) {
  if (sides.is_large || formulas.parts(formula).size() > tuning::kMostPartsToPrune) return formula;
  std::size_t work = 0;
  return prune(formulas, formula, tuning::kMostPartsToPrune, [&](FormulaId candidate) {
    if (work > tuning::kPruningWork) return false;
    budget.poll();
    Trial trial(sides, formulas, candidate, budget);
    work += trial.values.left.work() + trial.values.right.work();
    return trial.holds_only_on(Hand::kLeft);
  });
}

FormulaId read_back(const std::string& text, Formulas& formulas, Budget& budget) {
  try {
    return logic::parse_formula(text, formulas, &budget);
  } catch (const InputError& error) {
    throw InternalError(fmt::format("a witness cannot be read back: {}: {:.500}", error.what(), text));
  }
}

}  // namespace

Trial::Trial(const Examination& sides, const Formulas& formulas, FormulaId formula, Budget& budget)
    : root(formula),
      worlds{sides.world(Hand::kLeft, formulas, root), sides.world(Hand::kRight, formulas, root)},
      values(evaluate(sides, formulas, root, worlds, budget)) {}

Witness check_and_explain(const Examination& sides, Formulas& formulas, FormulaId formula, Budget& budget) {
  if (std::ranges::any_of(formulas.parts(formula),
                          [&](FormulaId part) { return logic::is_too_wide(formulas, part); })) {
    throw LimitReached(Limit::kCapacity,
                       fmt::format("found one that speaks of over {} events at once", logic::kMaxEvents));
  }
  formula = pruned(sides, formulas, formula, budget);
  const bool is_negation = formulas.kind(formula) == logic::Kind::kNot;
  const std::string text = logic::print_formula(formulas, is_negation ? formulas.body(formula) : formula, &budget);
  std::optional<Witness> witness = try_witness(sides, text, budget);
  if (!witness || witness->holds_on != (is_negation ? Hand::kRight : Hand::kLeft)) {
    throw InternalError(fmt::format("the witness for {} does not separate the sides within its fragment: {:.500}",
                                    name(sides.relation), text));
  }
  return std::move(*witness);
}

std::optional<Witness> try_witness(const Examination& sides, const std::string& formula, Budget& budget) {
  Formulas printed;
  const FormulaId root = read_back(formula, printed, budget);
  if (!logic::within(printed, root, sides.relation, sides.whole_steps())) return std::nullopt;
  Trial trial(sides, printed, root, budget);
  const auto hand = std::ranges::find_if(kHands, [&](Hand each) { return trial.holds_only_on(each); });
  if (hand == kHands.end()) return std::nullopt;

  for (const Hand each : kHands) trial.worlds[each]->check_reduction();

  Witness witness{formula, *hand};
  Counterexample counterexample(printed, root, witness.holds_on, trial.values, sides.is_large, budget);
  diagnose(sides, counterexample, witness);
  return witness;
}

}  // namespace causeq
