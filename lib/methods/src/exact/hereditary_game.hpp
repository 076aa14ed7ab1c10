// Hereditary history-preserving bisimilarity, as a game on configurations in which the attacker may also undo.
// It is solved backwards, in time linear in the number of answers, which is exponential in the number of events.
#pragma once

#include <optional>

#include "causeq/causal/configurations.hpp"
#include "causeq/witness/strategy.hpp"

namespace causeq {

/// The game on configurations of up to `bound` events. The defender wins any round that would need larger ones, so a
/// win of the attacker is always real, and a win of the defender is if the bound was never met.
class HereditaryGame final : public Strategy {
 public:
  /// What becomes of silent events that are in conflict with nothing. They decide nothing, but k of them make 2^k
  /// configurations on each side. Only a system without endless runs can take them at once.
  enum class Inert : std::uint8_t { kPlayed, kTakenAtOnce };

  HereditaryGame(Both<std::shared_ptr<Configurations>> sides, Abstraction abstraction, Inert inert, std::size_t bound,
                 Budget& budget);

  /// Finds all positions and solves them. Returns false if that would take more than `effort` answers in all; a
  /// call with more effort goes on from there.
  bool solve(std::size_t effort);

  [[nodiscard]] bool met_bound() const { return met_bound_; }
  [[nodiscard]] bool attacker_wins() const { return winning_attack(kEmptyTriple, true) != kNone; }

  /// For a game that the attacker wins: a formula that is true of the left side only.
  [[nodiscard]] logic::FormulaId witness(logic::Formulas& formulas);

 private:
  enum class TripleId : std::uint32_t {};
  static constexpr TripleId kEmptyTriple{0};
  static constexpr std::size_t kNone = SIZE_MAX;

  /// Two configurations and an isomorphism between their visible events.
  struct Triple {
    Both<ConfigurationId> configurations{};
    std::vector<Both<EventId>> matched;  ///< sorted by the left event
  };

  enum class Type : std::uint8_t { kEvent, kFirstEvent, kTermination, kFirstTermination, kUndo };

  struct Move {
    TripleId from;
    Hand hand;
    Type type;
    EventId event = kNo<EventId>;
    std::size_t first_answer = 0;
    std::size_t answer_count = 0;
    std::size_t standing = 0;  ///< how many answers have not failed yet
  };

  /// It fails as soon as the attacker wins either triple. A triple that does not matter is `kNo`.
  struct Answer {
    std::size_t move;
    TripleId before;
    TripleId after;
    TripleId failed = kNo<TripleId>;
  };

  TripleId intern(Triple triple);
  [[nodiscard]] Triple read(TripleId id) const;
  [[nodiscard]] bool is_silent(Hand hand, EventId event) const;
  [[nodiscard]] bool matches(const Triple& triple, Both<EventId> events) const;
  bool is_open(Hand hand, ConfigurationId configuration);
  std::optional<std::vector<ConfigurationId>> silent_closure(Hand hand, ConfigurationId start);

  void add_moves(TripleId id);
  void add_move(const Triple& triple, Move move, ConfigurationId target);
  bool add_answers(const Triple& before, const Move& move, ConfigurationId target);
  void add_undo(TripleId id, const Triple& triple, std::size_t pair);
  void propagate();

  [[nodiscard]] std::size_t winning_attack(TripleId id, bool at_root) const;
  Attack attack(PositionId position, logic::Formulas& formulas) override;
  [[nodiscard]] logic::Modality modality(const Move& move, const Triple& triple,
                                         const std::vector<logic::Name>& names) const;

  Both<std::shared_ptr<Configurations>> sides_;
  Abstraction abstraction_;
  Inert inert_;
  std::size_t bound_;
  Budget& budget_;
  bool met_bound_ = false;
  Interner<TripleId, std::uint32_t> triples_;
  std::size_t expanded_ = 0;  ///< the triples that have their moves
  std::vector<Move> moves_;
  std::vector<Answer> answers_;
  IdVector<TripleId, std::size_t> winning_moves_;
  std::size_t winning_first_move_ = kNone;
  Interner<PositionId, std::uint32_t> positions_;  ///< of the witness: a triple and a name for each matched pair
};

}  // namespace causeq
