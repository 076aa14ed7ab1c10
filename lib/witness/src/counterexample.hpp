#pragma once

#include <map>
#include <string>
#include <vector>

#include "causeq/base/both.hpp"
#include "causeq/logic/runs.hpp"

namespace causeq {

/// One run through a formula that tells two sides apart. The side of which the formula is true is the attacker and
/// makes the moves; the defender answers for as long as it can. They swap at each negation. The run ends at a modality
/// that one side can do and the other cannot.
class Counterexample {
 public:
  /// `root` is true of `holds_on` and false of the other side. All arguments must outlive this.
  /// `is_large` is as in an `Examination`.
  Counterexample(logic::Formulas& formulas, logic::FormulaId root, Hand holds_on, Both<logic::Evaluation>& values,
                 bool is_large, Budget& budget);

  /// What was done before the end, as labels. It can be taken once.
  [[nodiscard]] std::vector<std::string> take_run() { return std::move(run_); }
  [[nodiscard]] const logic::Modality& last_move() const { return formulas_.modality(formula_); }
  /// Whether the formula asks nothing of the states that the last move passes.
  [[nodiscard]] bool asks_only_last_move() const { return formulas_.body(formula_) == logic::Formulas::kTrue; }
  /// Where in the run an event stands that the last move mentions.
  [[nodiscard]] std::size_t place_of(logic::Name name) const { return places_.at(name); }

  /// The side that can do the last move.
  [[nodiscard]] Hand able() const { return attacker_; }
  /// Whether it can do so however it does the run.
  [[nodiscard]] bool always_able() const { return turns_ == 1 && !branched_ && just_turned_; }
  /// Whether the other side cannot, however it does the run.
  [[nodiscard]] bool never_able() const { return never_able_; }

  /// Where a side may be: the able one after the last move, the other before it.
  [[nodiscard]] const logic::Runs::Ends& ends(Hand hand) const { return ends_[hand]; }
  /// If the last move is to stay silent for ever: the nearest silent loop that does so, as its start and its end.
  [[nodiscard]] std::optional<std::pair<logic::Runs::End, logic::Runs::End>> silent_loop();
  [[nodiscard]] logic::Runs& runs(Hand hand) { return runs_[hand]; }
  [[nodiscard]] logic::World& world(Hand hand) const { return values_[hand].world(); }
  [[nodiscard]] Budget& budget() const { return budget_; }

 private:
  using End = logic::Runs::End;
  using Ends = logic::Runs::Ends;

  [[nodiscard]] logic::Truth value(Hand hand, logic::FormulaId formula, End end) const;
  [[nodiscard]] bool can_do_whole_run(Hand hand);
  void choose_conjunct();
  /// False at the end.
  bool take_modality();
  void turn_to_guard(End proof);
  void note(const logic::Modality& modality);

  logic::Formulas& formulas_;
  Both<logic::Evaluation>& values_;
  bool is_large_;
  Budget& budget_;
  Both<logic::Runs> runs_;
  Both<Ends> ends_{{logic::Runs::kEmpty}, {logic::Runs::kEmpty}};
  logic::FormulaId formula_;  ///< true at the attacker's one end, and false at all ends of the other side
  Hand attacker_;
  LargeVector<logic::FormulaId> taken_;
  std::vector<std::string> run_;
  std::map<logic::Name, std::size_t> places_;
  std::size_t turns_ = 0;
  bool just_turned_ = false;
  bool branched_ = false;
  bool never_able_ = true;
};

}  // namespace causeq
