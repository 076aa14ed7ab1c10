// Looking for a difference in a small part of two large systems.
//
// The attacker may keep to any order that it likes, so both sides are restricted in the same way, and the exact engine
// compares what is left. Its witness is only a guess about the sides themselves, until it has been evaluated on them.
#pragma once

#include "../outcome.hpp"
#include "causeq/walk/walk.hpp"

namespace causeq {

/// Which visible actions are left to a system.
struct Probe {
  /// These may happen in this order only.
  std::vector<std::string> script;
  /// These may happen in any order. All may, if there is no list.
  std::optional<std::vector<std::string>> free;
  /// But no more than this many times in all.
  std::uint32_t depth = 0;
  /// Whether they wait for the end of the script.
  bool script_comes_first = false;
};

/// Throws LimitReached, of a local kind, if that needs a graph of over `max_states` states.
Outcome run_probe(const Query& query, const Probe& probe, std::uint64_t max_states);

/// Probes around the place where a walk got stuck, the smallest first.
[[nodiscard]] std::vector<Probe> probes_at(const Query& query, const walk::Obstacle& obstacle);

/// Tries the formulas that would separate the sides if they had no other way to do the run to the obstacle.
Outcome refute_along_the_run(const Query& query, const walk::Obstacle& obstacle);

/// Tries a formula that may tell the sides apart.
Outcome refute_by(const Query& query, const std::string& formula, Method method);

}  // namespace causeq
