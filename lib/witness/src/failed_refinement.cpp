#include "causeq/witness/failed_refinement.hpp"

#include <fmt/core.h>

#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/logic/runs.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/witness/strategy.hpp"
#include "diagnosis.hpp"
#include "trial.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::Modality;
using logic::Reach;
using logic::Runs;

Modality silent_modality(Reach reach) { return {.reach = reach, .events = {{.action = "tau"}}}; }

FormulaId diverges(Formulas& formulas) { return formulas.modal({.shape = logic::Shape::kDiverges}, Formulas::kTrue); }

Reach reach_of(const FailedRefinement& failed) {
  return failed.preorder.tau == Tau::kSilent ? Reach::kWeak : Reach::kNext;
}

/// What is true where the last move of the implementation ends.
FormulaId at_the_end(const FailedRefinement& failed, Formulas& formulas) {
  if (failed.attack_tree.end == AttackTree::End::kUnanswered) return Formulas::kTrue;
  if (failed.attack_tree.end == AttackTree::End::kDivergence) return diverges(formulas);
  const Reach now = has_tau_steps(failed.actions) ? Reach::kNow : Reach::kNext;
  std::vector<FormulaId> impossible{formulas.negation(formulas.modal(silent_modality(now), Formulas::kTrue))};
  for (const LabelId action : failed.attack_tree.refused) {
    impossible.push_back(formulas.negation(formulas.modal(modality_of(failed.actions, action, now), Formulas::kTrue)));
  }
  return formulas.conjunction(std::move(impossible));
}

/// Each attack gives one subformula, which all that lead to it share.
FormulaId formula_of_moves(const FailedRefinement& failed, Formulas& formulas, Budget& budget) {
  const FormulaId end = at_the_end(failed, formulas);
  if (failed.attack_tree.attacks.empty()) return formulas.modal(silent_modality(Reach::kWeak), end);
  IdVector<LabelId, logic::ModalityId> modalities(failed.actions.size(), kNo<logic::ModalityId>);
  LargeVector<FormulaId> made;
  made.reserve(failed.attack_tree.attacks.size());
  formulas.reserve(failed.attack_tree.attacks.size());
  const auto after = [&](const AttackTree::Attack& attack) {
    if (attack.next.size() < 2) return attack.next.empty() ? end : made[attack.next.front()];
    std::vector<FormulaId> parts(attack.next.size());
    std::ranges::transform(attack.next, parts.begin(), [&](std::uint32_t next) { return made[next]; });
    return formulas.conjunction(std::move(parts));
  };
  for (const AttackTree::Attack& attack : failed.attack_tree.attacks) {
    if (made.size() % 1024 == 0) budget.poll();
    logic::ModalityId& modality = modalities[attack.move];
    if (modality == kNo<logic::ModalityId>) {
      modality = formulas.intern(modality_of(failed.actions, attack.move, reach_of(failed)));
    }
    made.push_back(formulas.modal(modality, after(attack)));
  }
  return made.back();
}

/// An answer may fail by having a cause that the implementation has long forgotten. To rule that out, the formula says
/// how each event is related to all earlier ones. So a subformula depends on the path to its attack, and none is
/// shared.
class CausalFormula {
 public:
  CausalFormula(const FailedRefinement& failed, Formulas& formulas, Budget& budget)
      : failed_(failed), labels_(*failed.histories), formulas_(formulas), budget_(budget) {}

  FormulaId make() && {
    enter(failed_.attack_tree.attacks.back(), {});
    for (;;) {
      Frame& frame = stack_.back();
      if (frame.parts.size() < frame.attack->next.size()) {
        enter(failed_.attack_tree.attacks[frame.attack->next[frame.parts.size()]], frame.events);
        continue;
      }
      FormulaId formula = formulas_.conjunction(std::move(frame.parts));
      if (frame.pattern) {
        formula = formulas_.modal({.reach = reach_of(failed_), .events = {std::move(*frame.pattern)}}, formula);
        direct_causes_.pop_back();
      }
      stack_.pop_back();
      if (stack_.empty()) return formula;
      stack_.back().parts.push_back(formula);
    }
  }

 private:
  struct Frame {
    const AttackTree::Attack* attack;
    std::vector<logic::Name> events;        ///< of the ranks after it; an event is named by its position in the run
    std::optional<logic::Pattern> pattern;  ///< none for a silent move
    std::vector<FormulaId> parts;
  };

  void enter(const AttackTree::Attack& attack, const std::vector<logic::Name>& events) {
    budget_.poll();
    if ((work_ += tuning::kCausalFormulaWorkPerAttack + direct_causes_.size()) > tuning::kMostCausalFormulaWork) {
      throw LimitReached(Limit::kCapacity, "found one that is too large to write down");
    }
    const auto name = id_at<logic::Name>(direct_causes_.size());
    Frame frame{&attack, labels_.carry(attack.move, events, name)};
    const HistoryMove& move = labels_[attack.move];
    if (move.action != kTau || failed_.preorder.tau == Tau::kVisible) {
      logic::Pattern& pattern =
          frame.pattern.emplace(logic::Pattern{std::string(failed_.actions.text(move.action)), name});
      for (const std::uint32_t rank : move.causes) pattern.caused_by.push_back(events[rank]);
      if (move.action != kTerminate) pattern.concurrent_with = others(pattern.caused_by);
      direct_causes_.push_back(pattern.caused_by);
      if (allows_fewer_causes()) pattern.caused_by.clear();
    }
    stack_.push_back(std::move(frame));
  }

  [[nodiscard]] bool allows_fewer_causes() const { return failed_.preorder.observation == Observation::kSubsumption; }

  /// The events that are not at or below `causes`. If an answer has just the same causes, the least of them will do:
  /// what is concurrent with these is so with all.
  [[nodiscard]] std::vector<logic::Name> others(const std::vector<logic::Name>& causes) const {
    IdVector<logic::Name, bool> is_cause(direct_causes_.size(), false);
    for (const logic::Name cause : causes) is_cause[cause] = true;
    for (std::size_t i = direct_causes_.size(); i-- > 0;) {
      if (!is_cause[id_at<logic::Name>(i)]) continue;
      for (const logic::Name cause : direct_causes_[i]) is_cause[cause] = true;
    }
    std::vector<logic::Name> found;
    for (std::size_t i = 0; i < direct_causes_.size(); ++i) {
      const bool is_least =
          std::ranges::all_of(direct_causes_[i], [&](logic::Name cause) -> bool { return is_cause[cause]; });
      if ((is_least || allows_fewer_causes()) && !is_cause[id_at<logic::Name>(i)])
        found.push_back(id_at<logic::Name>(i));
    }
    return found;
  }

  const FailedRefinement& failed_;
  const HistoryLabels& labels_;
  Formulas& formulas_;
  Budget& budget_;
  std::vector<Frame> stack_;
  std::vector<std::vector<logic::Name>> direct_causes_;  ///< of each event on the way
  std::size_t work_ = 0;
};

/// After a divergence of the specification anything is allowed, which no formula about both sides can say.
void require_no_divergence_on_the_way(const Examination& sides, const FailedRefinement& failed, Budget& budget) {
  Formulas formulas;
  const FormulaId converges = formulas.negation(diverges(formulas));
  FormulaId ever_diverges = diverges(formulas);
  for (const AttackTree::Attack& attack : failed.attack_tree.attacks) {
    const FormulaId later = formulas.modal(modality_of(failed.actions, attack.move, Reach::kWeak), ever_diverges);
    ever_diverges = formulas.negation(formulas.conjunction({converges, formulas.negation(later)}));
  }
  const auto world = sides.world(other(failed.implementation), formulas, ever_diverges);
  if (logic::Evaluation(formulas, ever_diverges, *world, budget).value(ever_diverges) != logic::Truth::kFalse) {
    throw InternalError("the specification may diverge on the way to what it is said to forbid");
  }
}

Witness check_and_explain_refusal(const Examination& sides, const FailedRefinement& failed, const Formulas& formulas,
                                  FormulaId formula, Budget& budget) {
  const Hand refuser = failed.implementation;
  Witness witness{logic::print_formula(formulas, formula, &budget), refuser};
  Trial trial(sides, formulas, formula, budget);
  if (!trial.holds_only_on(refuser)) {
    throw InternalError(fmt::format("a refusal does not separate the sides: {:.500}", witness.formula));
  }

  Difference& difference = witness.difference;
  difference = {.able = other(refuser), .is_refusal = true, .failure = Difference::Failure::kOtherActions};
  for (const LabelId action : failed.attack_tree.refused)
    difference.events.push_back({std::string(failed.actions.text(action))});
  for (auto attack = failed.attack_tree.attacks.rbegin(); attack != failed.attack_tree.attacks.rend(); ++attack) {
    witness.run.emplace_back(failed.actions.text(attack->move));
  }
  for (const Hand hand : kHands) {
    logic::World& world = *trial.worlds[hand];
    Runs runs(world, budget);
    Runs::Ends ends{Runs::kEmpty};
    FormulaId rest = formula;
    for (; formulas.kind(rest) == logic::Kind::kModal; rest = formulas.body(rest))
      ends = runs.after(ends, trial.values[hand], rest);
    const auto is_telling = [&](Runs::End end) {
      return hand == refuser ? trial.values[hand].value(rest, runs.situation(end)) == logic::Truth::kTrue
                             : std::ranges::count(world.actions(runs.situation(end), false), kTau) == 0;
    };
    const auto telling = std::ranges::find_if(ends, is_telling);
    const Runs::End end = telling != ends.end() ? *telling : ends.front();
    witness.traces[hand] = runs.trace(end);
    if (hand == refuser) difference.set_alternatives(world.actions(runs.situation(end), false), world.labels());
  }
  witness.stuck = difference.alternatives.empty() && !difference.can_terminate;
  if (witness.stuck) difference.failure = Difference::Failure::kStuck;
  note_blockages(witness, budget);
  return witness;
}

}  // namespace

FormulaId formula_of(const FailedRefinement& failed, Formulas& formulas, Budget& budget) {
  return failed.histories ? CausalFormula(failed, formulas, budget).make() : formula_of_moves(failed, formulas, budget);
}

Witness check_and_explain(const Examination& sides, const FailedRefinement& failed, Formulas& formulas,
                          FormulaId formula, Budget& budget) {
  if (failed.preorder.observation == Observation::kFailuresDivergences)
    require_no_divergence_on_the_way(sides, failed, budget);
  if (failed.attack_tree.end == AttackTree::End::kRefusal)
    return check_and_explain_refusal(sides, failed, formulas, formula, budget);
  return check_and_explain(sides, formulas, failed.implementation == Hand::kLeft ? formula : formulas.negation(formula),
                           budget);
}

}  // namespace causeq
