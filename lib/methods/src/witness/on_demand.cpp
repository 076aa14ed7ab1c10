#include "causeq/methods/on_demand.hpp"

namespace causeq {

ExploreOptions options_for(const System& system, const logic::Formulas& formulas, logic::FormulaId root,
                           bool reduction) {
  return {.causes = logic::need_of(formulas, root, system.moves_in_steps()) == logic::Need::kCauses,
          .reduce = reduction && logic::within(formulas, root, {Abstraction::kRootedDivbranching, Base::kHp})};
}

std::unique_ptr<logic::World> world_on_demand(Side& side, const logic::Formulas& formulas, logic::FormulaId root,
                                              OnDemandOptions options, Budget& budget) {
  System& system = side.system();
  if (logic::need_of(formulas, root, system.moves_in_steps()) == logic::Need::kUnfolding) {
    return logic::World::unfolding_of(system, 0, budget);
  }
  const std::size_t parts = formulas.parts(root).size();
  const Work allowance = tuning::kWorkOfGuess + (tuning::kWorkPerPartOfGuess + system.net().move_count()) *
                                                    (tuning::kPassesOfGuess + tuning::kPassesPerPartOfGuess * parts);
  return logic::World::on_demand(
      system, options.reduction ? side.dependencies(budget) : nullptr,
      options_for(system, formulas, root, options.reduction), options.states + tuning::kStatesPerPartOfGuess * parts,
      options.is_a_guess ? allowance : UINT64_MAX / 2, std::move(options.silent_moves), budget);
}

bool is_broad(System& system, Budget& budget) {
  net::Net& net = system.net();
  if (system.moves_in_steps() || !reduction::expand_net(net, 0, budget) || net.breadth < tuning::kThreadsOfBroadNet)
    return false;
  std::size_t visible = 0;
  net.for_each_move([&](const net::Move& move) { visible += move.label != kTau ? 1 : 0; });
  return visible >= tuning::kVisibleMovesOfBroadNet;
}

}  // namespace causeq
