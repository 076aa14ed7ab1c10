// The three kinds of graphs on which a refinement is played.
#pragma once

#include "arena.hpp"

namespace causeq {

/// The graphs of both sides for one base, made of their state spaces as far as those go now.
class Level {
 public:
  /// `base` is `kInterleaving`, `kStep` or `kHp`. Unless it is the first, the spaces with causes are used.
  Level(const Query& query, Base base);

  [[nodiscard]] bool is_complete() const { return is_whole_.left && is_whole_.right; }

  /// Proved, refuted, or nothing if that takes more than `effort_factor` times the edges of the implementation, or
  /// states that have not been explored.
  std::optional<Outcome> attempt(Preorder preorder, Hand implementation, std::int64_t effort_factor);

  /// For a complete level.
  Task<Outcome> settle(Preorder preorder, Hand implementation);

 private:
  enum class Role : std::uint8_t { kAttacker, kDefender };

  Arena arena(Hand implementation);
  GraphView graph(Hand hand, Role role);
  const HistoryGraph& history(Hand hand);
  const Both<Colours>& colours();
  std::optional<Outcome> outcome_of(const Arena& arena, Preorder preorder, GameResult result) const;

  Query query_;
  Base base_;
  Both<bool> is_whole_;
  Both<const StateSpace*> spaces_;
  Both<std::optional<SeenSpace>> states_;
  Both<std::optional<LabelledGraph>> steps_;  ///< unfinished ones
  Both<std::optional<Graph>> least_steps_;
  std::optional<Both<Colours>> colours_;
  Both<std::optional<HistoryGraph>> histories_;  ///< unfinished ones; a side keeps the others
};

}  // namespace causeq
