// The graphs of an implementation and a specification, ready for the games of lib/preorder.
#pragma once

#include "causeq/methods/outcome.hpp"
#include "causeq/witness/failed_refinement.hpp"

namespace causeq {

/// Both graphs must outlive it. Either may be unfinished.
class Arena {
 public:
  Arena(Hand implementation, GraphView attacker, GraphView defender);
  /// `actions` are the tables that the labels of the two history graphs refer to.
  Arena(Hand implementation, const HistoryGraph& attacker, const HistoryGraph& defender, Both<const Labels*> actions);

  /// Gives up after about `effort` edges more than any play may look at.
  [[nodiscard]] GameResult play(Preorder preorder, std::int64_t effort, Budget& budget) const;

  /// For whole graphs. It plays on the quotient of both together, where a state that they share ends the play.
  Task<GameResult> play_to_the_end(Preorder preorder, Budget& budget) const;

  [[nodiscard]] Outcome::Refutation refutation(Preorder preorder, AttackTree attack_tree) const;

  /// The edges of the attacker.
  [[nodiscard]] std::int64_t size() const { return static_cast<std::int64_t>(attacker_.edge_count()); }

 private:
  [[nodiscard]] GameResult play(Preorder preorder, Attacker attacker, Specification defending, Budget& budget) const;

  Hand implementation_;
  const Graph& attacker_;
  const Graph& defender_;
  Labels actions_;
  std::optional<HistoryLabels> histories_;
  std::vector<LabelId> defender_labels_;
};

}  // namespace causeq
