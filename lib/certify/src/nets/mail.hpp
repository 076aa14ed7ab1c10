// Two facts about messages. They keep the orders of visible events and the choices between them, but not their causes.
//
// A move needs its thread, a fork its own place, and a join its last input. So a place *leads to* the outputs of those,
// and only a marking with a token that leads to a move can ever have that move. A *transaction* is a move that needs
// just its thread and perhaps one message, with the inert moves that it sets off.
//
// Theorem 1. A *discard* is a silent transaction that takes a message from a bag and leaves its thread where it was. If
// no token leads to a taker of m other than a discard, then a marking is equivalent to itself without an m.
//
// Proof. Each answers the other event for event, and a discard by nothing. There are only as many discards as messages.
//
// Theorem 2 (after Lipton). Let just one token lead to a taker of m, and let it be at a place that cannot terminate and
// has a silent receive r of m. For each other move q there, let q and then some r' have the same effect as r and then
// some q' that looks like q. Let r' be such a receive again, or a discard as in Theorem 1. Then r is inert.
//
// Proof. Relate each such marking to the one after r. The second answers q by q', and both are then related again, by
// r'. It answers an event of another thread by the same event. The first answers anything by r and then that.
#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>

#include "structure.hpp"

namespace causeq::certify {

using IsSilent = std::function<bool(const Move&)>;

class Mail {
 public:
  Mail(const net::Net& net, const Structure& structure, IsSilent is_silent, Meter& meter);

  /// By Theorem 1.
  [[nodiscard]] bool is_stale(const net::Marking& marking, PlaceId message);
  /// For an enabled move, by either theorem.
  [[nodiscard]] bool is_inert(const net::Marking& marking, const Move& move);
  /// Whether the transaction of such a move is over, once the move has happened. Until then its thread has no rivals
  /// to show.
  [[nodiscard]] bool has_finished(const net::Marking& marking, const Move& move);

 private:
  /// What a transaction leaves: its tokens, and those of them that go into queues, in the order of sending.
  struct Effect {
    std::vector<PlaceId> tokens;
    std::vector<PlaceId> queued;
    std::vector<PlaceId> passed;  ///< by its inert moves
    bool enters_a_region = false;

    friend bool operator==(const Effect& a, const Effect& b) { return a.tokens == b.tokens && a.queued == b.queued; }
  };
  /// The places that lead to some takers of one message, while certain actors have not been created yet.
  struct Approach {
    std::vector<PlaceId> places;  ///< sorted
    std::vector<PlaceId> flags;   ///< of the actors whose creation is on the way
    std::unordered_set<const Move*> commuting;

    [[nodiscard]] bool has(PlaceId place) const { return std::ranges::binary_search(places, place); }
  };
  enum class Takers : std::uint8_t { kAll, kButDiscards };

  void find_markable_places();
  [[nodiscard]] bool is_live(const Move& move) const;

  [[nodiscard]] bool has_inert_move(PlaceId place) const;
  const std::optional<Effect>& transaction(const Move& move);
  [[nodiscard]] bool put(PlaceId place, Effect& effect, std::vector<net::RegionId>& entered) const;
  [[nodiscard]] bool is_discard(const Move& move);
  [[nodiscard]] std::optional<Effect> in_a_row(const Move& first, const Move& second);

  Approach& approach(const net::Marking& marking, PlaceId message, Takers takers);
  Approach& approach(PlaceId message, Takers takers, const std::vector<PlaceId>& set_flags);
  [[nodiscard]] std::uint64_t tokens_in(const Approach& approach, const net::Marking& marking);

  [[nodiscard]] bool commutes(const Move& receive, Approach& all, const Approach& heeding);
  [[nodiscard]] const Move* receive_after(const Move& rival, const Move& receive, const Approach& all);

  const net::Net& net_;
  const Structure& structure_;
  IsSilent is_silent_;
  Meter& meter_;
  IdVector<PlaceId, bool> is_markable_;
  std::unordered_map<const Move*, std::optional<Effect>> transactions_;
  std::map<std::tuple<PlaceId, Takers, std::vector<PlaceId>>, Approach> approaches_;
};

}  // namespace causeq::certify
