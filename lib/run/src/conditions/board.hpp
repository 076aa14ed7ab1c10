// The graph of a system with its decisions, and the arenas that are made of it.
#pragma once

#include "causeq/base/function_ref.hpp"
#include "revealed.hpp"

namespace causeq::conditions {

/// What a player remembers of a play.
using Memory = std::vector<std::uint32_t>;

/// An arena whose positions are states with memories. Position 0 is the start.
struct Plays {
  Arena arena;
  std::vector<StateId> states;  ///< of each position

  /// Gives each position for which `is_goal` a move to the goal.
  void add_goals(FunctionRef<bool(std::size_t)> is_goal);
};

class Board {
 public:
  /// What an edge does to a play.
  enum class Turn : std::uint8_t { kGoesOn, kWins, kIsLeftOut };
  /// It may change the memory.
  using Rule = FunctionRef<Turn(Edge, Memory&)>;

  /// `graph` is one of the system of `revealed`, or if that is null, of a system without conditions.
  Board(GraphView graph, Revealed* revealed, Budget& budget);
  /// For a complete `space` of that system, whose labels may stand for effects.
  Board(const StateSpace& space, Revealed& revealed, Budget& budget);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Labels& labels() const { return labels_; }
  /// The action of an edge, as the user sees it: `kTau` for a data action.
  [[nodiscard]] LabelId action(Edge edge) const { return readings_[edge.label].action; }
  [[nodiscard]] Role role(Edge edge) const { return readings_[edge.label].role; }

  /// All plays from `kInitial` with this `memory`.
  [[nodiscard]] Plays plays(Rule rule, Memory memory, Budget& budget) const;
  /// The silent edges alone. Its positions are the states.
  [[nodiscard]] Arena silent_arena(Budget& budget) const;

 private:
  struct Reading {
    LabelId action;
    Role role;
  };

  void read(LabelId label, Revealed* revealed);

  const Graph& graph_;
  const Labels& labels_;
  IdVector<LabelId, Reading> readings_;
};

}  // namespace causeq::conditions
