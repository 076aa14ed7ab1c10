// The parts of a net that are one sequential thread in every run, each with the messages that only it takes.
//
// Control *passes* from the place of a move to the threads that the move leaves, from a fork to its branches, and from
// the last input of a join to its output. Of the places from which it can get to a receive, an *agent* is a connected
// part that never has two tokens: nothing inside it makes two of one, and it is entered at most once.
#pragma once

#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

enum class AgentId : std::uint32_t {};

struct Agent {
  struct Passage {
    net::PlaceId from;
    net::PlaceId to;  ///< `kNo` if the agent ends there
  };

  std::vector<net::PlaceId> places;
  std::vector<net::PlaceId> messages;
  std::vector<Passage> passages;
  // It is there from the start, unless it is entered by the move that sets a flag, or by the last act of a parent.
  net::PlaceId flag = kNo<net::PlaceId>;
  AgentId parent = kNo<AgentId>;
};

/// All of it holds in every reachable marking that the tables cover. It takes time linear in the net.
class Agents {
 public:
  Agents(const Dependencies& tables, Budget& budget);

  /// False only if `move` never has its tokens.
  [[nodiscard]] bool is_live(const net::Move& move) const { return is_live_[move.id]; }
  /// The agent that `place` is a part of, or a message for; `kNo` if there is none.
  [[nodiscard]] AgentId of(net::PlaceId place) const { return agent_of_[place]; }
  /// Of `place` among the places or the messages of its agent.
  [[nodiscard]] std::uint32_t position(net::PlaceId place) const { return positions_[place]; }
  [[nodiscard]] const IdVector<AgentId, Agent>& all() const { return agents_; }

 private:
  class Finder;

  IdVector<net::MoveId, bool> is_live_;
  IdVector<net::PlaceId, AgentId> agent_of_;
  IdVector<net::PlaceId, std::uint32_t> positions_;
  IdVector<AgentId, Agent> agents_;
};

}  // namespace causeq::reduction
