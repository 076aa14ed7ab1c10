#include "causeq/decide/holds.hpp"

#include "causeq/logic/evaluation.hpp"
#include "causeq/logic/text.hpp"
#include "refutation.hpp"

namespace causeq {

bool holds(Side& side, std::string_view formula, bool reduction, Budget& budget) {
  using logic::Truth;
  logic::Formulas formulas;
  const logic::FormulaId root = logic::parse_formula(formula, formulas);
  const auto evaluate = [&](const std::unique_ptr<logic::World>& world, Budget& allowed) {
    return logic::Evaluation(formulas, root, *world, allowed).value(root);
  };
  const logic::Need need = logic::need_of(formulas, root, side.system().moves_in_steps());
  if (need == logic::Need::kUnfolding) {
    return evaluate(logic::World::unfolding_of(side.system(), budget), budget) == Truth::kTrue;
  }
  const bool reduce = reduction && logic::within(formulas, root, {Prefix::kRootedDivbranching, Base::kHp});
  StateSpace& space = side.space({need == logic::Need::kCauses, reduce}, budget);
  for (std::uint64_t states = 64;; states *= 4) {
    try {
      space.grow(states, budget);
    } catch (const LimitReached&) {
      Budget grace(grace_after(budget));
      const Truth truth = evaluate(logic::World::of(space), grace);
      if (truth == Truth::kUnknown) throw;
      return truth == Truth::kTrue;
    }
    const Truth truth = evaluate(logic::World::of(space), budget);
    if (truth != Truth::kUnknown) return truth == Truth::kTrue;
  }
}

}  // namespace causeq
