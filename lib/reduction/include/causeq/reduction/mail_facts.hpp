// What holds of the mail of agents in every state, and so is proved once. docs/certification.md gives the arguments.
// They keep the order of visible events, but not their causes.
//
// - A message in a bag is *stale* once all that its agent can ever do with it is to discard it.
// - It is a *dead letter* once the agent can never take it.
// - A receive *commutes* if, whatever else the agent does first, it can still take the message to the same effect.
#pragma once

#include <boost/dynamic_bitset.hpp>

#include "causeq/reduction/agents.hpp"
#include "causeq/reduction/observer.hpp"

namespace causeq::reduction {

/// All of it is about markings, places and moves that the tables cover.
class MailFacts {
 public:
  /// Leaves out what would take more than about `effort` steps. Without an `observer`, only `tau` is silent.
  MailFacts(const Dependencies& tables, const Observer* observer, std::uint64_t effort, Budget& budget);

  /// Whether more effort would find no more.
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  [[nodiscard]] bool is_empty() const { return is_empty_; }
  [[nodiscard]] const Agents& agents() const { return agents_; }

  /// Whether `move` discards a stale message or commutes, and so is confluent wherever it is enabled.
  [[nodiscard]] bool is_confluent(const net::Move& move) const { return is_confluent_[move.id]; }
  /// Whether `move` is a later part of the transaction of such a move. A run must not stop before it, or the rivals of
  /// the receive might be hidden for ever.
  [[nodiscard]] bool is_sequel(const net::Move& move) const { return is_sequel_[move.id]; }
  /// Confluent moves that take a token of `place`, which is a thread or a message.
  [[nodiscard]] std::span<const net::MoveId> confluent_takers(net::PlaceId place) const { return takers_[place]; }

  /// Whether a change in `place` may leave a dead letter.
  [[nodiscard]] bool bears_on_dead_letters(net::PlaceId place) const { return bears_on_dead_letters_[place]; }
  /// Whether the agent can still take `message` when it is at `place`. The message must bear on dead letters.
  [[nodiscard]] bool wants(net::PlaceId place, net::PlaceId message) const {
    assert(agents_.of(place) == agents_.of(message) && bears_on_dead_letters(message));
    return wanted_[place][agents_.position(message)];
  }

 private:
  class Prover;

  Agents agents_;
  IdVector<net::MoveId, bool> is_confluent_;
  IdVector<net::MoveId, bool> is_sequel_;
  Rows<net::MoveId> takers_;
  IdVector<net::PlaceId, boost::dynamic_bitset<>> wanted_;
  IdVector<net::PlaceId, bool> bears_on_dead_letters_;
  bool is_complete_ = true;
  bool is_empty_ = true;
};

}  // namespace causeq::reduction
