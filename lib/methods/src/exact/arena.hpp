// The graphs of an implementation and a specification, ready for the games of lib/preorder.
#pragma once

#include "causeq/methods/outcome.hpp"
#include "causeq/witness/failed_refinement.hpp"

namespace causeq {

/// Both graphs must outlive it. Either may be unfinished.
class Arena {
 public:
  Arena(Hand implementation, GraphView leader, GraphView follower);
  /// `actions` are the tables that the labels of the two history graphs refer to.
  Arena(Hand implementation, const HistoryGraph& leader, const HistoryGraph& follower, Both<const Labels*> actions);

  /// Gives up after about `effort` edges more than any play may look at.
  [[nodiscard]] GameResult play(Preorder preorder, std::int64_t effort, Budget& budget) const;

  /// For whole graphs. It plays on the quotient of both together, where a state that they share ends the play.
  Task<GameResult> play_to_the_end(Preorder preorder, Budget& budget) const;

  [[nodiscard]] Outcome::Refutation refutation(Preorder preorder, AttackTree attack_tree) const;

  /// The edges of the leader.
  [[nodiscard]] std::int64_t size() const { return static_cast<std::int64_t>(leader_.edge_count()); }

 private:
  [[nodiscard]] GameResult play(Preorder preorder, Lead lead, Following following, Budget& budget) const;

  Hand implementation_;
  const Graph& leader_;
  const Graph& follower_;
  Labels actions_;
  std::optional<HistoryLabels> histories_;
  std::vector<LabelId> follower_labels_;
};

}  // namespace causeq
