// Whatever the formula reader accepts must print as a text that it reads again, with the same value on a small net.
#include <cstdlib>

#include "causeq/base/errors.hpp"
#include "causeq/logic/evaluation.hpp"
#include "causeq/logic/text.hpp"

namespace {

using namespace causeq;

/// `a` and `b` are concurrent, `tau` joins them, and `c` may take the place of `b`.
PetriNet small_net() {
  return {{{"p", 1}, {"q", 1}, {"r"}, {"s"}, {"t"}},
          {{"a", false, {{0}}, {{2}}},
           {"b", false, {{1}}, {{3}}},
           {"c", false, {{1}}, {}},
           {"tau", true, {{2}, {3}}, {{4}}},
           {"a", false, {{4}}, {}}}};
}

logic::Truth value_of(const logic::Formulas& formulas, logic::FormulaId formula) {
  static Budget budget;
  static System system(small_net(), {}, budget);
  static StateSpace space(system, {.causes = true}, budget);
  space.finish(budget);
  const bool undoes = logic::need_of(formulas, formula, false) == logic::Need::kUnfolding;
  const auto world = undoes ? logic::World::unfolding_of(system, SIZE_MAX, budget) : logic::World::of(space);
  return logic::Evaluation(formulas, formula, *world, budget).value(formula);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  logic::Formulas formulas;
  logic::FormulaId formula{};
  try {
    formula = logic::parse_formula({reinterpret_cast<const char*>(data), size}, formulas);
  } catch (const InputError&) {
    return 0;
  }
  const logic::FormulaId again = logic::parse_formula(logic::print_formula(formulas, formula), formulas);
  if (formulas.depth(again) != formulas.depth(formula) || value_of(formulas, again) != value_of(formulas, formula)) {
    std::abort();
  }
  return 0;
}
