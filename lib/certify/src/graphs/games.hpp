// Relations that are given as the positions from which the defender wins a game.
#pragma once

#include "pair.hpp"

namespace causeq::certify {

/// The advisor's positions in order, or none if they lack the start. Throws Rejected unless they answer each of their
/// challenges.
[[nodiscard]] std::vector<PositionId> won_positions(Game& game, Advisor& advisor, Meter& meter);
void require_won(Game& game, Advisor& advisor, Meter& meter);

/// The answers that the definition of a bisimilarity allows to one edge of the attacker.
struct Transfer {
  /// The position if the defender is at this state, and the attacker has not moved.
  using Before = FunctionRef<PositionId(StateId)>;
  /// The position if the attacker has, and the defender is at this state after an edge with this label, or after silent
  /// edges alone if that is `kNo`. Nothing if that is no answer.
  using After = FunctionRef<std::optional<PositionId>(LabelId, StateId)>;

  [[nodiscard]] Game::Challenge answers(LabelId attack, StateId defender, Before before, After after) const;
  /// By one of `edges`, as the strong relations and the root condition ask.
  [[nodiscard]] Game::Challenge answers_at_once(LabelId attack, std::span<const Edge> edges, After after) const;

  const Graph& graph;
  const Alphabet& alphabet;
  Abstraction abstraction;
  Meter& meter;
};

/// A state of the defender, and which of the attacker's past events its own are matched with.
enum class DefenderId : std::uint32_t {};

/// The ways in which a defender follows a run event by event, with matching direct causes. Events that were before the
/// run are *old*, and do not count.
class Defenders {
 public:
  /// Where the attacker is: a state, and those of its ranks that are not old.
  struct Attacker {
    StateId state;
    Sight::Ranks ranks = 0;
  };
  using Set = std::vector<DefenderId>;

  /// An answer has the same direct causes as its attack, or only causes that the attack has too. Then no event is old.
  enum class Causes : std::uint8_t { kSame, kAtMost };

  Defenders(const Pair& pair, Meter& meter, Causes causes = Causes::kSame)
      : graph_(pair.graph), alphabet_(pair.alphabet), meter_(meter), causes_(causes) {}

  /// With only old events.
  [[nodiscard]] DefenderId at(StateId state) { return intern(state, {}); }
  [[nodiscard]] StateId state_of(DefenderId defender) const { return id_at<StateId>(defenders_[defender][0]); }
  [[nodiscard]] Attacker after(Attacker attacker, Edge edge) const;

  /// With all that silent edges lead to. Sorted.
  [[nodiscard]] Set closure(Set defenders);
  /// Where they can be directly after answering `attack`. To a silent one, they stay where they are.
  [[nodiscard]] Set answers(std::span<const DefenderId> defenders, Attacker attacker, LabelId attack);

  /// Calls `visit` on each state that `attacker` reaches, with all that `defender` can then be, unless it has been
  /// called with fewer. Goes on from there if that returns true.
  void follow_all_runs(StateId attacker, StateId defender, FunctionRef<bool(StateId, const Set&)> visit);

 private:
  /// For each rank of the defender, the attacker's rank of that event, unless it has forgotten that; with `kAtMost`,
  /// also those of the events after it. Or else `kOld`, as are those beyond the end.
  using Matching = boost::container::small_vector<Sight::Ranks, 16>;
  static constexpr Sight::Ranks kOld = ~Sight::Ranks{0};
  static constexpr Sight::Ranks kEvent = Sight::Ranks{1} << Sight::kFresh;

  DefenderId intern(StateId state, Matching matching);
  [[nodiscard]] Matching after_own(DefenderId defender, LabelId label) const;
  [[nodiscard]] Matching after_attack(Matching matching, LabelId attack) const;
  [[nodiscard]] Sight::Ranks carried(Sight::Ranks ranks, LabelId label) const;
  [[nodiscard]] bool can_answer(DefenderId defender, LabelId answer, Attacker attacker, LabelId attack) const;

  const Graph& graph_;
  const Alphabet& alphabet_;
  Meter& meter_;
  Causes causes_;
  Interner<DefenderId, Sight::Ranks> defenders_;
};

/// For a quotient of history graphs: throws Rejected unless the starts are pomset bisimilar.
void require_same_pomsets(const Pair& pair, Abstraction abstraction, Advisor& advisor, Meter& meter);

}  // namespace causeq::certify
