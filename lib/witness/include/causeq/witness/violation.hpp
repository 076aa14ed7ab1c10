// Why a system does not have a property, as facts. lib/report makes sentences of them.
#pragma once

#include "causeq/witness/stuck.hpp"
#include "causeq/witness/waiting.hpp"

namespace causeq {

struct Violation {
  /// The visible labels of the trace, and `Terminate` if the run ends so.
  std::vector<std::string> run;
  Trace trace;
  bool terminates = false;
  /// Entries of the trace: the event that `never` or `causes` forbids, or the two that race.
  std::vector<std::uint32_t> culprits;

  /// For a divergence: the entries from this one on are silent, and can be done again and again.
  std::optional<std::size_t> loop;
  bool loop_grows = false;  ///< whether each round leaves more behind, and not the same state

  /// If the trace ends in a state without an event.
  bool stuck = false;
  Blocked blocked;
  WaitFor waits;
  std::optional<Recreation> recreation;

  /// If the state at the end of the trace is what is wrong, rather than an event: the marked places of a Petri net, or
  /// the number of a graph's state in its file.
  std::optional<std::vector<Snapshot::Binding>> marking;
  std::optional<std::uint64_t> state;

  std::optional<Diagnostic> fault;          ///< for `error-free`
  std::vector<Snapshot::Binding> readings;  ///< for `always`: what its expression reads
};

}  // namespace causeq
