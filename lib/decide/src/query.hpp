#pragma once

#include "causeq/decide/decide.hpp"

namespace causeq {

/// The question that one check asks of two sides. For a preorder, `relation` is the one that preserves it.
struct Query {
  Both<Side*> sides;
  Relation relation;
  DecideOptions options;
  Budget& budget;

  [[nodiscard]] Tau tau() const { return tau_under(relation.abstraction); }
  /// The graphs are reduced for hhp too, but only to decide hp on the way.
  [[nodiscard]] View view() const { return View::of(relation.abstraction, options.reduction); }
  [[nodiscard]] System& system(Hand hand) const { return sides[hand]->system(); }
  [[nodiscard]] bool moves_in_steps(Hand hand) const { return system(hand).moves_in_steps(); }
  /// Whether a step is a single move on both sides, so that all bases are one relation.
  [[nodiscard]] bool whole_steps() const { return moves_in_steps(Hand::kLeft) && moves_in_steps(Hand::kRight); }

  /// Whether the methods may be tried that keep to some orders of concurrent events.
  [[nodiscard]] bool skips_orders() const { return options.reduction && options.shortcuts != Shortcuts::kNever; }

  /// The same sides under another relation.
  [[nodiscard]] Query under(Relation other) const { return {sides, other, options, budget}; }

  /// The same, with another budget.
  [[nodiscard]] Query within(Budget& other) const { return {sides, relation, options, other}; }

  /// What the graph of `base` is made from. A system that moves in steps is its own step graph.
  [[nodiscard]] ExploreOptions options_for(Base base, Hand hand) const {
    return {.causes = base > Base::kStep || (base == Base::kStep && !moves_in_steps(hand)), .reduce = view().reduce};
  }
  bool grow(Base base, Hand hand, Extent extent) const {
    return sides[hand]->grow(options_for(base, hand), extent, budget);
  }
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
  /// Whole, and in this process.
  [[nodiscard]] const StateSpace& causal_space(Hand hand) const {
    return sides[hand]->whole_space(options_for(Base::kHp, hand), budget);
  }
  [[nodiscard]] GraphView small_graph(Hand hand) const { return sides[hand]->small_graph(view(), budget); }
};

}  // namespace causeq
