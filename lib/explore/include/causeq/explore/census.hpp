// Where the states of a space come from. These are facts; lib/report makes sentences of them.
#pragma once

#include "causeq/explore/state_space.hpp"

namespace causeq {

/// All counts are among the `sampled` states. Each list has its few largest entries, the largest first.
struct Census {
  /// All threads that wait in one process or actor, whatever its arguments.
  struct Process {
    std::string name;
    std::uint64_t local_states = 0;
    std::uint64_t most_threads = 0;  ///< at once
  };
  struct Mailbox {
    std::string address;
    std::uint64_t contents = 0;  ///< different ones, the empty one included
    std::uint64_t most_messages = 0;
  };
  /// A variable, or a place of a Petri net.
  struct Variable {
    std::string name;
    std::uint64_t values = 0;
  };
  /// The events of one source line that a stored state has beside others. In a net, those of one action.
  struct Choice {
    Origin origin;       ///< of the first
    std::string action;  ///< likewise
    std::uint64_t events = 0;
    std::uint64_t hidden = 0;  ///< of those
  };

  std::uint64_t states = 0;
  std::uint64_t sampled = 0;
  std::uint64_t events = 0;  ///< of all choices, listed or not
  std::vector<Process> processes;
  std::vector<Mailbox> mailboxes;
  std::vector<Variable> variables;
  std::vector<Choice> choices;
};

/// Looks at states from all over `space`, which need not be complete. The work is bounded, so it may follow a limit.
/// It takes a smaller sample if it is hurried.
/// Nothing for a stored graph, whose states have no parts.
[[nodiscard]] std::optional<Census> take_census(const StateSpace& space, bool is_hurried = false);

}  // namespace causeq
