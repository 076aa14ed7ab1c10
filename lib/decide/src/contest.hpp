#pragma once

#include "causeq/decide/decide.hpp"
#include "side_cache.hpp"

namespace causeq {

/// The question that one check asks.
struct Contest {
  Both<Side*> sides;
  Relation relation;
  bool reduction = true;
  Budget& budget;
  /// How many events deep a witness that undoes may have to be evaluated.
  std::size_t undo_depth = 0;

  [[nodiscard]] bool silent() const { return relation.prefix != Prefix::kStrong; }
  /// Whether the graphs are reduced. They are for hhp too, but only to decide hp on the way.
  [[nodiscard]] bool reduces() const { return reduction && silent(); }
  [[nodiscard]] bool moves_in_steps(Hand hand) const { return sides[hand]->system().moves_in_steps(); }
  /// Whether a step is a single move on both sides, so that all bases are one relation.
  [[nodiscard]] bool whole_steps() const { return moves_in_steps(Hand::kLeft) && moves_in_steps(Hand::kRight); }

  [[nodiscard]] Side::Cache& cache(Hand hand) const { return sides[hand]->cache(); }
  [[nodiscard]] StateSpace& plain_space(Hand hand) const { return sides[hand]->space({.reduce = reduces()}, budget); }
  [[nodiscard]] const StateSpace& causal_space(Hand hand) const {
    return cache(hand).whole_space({.causes = true, .reduce = reduces()}, budget);
  }
  [[nodiscard]] GraphView small_graph(Hand hand) const { return cache(hand).small_graph(reduces(), silent(), budget); }
};

}  // namespace causeq
