// Why a system does not have a property, as facts. lib/report makes sentences of them.
#pragma once

#include "causeq/witness/stuck.hpp"
#include "causeq/witness/waiting.hpp"

namespace causeq {

/// An event that a complete run enables again and again, and never takes.
struct Starved {
  EventDescription event;
  bool is_optional = false;
  bool is_always_enabled = false;
  std::string assumption;  ///< that rules the run out. Empty for a hidden event, which no set can name
};

/// How the run that makes a formula false goes on after its trace.
struct Outlasting {
  enum class End : std::uint8_t {
    kOpen,   ///< in any way: the trace alone makes it false
    kRests,  ///< it stays in a state without a due event
    kTerminates,
    kLoops,
  };

  End end = End::kOpen;
  std::string bindings;  ///< of the quantifiers around the part that is false
  std::vector<Starved> starved;
  std::vector<std::string> loop;  ///< its visible labels, or `tau`s if it has none. They are not in `Violation::run`
};

struct Violation {
  /// The visible labels of the trace, and `Terminate` if the run ends so.
  std::vector<std::string> run;
  Trace trace;
  bool terminates = false;
  /// Entries of the trace: the event that `never` or `causes` forbids, the two that race, or a cause and its effect.
  std::vector<std::uint32_t> culprits;

  /// For a divergence or a formula: the entries from this one on can be done again and again.
  std::optional<std::size_t> loop;
  bool loop_grows = false;  ///< whether each round leaves more behind, and not the same state

  /// If the trace ends in a state without an event.
  bool stuck = false;
  Blocked blocked;
  WaitFor waits;
  std::optional<Recreation> recreation;

  /// If the state at the end of the trace is what is wrong, rather than an event: the marked places of a Petri net, or
  /// the number of a graph's state in its file.
  std::optional<std::vector<Binding>> marking;
  std::optional<std::uint64_t> state;

  std::optional<Diagnostic> fault;       ///< for `error-free`
  std::vector<Binding> readings;         ///< what the expression reads
  std::optional<Outlasting> outlasting;  ///< for a formula
};

}  // namespace causeq
