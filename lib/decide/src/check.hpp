#pragma once

#include "causeq/logic/formula.hpp"
#include "causeq/refine/refine.hpp"
#include "contest.hpp"
#include "pomset.hpp"

namespace causeq {

/// Decides one contest, from the cheapest relation up, and writes what it finds into a decision.
/// Each step returns whether the sides are still related, and has set the verdict if they are not.
class Check {
 public:
  Check(const Contest& contest, bool wants_witness, Decision& decision)
      : contest_(contest), wants_witness_(wants_witness), decision_(decision) {}

  /// Throws LimitReached if that happens before the verdict is known.
  void run();

 private:
  using Separator = FunctionRef<logic::FormulaId(logic::Formulas&, Budget&)>;

  void run_against_steps(Hand stepping);
  void run_on_events();
  bool explored();
  bool interleaving_holds();
  bool causal_bases_hold();
  bool pairs_hold(bool& sequential);
  bool steps_hold(Both<GraphView> graphs);
  bool histories_hold();
  bool pomsets_hold(const Comparison& histories, const HistoryLabels& labels, const Labels& actions);
  bool hereditary_holds();
  bool hereditary_game_is_won();

  /// Compares the two starts of a joint graph anew, after edges were added to it.
  [[nodiscard]] Comparison compare_again(const Graph& graph, const Comparison& starts, Prefix prefix) const;
  [[nodiscard]] logic::Reach first_move() const;
  /// Gives the verdict `different`, and the witness that `separate` makes. Returns false.
  bool differ(Separator separate, Budget& budget);
  bool holds_unless_different(const Comparison& comparison, const Labels& labels, std::span<const Pomset> pomsets = {});

  Contest contest_;
  bool wants_witness_;
  Decision& decision_;
};

}  // namespace causeq
