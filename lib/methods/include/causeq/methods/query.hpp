// A question as a method gets it.
#pragma once

#include "causeq/base/task.hpp"
#include "causeq/methods/decision.hpp"

namespace causeq {

/// How far a search for fair runs has got.
struct FairRunFindings {
  Explored explored;
  std::optional<Growth> growth;
  certify::FairRuns evidence;                          ///< once it has proved its conjuncts
  std::vector<TemporalFormula::PartId> idle_premises;  ///< likewise: the `leads-to`s whose first part never happens
};

/// What the methods that work on one question leave for each other and for the report.
struct Findings {
  /// The answer is yes for this base, and so for the coarser ones.
  std::optional<Base> proved;
  void note_proof(Base base) { proved = std::max(base, proved.value_or(base)); }

  /// The exact engine's latest search for a violation of a property.
  std::unique_ptr<PropertySearch> search;
  /// In its place, for a formula.
  std::optional<FairRunFindings> fair_runs;
  /// As in that, from the method that has proved the formula.
  std::vector<TemporalFormula::PartId> idle_premises;
  /// As in `Decision`.
  std::vector<std::vector<std::string>> interchangeable;
};

/// How a method puts a smaller question to the plan. Only a limit on one graph is left in the decision; others are
/// thrown, and so is certify::Rejected.
using Ask = Task<Decision> (*)(Question, Both<Side*>, const Criterion&, const DecideOptions&, Budget&);

/// A task takes it by value. All that it refers to outlives the task.
struct Query {
  Question question;
  Both<Side*> sides;  ///< for a property, the one system twice
  const Criterion& criterion;
  Relation relation;  ///< for a preorder, the bisimilarity that preserves it
  DecideOptions options;
  Budget& budget;
  Findings& findings;
  Ask ask;

  [[nodiscard]] const Property& property() const { return std::get<Property>(criterion); }
  /// Null unless that is what is asked.
  [[nodiscard]] const Preorder* preorder() const { return std::get_if<Preorder>(&criterion); }
  /// That the answer is yes.
  [[nodiscard]] certify::Claim claim() const {
    const bool is_bisimilarity = std::holds_alternative<Relation>(criterion);
    return {question, {&system(Hand::kLeft), &system(Hand::kRight)}, is_bisimilarity ? Criterion(relation) : criterion};
  }
  /// The sides whose behaviour the other must allow.
  [[nodiscard]] std::span<const Hand> implementations() const {
    return std::span(kHands).first(question == Question::kEquivalence ? 2 : 1);
  }

  [[nodiscard]] Tau tau() const { return tau_under(relation.abstraction); }
  /// The graphs are reduced for hhp too, but only to decide hp on the way.
  [[nodiscard]] View view() const { return View::of(relation.abstraction, options.reduction); }
  [[nodiscard]] System& system(Hand hand) const { return sides[hand]->system(); }
  [[nodiscard]] bool moves_in_steps(Hand hand) const { return system(hand).moves_in_steps(); }
  /// Whether a step is a single move on both sides, so that all bases are one relation.
  [[nodiscard]] bool whole_steps() const { return moves_in_steps(Hand::kLeft) && moves_in_steps(Hand::kRight); }

  /// The same sides under another relation.
  [[nodiscard]] Query under(Relation other) const {
    return {question, sides, criterion, other, options, budget, findings, ask};
  }
  /// The same, with another budget.
  [[nodiscard]] Query within(Budget& other) const {
    return {question, sides, criterion, relation, options, other, findings, ask};
  }

  /// What the graph of `base` is made from. A system that moves in steps is its own step graph.
  [[nodiscard]] ExploreOptions options_for(Base base, Hand hand) const {
    return {.causes = base > Base::kStep || (base == Base::kStep && !moves_in_steps(hand)), .reduce = view().reduce};
  }
  /// See `Side::space`.
  [[nodiscard]] StateSpace& own_space(Base base, Hand hand) const {
    return sides[hand]->space(options_for(base, hand), budget);
  }
  /// A stored graph has finished as soon as it has a space.
  [[nodiscard]] Explored explored(Base base, Hand hand) const {
    return sides[hand]->explored(own_space(base, hand).options());
  }
  /// Whether exploring has finished, though this process has only a part of the states.
  [[nodiscard]] bool lacks_states(Base base, Hand hand) const {
    return explored(base, hand).finished && !own_space(base, hand).complete();
  }
  /// As far as it has been explored; see `Side::seen`.
  [[nodiscard]] StateSpace& plain_space(Hand hand) const { return sides[hand]->seen(view(), budget); }
  [[nodiscard]] StateSpace& space_for(Base base, Hand hand) const {
    return options_for(base, hand).causes ? own_space(base, hand) : plain_space(hand);
  }
  [[nodiscard]] const StateSpace& causal_space(Hand hand) const {
    return sides[hand]->whole_space(options_for(Base::kHp, hand), budget);
  }
  [[nodiscard]] GraphView small_graph(Hand hand) const { return sides[hand]->small_graph(view(), budget); }
  /// Of both nets, so far.
  [[nodiscard]] std::size_t move_count() const {
    return system(Hand::kLeft).net().move_count() + system(Hand::kRight).net().move_count();
  }
  /// See `Side::dependencies`.
  [[nodiscard]] std::shared_ptr<const reduction::Dependencies> tables(Hand hand) const {
    return sides[hand]->dependencies(budget);
  }
};

}  // namespace causeq
