#include "witness.hpp"

#include <fmt/core.h>

#include "causeq/logic/text.hpp"
#include "explanation.hpp"

namespace causeq {
namespace {

std::unique_ptr<logic::World> world_for(const Contest& contest, Hand hand, const logic::Formulas& formulas,
                                        logic::FormulaId formula) {
  switch (logic::need_of(formulas, formula, contest.moves_in_steps(hand))) {
    case logic::Need::kStates: return logic::World::of(contest.plain_space(hand));
    case logic::Need::kCauses: return logic::World::of(contest.causal_space(hand));
    case logic::Need::kUnfolding: break;
  }
  return logic::World::unfolding_of(contest.sides[hand]->system(), contest.budget);
}

}  // namespace

Witness check_and_explain(const Contest& contest, const logic::Formulas& formulas, logic::FormulaId formula) {
  const bool is_negation = formulas.kind(formula) == logic::Kind::kNot;
  Witness witness{logic::print_formula(formulas, is_negation ? formulas.body(formula) : formula),
                  is_negation ? Hand::kRight : Hand::kLeft};
  const auto require = [&](bool condition, std::string_view fault) {
    if (condition) return;
    throw InternalError(fmt::format("the witness for {} {}: {:.500}", name(contest.relation), fault, witness.formula));
  };

  logic::Formulas printed;
  const logic::FormulaId root = logic::parse_formula(witness.formula, printed);
  require(logic::within(printed, root, contest.relation, contest.whole_steps()), "is outside its fragment");
  const Both<std::unique_ptr<logic::World>> worlds{world_for(contest, Hand::kLeft, printed, root),
                                                   world_for(contest, Hand::kRight, printed, root)};
  Both<logic::Evaluation> values{logic::Evaluation(printed, root, *worlds.left, contest.budget),
                                 logic::Evaluation(printed, root, *worlds.right, contest.budget)};
  require(values[witness.holds_on].value(root) == logic::Truth::kTrue, "is not true of the side that it should be");
  require(values[other(witness.holds_on)].value(root) == logic::Truth::kFalse, "is not false of the other side");

  Play play(printed, root, witness.holds_on, values, contest.budget);
  explain(contest, play, witness);
  return witness;
}

}  // namespace causeq
