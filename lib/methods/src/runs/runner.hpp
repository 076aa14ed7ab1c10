// One run of a net after another, at a cost for each event that depends on what it changes and not on the whole state.
//
// As a SAT solver watches a literal of each clause, each move that is not enabled waits for one thing that it lacks: a
// place, or the variables. It is looked at again only when that changes. All other moves are on an agenda, ordered by
// the keys that a schedule has given them. Invariant: each enabled event has a move on the agenda.
#pragma once

#include <functional>

#include "causeq/net/system.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq {

using Run = std::vector<net::Firing>;

/// All but `restart` may throw InputError for a fault of the model, and a restart must follow.
class Runner {
 public:
  using Key = std::uint64_t;
  /// The key of a move that comes on the agenda, given that of the last event. The least key goes first.
  using Schedule = std::function<Key(const net::Move&, Key now)>;

  /// `system` and `budget` must outlive the runner. The net may grow in between its calls.
  Runner(System& system, Budget& budget);

  /// Goes to the initial state. It must be called first.
  void restart(Schedule schedule);

  /// The enabled event that the schedule puts first, if there is any. Its move gets a new key.
  [[nodiscard]] std::optional<net::Firing> next();
  /// An enabled event of `move`, if there is one. The schedule chooses among the partners of an offer.
  [[nodiscard]] std::optional<net::Firing> event_of(const net::Move& move);
  [[nodiscard]] bool enables(const net::Firing& firing) const;
  /// Throws InputError if the event is a fault.
  void fire(const net::Firing& firing);

  /// The moves that it has met, in that order. They include all that are enabled.
  [[nodiscard]] std::span<const net::Move* const> moves() const { return moves_; }
  /// Those of them with this label.
  [[nodiscard]] std::span<const net::Move* const> labelled(LabelId label) const;

  [[nodiscard]] System& system() const { return system_; }
  [[nodiscard]] Budget& budget() const { return rules_.budget(); }
  [[nodiscard]] const net::Marking& marking() const { return marking_; }
  // These two cost as much as there are tokens.
  [[nodiscard]] bool terminates();
  /// In the layout of the net. Valid until the next call.
  [[nodiscard]] StateView state();

 private:
  using Moves = std::vector<const net::Move*>;
  struct Item {
    Key key;
    const net::Move* move;
  };
  struct Watch {
    Moves waiting;
    std::uint64_t changes = 0;
    bool is_met = false;  ///< whether the place has been marked in some run
  };
  /// An offer that is ready and has no partner is on no list. The next partner to be ready finds it.
  enum class Standing : std::uint8_t { kUnknown, kListed, kLonely };

  void meet_moves_of(net::PlaceId place);
  void add(std::span<const net::Move> moves);
  void note_change(net::PlaceId place);
  void wake(Moves& waiting);
  void wake_for_variables();
  /// Puts `move` on the agenda, unless it must wait.
  void consider(const net::Move& move);
  [[nodiscard]] bool put_to_wait(const net::Move& move);
  [[nodiscard]] bool is_ready(const net::Move& move) const;
  [[nodiscard]] Watch& watch(net::PlaceId place);
  [[nodiscard]] Moves& offers(net::ChannelId channel, int side);
  void push(Item item);
  void settle_accounts();

  System& system_;
  const net::Net& net_;
  net::Rules rules_;
  net::Marking marking_{net::Tracking::kCounts};
  Schedule schedule_;
  Key now_ = 0;
  bool is_consistent_ = false;  ///< false before the first run, and after an exception

  std::vector<Item> agenda_;  ///< a heap
  IdVector<net::PlaceId, Watch> watches_;
  Moves waiting_for_variables_;
  IdVector<net::MoveId, Standing> standing_;

  Moves moves_;
  IdVector<LabelId, Moves> labelled_;
  std::vector<Moves> offers_;            ///< for each side of each channel
  std::vector<net::PlaceId> selecting_;  ///< the threads whose moves depend on variables
  IdVector<net::InboxId, std::vector<net::PlaceId>> listeners_;

  Moves woken_;
  State state_;
  Work work_ = 0;  ///< that the budget has not been told of
};

}  // namespace causeq
