// Formulas in three values, as for the modal transition systems of Larsen and Thomsen: each part is *surely* true, or
// *possibly*, and a negation exchanges the two. A decision helps to make a formula surely true only if both outcomes
// do.
#include <fmt/core.h>

#include "causeq/logic/world.hpp"
#include "proofs.hpp"

namespace causeq::conditions {
namespace {

using logic::FormulaId;
using logic::Situation;
using logic::Stage;

/// The evaluation recurses.
constexpr std::size_t kDeepestEvaluation = 1000;

class SureEvaluation {
 public:
  SureEvaluation(Revealed& system, const logic::Formulas& formulas, FormulaId root, logic::World& world, Budget& budget)
      : system_(system), formulas_(formulas), world_(world), budget_(budget) {
    for (const FormulaId part : formulas.parts(root)) {
      budget.poll();
      if (formulas.kind(part) != logic::Kind::kModal) continue;
      for (const Stage& stage : stages_[part] = world.stages(formulas.modality(part))) names_.push_back(stage.name);
    }
    std::erase(names_, kNo<logic::Name>);
    make_set(names_);
  }

  /// Of `part` from its `stage` on.
  struct Goal {
    FormulaId part;
    bool surely;
    std::size_t stage = 0;

    [[nodiscard]] Goal next() const { return {part, surely, stage + 1}; }
    friend auto operator<=>(const Goal&, const Goal&) = default;
  };

  bool holds(Goal goal, Situation situation) {
    budget_.poll();
    if (const auto known = values_.find({goal, situation}); known != values_.end()) return known->second;
    budget_.admit_states(values_.size());
    if (++depth_ > kDeepestEvaluation) {
      throw LimitReached(Limit::kCapacity, "the formula is too deep to be evaluated for all outcomes");
    }
    const bool value = work_out(goal, situation);
    --depth_;
    return values_[{goal, situation}] = value;
  }

 private:
  struct Step {
    Situation target;
    Role role;
  };

  bool work_out(Goal goal, Situation situation) {
    switch (formulas_.kind(goal.part)) {
      case logic::Kind::kTrue: return true;
      case logic::Kind::kNot: return !holds({formulas_.body(goal.part), !goal.surely}, situation);
      case logic::Kind::kAnd:
        return std::ranges::all_of(formulas_.operands(goal.part), [&](FormulaId operand) {
          return holds({operand, goal.surely}, situation);
        });
      case logic::Kind::kModal: break;
    }
    const std::vector<Stage>& stages = stages_.at(goal.part);
    if (goal.stage == stages.size()) return holds({formulas_.body(goal.part), goal.surely}, situation);
    const Stage& stage = stages[goal.stage];
    if (stage.repeats()) return search(goal, stage, situation);
    if (stage.type == Stage::Type::kMaybeSilent && holds(goal.next(), situation)) return true;
    // Position 1 is lost.
    Arena arena{{{}, {}}};
    for (const Step& step : steps(stage, situation)) {
      arena.moves[0].push_back({holds(goal.next(), step.target) ? Arena::kGoal : 1, step.role});
    }
    return (goal.surely ? arena.surely_reaches(budget_) : arena.possibly_reaches(budget_)).front();
  }

  /// Solves `goal` in all situations that silent events lead to from `start`.
  bool search(Goal goal, const Stage& stage, Situation start) {
    const bool is_endless = stage.type == Stage::Type::kSilentForEver;
    std::map<Situation, std::uint32_t> positions{{start, 0}};
    std::vector<Situation> situations{start};
    Arena arena;
    while (arena.moves.size() < situations.size()) {
      const Situation situation = situations[arena.moves.size()];
      std::vector<Arena::Move>& moves = arena.moves.emplace_back();
      if (is_endless ? !holds(goal.next(), situation)
                     : goal.stage == 0 && !holds({formulas_.guard(goal.part), goal.surely}, situation)) {
        continue;
      }
      if (!is_endless && holds(goal.next(), situation)) {
        moves.emplace_back();
        continue;
      }
      for (const Step& step : steps(stage, situation)) {
        const auto [entry, added] = positions.try_emplace(step.target, situations.size());
        if (added) situations.push_back(step.target);
        moves.push_back({entry->second, step.role});
      }
    }
    const std::vector<bool> values =
        is_endless ? (goal.surely ? arena.surely_goes_on(budget_) : arena.possibly_goes_on(budget_))
                   : (goal.surely ? arena.surely_reaches(budget_) : arena.possibly_reaches(budget_));
    for (std::size_t i = 0; i < situations.size(); ++i) values_[{goal, situations[i]}] = values[i];
    return values.front();
  }

  /// The ways to take one event of `stage`. Where that may be silent, it may be a data action.
  std::vector<Step> steps(const Stage& stage, Situation situation) {
    std::vector<Step> all;
    const auto take = [&](const Stage& taken, Role role) {
      std::vector<logic::Transition> transitions;
      world_.take(situation, taken, names_, transitions);
      for (const logic::Transition& transition : transitions) all.push_back({transition.target, role});
    };
    take(stage, {});
    if (!stage.is_silent() && stage.action != kTau) return all;
    std::vector<LabelId> actions = world_.actions(situation, false);
    make_set(actions);
    Stage as_event = stage;
    as_event.type = Stage::Type::kEvent;
    for (const LabelId action : actions) {
      as_event.action = action;
      if (const std::optional<Role> role = system_.role_of(world_.labels().text(action))) take(as_event, *role);
    }
    return all;
  }

  Revealed& system_;
  const logic::Formulas& formulas_;
  logic::World& world_;
  Budget& budget_;
  std::map<FormulaId, std::vector<Stage>> stages_;
  std::vector<logic::Name> names_;  ///< all that the formula binds
  std::map<std::pair<Goal, Situation>, bool> values_;
  std::size_t depth_ = 0;
};

}  // namespace

std::optional<bool> sure_value(Revealed& system, const logic::Formulas& formulas, logic::FormulaId formula,
                               bool reduction, Budget& budget) {
  const logic::Need need = logic::need_of(formulas, formula, false);
  if (need == logic::Need::kUnfolding) return std::nullopt;
  const bool reduce = reduction && logic::within(formulas, formula, {Abstraction::kRootedDivbranching, Base::kHp});
  const std::unique_ptr<logic::World> world =
      logic::World::of(system.side().whole_space({.causes = need == logic::Need::kCauses, .reduce = reduce}, budget));
  SureEvaluation evaluation(system, formulas, formula, *world, budget);
  if (evaluation.holds({formula, true}, logic::kStart)) return true;
  if (!evaluation.holds({formula, false}, logic::kStart)) return false;
  return std::nullopt;
}

}  // namespace causeq::conditions
