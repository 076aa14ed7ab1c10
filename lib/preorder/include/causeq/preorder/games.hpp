// Whether a defender can match all that its attacker does. All of these throw LimitReached.
#pragma once

#include <boost/container/small_vector.hpp>

#include "causeq/base/large_vector.hpp"
#include "causeq/base/question.hpp"
#include "causeq/preorder/defender.hpp"

namespace causeq {

/// How the attacker shows that it does more than the defender allows.
struct AttackTree {
  /// A move, and how to go on after each answer to it. A run is a tree with one branch.
  struct Attack {
    LabelId move;
    boost::container::small_vector<std::uint32_t, 1> next;  ///< earlier attacks; none after the last move
  };
  enum class End : std::uint8_t {
    kUnanswered,  ///< the last move of each branch has no answer
    kRefusal,     ///< after the run, the attacker can refuse `refused`
    kDivergence,  ///< after the run, the attacker can stay silent for ever
  };

  LargeVector<Attack> attacks;  ///< the first move is the last of these; none is a silent `kTau`
  End end = End::kUnanswered;
  std::vector<LabelId> refused;
};

struct GameResult {
  /// False if the game ran out of effort, or needed a state that has no row.
  bool is_settled = false;
  std::optional<AttackTree> attack_tree;

  [[nodiscard]] bool holds() const { return is_settled && !attack_tree; }
};

/// Where the attacker starts, and about how many edges a game may look at.
struct Attacker {
  const Graph& graph;
  StateId start = kInitial;
  std::int64_t effort = INT64_MAX;
};

/// Whether the defender has each run of the attacker. An attack tree has the fewest visible moves.
///
/// This is the antichain algorithm of De Wulf, Doyen, Henzinger and Raskin, breadth first as Laveaux, Groote and
/// Willemse order it. It pairs each state of the attacker with the sets of states that the defender can then be in. A
/// set is made only when a run needs it, and is dropped if the state has met a subset of it, from which any attack tree
/// is found as soon.
[[nodiscard]] GameResult include_runs(Attacker attacker, Defender& defender, Budget& budget);

/// The same, with the refusals of stable states, and for `kFailuresDivergences` with divergences too.
[[nodiscard]] GameResult include_failures(Attacker attacker, Specification specification, Observation observation,
                                          Budget& budget);

/// Whether the defender simulates the attacker.
///
/// Each attack is given one answer, and the next only once that has lost, as in Liu and Smolka's local fixed points. So
/// the game sees few pairs beyond one simulation. The defender moves silently only just before an answer: whatever a
/// silent successor simulates, its source does too.
[[nodiscard]] GameResult simulate(Attacker attacker, Defender& defender, Budget& budget);

}  // namespace causeq
