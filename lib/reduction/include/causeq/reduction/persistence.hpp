// Persistent sets (Godefroid; Valmari's stubborn sets).
//
// A set T of enabled events is *persistent* if no run that avoids T holds an event that is dependent on one of T: that
// takes a token which it takes, or races with it for a variable or an actor. Such a run leaves all of T enabled, and
// commutes with each of them. So what can happen at all can still happen after one of T.
//
// The proof costs what the siphon search visits, which is at most the size of the net.
#pragma once

#include "causeq/reduction/siphon.hpp"

namespace causeq::reduction {

/// For one thread.
class Persistence {
 public:
  /// With `Tracking::kCauses`, an event must also keep its causes.
  Persistence(const net::Net& net, const Dependencies& tables, net::Tracking tracking)
      : net_(net), tables_(tables), tracking_(tracking), search_(net, tables) {}

  /// True only if `events`, with every choice of their tokens, are persistent. Termination is left to the caller.
  /// The tables must cover every marked place, and no two tokens of one place may be each other's partners.
  [[nodiscard]] bool holds(const net::Marking& marking, std::span<const net::Firing> events);

  /// Around a run of confluent events; see SiphonSearch.
  void begin_run() { search_.begin_run(); }
  void end_run() { search_.end_run(); }

  /// After a proof has succeeded: its evidence.
  void write(certify::Siphon& siphon) const { search_.write(siphon); }
  /// After a proof has failed: a place whose moves might lead to a dependent event. `kNo` if none is known.
  [[nodiscard]] net::PlaceId culprit() const;

  /// The inputs of `move` whose tokens cannot stand in for each other.
  [[nodiscard]] net::Arcs distinguished_inputs(const net::Move& move) const;

  /// How many steps all proofs have taken.
  [[nodiscard]] std::uint64_t work() const { return search_.work(); }

 private:
  [[nodiscard]] bool meets_a_context(const net::Move& move) const;
  [[nodiscard]] bool causes_nothing(const net::Move& move) const;
  void assume_not_fired(const net::Marking& marking, const net::Move& move);
  [[nodiscard]] bool is_behind(const net::Move& other, const net::Move& move) const;
  void require_no_other_token(const net::Move& move);
  [[nodiscard]] bool require_no_other_partner(const net::Move& offer, std::span<const net::Firing> events);
  void require_no_other_taker(const net::Move& move);
  void require_no_race(const net::Move& move);
  void require_same_arguments(const net::Move& move);
  void require_dead(std::span<const net::MoveId> rivals);

  const net::Net& net_;
  const Dependencies& tables_;
  net::Tracking tracking_;
  SiphonSearch search_;
  std::vector<net::PlaceId> threads_;  ///< those that list the events, sorted
};

}  // namespace causeq::reduction
