// Events and states in the user's terms. These are facts; lib/report makes sentences of them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace causeq {

/// Who takes part in an event, and where that is written.
struct Origin {
  std::string actor;       ///< the actor instance, else the enclosing process, such as `Map(1)`; may be empty
  std::uint32_t line = 0;  ///< 0 if there is none
  std::string file;        ///< of that line, if it is an imported one
  /// The address of the actor. In a trace also, for any other thread, the one address at which it receives.
  std::string address;
};

struct Mail {
  std::string address;
  std::string message;      ///< with its arguments
  std::string name;         ///< of the message alone
  bool is_pattern = false;  ///< whether it is awaited, with `_` for some arguments

  friend bool operator==(const Mail&, const Mail&) = default;
};

/// A variable, a place of a Petri net or the address of a queue, and what an event does to it.
struct Touch {
  enum class Kind : std::uint8_t { kReads, kWrites, kTakesToken, kPutsToken, kEnqueues, kDequeues };

  Kind kind;
  std::string name;
};

/// A variable, a part of one, a state parameter of an actor or a place of a Petri net, and what it holds.
struct Binding {
  std::string name;
  std::string value;

  friend bool operator==(const Binding&, const Binding&) = default;
};

/// An event as a person reads it.
struct EventDescription {
  std::string label;                 ///< as observed: `tau` if it is hidden
  std::string action;                ///< as written, before hiding and renaming; `create(A)` for a creation
  std::vector<Origin> origins;       ///< two for a communication
  std::shared_ptr<const Mail> sent;  ///< out of line, since a trace may have millions of events without mail
  std::shared_ptr<const Mail> received;
  std::vector<Touch> touches;
  std::string created_before;    ///< for a `create` of an actor that exists already: that actor
  std::vector<Binding> changes;  ///< in a run: what it has given a new value

  [[nodiscard]] bool is_hidden() const { return label == "tau"; }
};

/// A state as a person reads it.
struct Snapshot {
  struct Thread {
    Origin origin;
    std::vector<Mail> awaits;         ///< the messages that it is ready to receive, pending or not
    std::vector<std::string> offers;  ///< its other first actions, as written, with or without a partner
    std::vector<std::string> held;    ///< the actions and receives that it does not offer, since their guards are false
    bool guarded = false;             ///< whether a guard over variables holds anything back now
  };
  struct Pending {
    Mail mail;
    std::uint64_t count = 0;
    std::optional<Mail> behind;  ///< the front of its queue, if that is another message
    bool is_wanted = false;      ///< whether a receive of it is enabled
  };

  bool terminated = false;
  std::vector<Thread> threads;
  std::vector<Pending> mail;    ///< that of a queue in its order
  std::vector<Binding> values;  ///< variables, or the marked places of a net
  /// At the end of a violation, for a graph: the number of the state in its file, if that is known.
  std::optional<std::uint64_t> number_in_file;
};

/// What a system has more of after each round of a run that it can repeat for ever.
struct Surplus {
  std::vector<Mail> mail;
  std::vector<Origin> threads;
  bool by_new = false;              ///< whether `new` may have started those threads
  std::vector<std::string> places;  ///< of a Petri net
};

}  // namespace causeq
