#include "causeq/plan/holds.hpp"

#include <fmt/core.h>

#include "causeq/logic/evaluation.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/methods/on_demand.hpp"
#include "causeq/plan/decide.hpp"

namespace causeq {
namespace {

/// A silent cycle unfolds without end, and a configuration takes space for each of its events.
constexpr std::size_t kDeepestUnfolding = 4096;

}  // namespace

bool holds(Side& operand, std::string_view formula, const DecideOptions& asked, Budget& budget) {
  using logic::Truth;
  const Work start = budget.spent();
  logic::Formulas formulas;
  const logic::FormulaId root = logic::parse_formula(formula, formulas, &budget);
  const Tau tau =
      logic::within(formulas, root, {Abstraction::kRootedDivbranching, Base::kHp}) ? Tau::kSilent : Tau::kVisible;
  Side& side = operand.load(tau, budget);
  const auto evaluate = [&](const std::unique_ptr<logic::World>& world, Budget& allowed) {
    return logic::Evaluation(formulas, root, *world, allowed).value(root);
  };
  const logic::Need need = logic::need_of(formulas, root, side.system().moves_in_steps());
  if (need != logic::Need::kStates) side.system().require_causes("this formula");
  for (std::size_t depth = 4; need == logic::Need::kUnfolding; depth *= 2) {
    if (depth > kDeepestUnfolding) {
      throw LimitReached(Limit::kCapacity,
                         fmt::format("the first {} events of each run do not settle this formula", kDeepestUnfolding));
    }
    const Truth truth = evaluate(logic::World::unfolding_of(side.system(), depth, budget), budget);
    if (truth != Truth::kUnknown) return truth == Truth::kTrue;
  }
  if (asked.reduction && is_broad(side.system(), budget)) {
    const auto world = world_on_demand(side, formulas, root, {.is_a_guess = false}, budget);
    if (const Truth truth = evaluate(world, budget); truth != Truth::kUnknown) {
      world->check_reduction();
      return truth == Truth::kTrue;
    }
  }
  const ExploreOptions options = options_for(side.system(), formulas, root, asked.reduction);
  StateSpace& space = side.space(options, budget);
  Truth truth = Truth::kUnknown;
  for (std::uint64_t states = 64; truth == Truth::kUnknown; states *= 4) {
    const StateSpace* known = &space;
    try {
      // No quotient has the causes of events.
      if (options.causes) {
        space.grow({states}, budget);
      } else if (side.grow(options, {states}, budget)) {
        known = &side.whole({tau, options.reduce}, budget);
      }
    } catch (const LimitReached& limit) {
      if (!limit.is_local()) throw;
      truth = evaluate(logic::World::of(space), budget);
      if (truth == Truth::kUnknown) throw;
      break;
    }
    truth = evaluate(logic::World::of(*known), budget);
  }
  if (options.reduce) confirm_reduction(side, asked, budget.spent() - start, budget);
  return truth == Truth::kTrue;
}

}  // namespace causeq
