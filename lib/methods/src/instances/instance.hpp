// Looking for a difference in a small part of two large systems.
//
// The attacker may keep to any order that it likes, so both sides are restricted in the same way, and the exact engine
// compares what is left. Its witness is only a guess about the sides themselves, until it has been evaluated on them.
#pragma once

#include "causeq/methods/outcome.hpp"
#include "causeq/reduction/cone.hpp"

namespace causeq {

/// Which events are left to a system.
struct Instance {
  /// These visible actions may happen in this order only.
  std::vector<std::string> script;
  /// These may happen in any order. All may, if there is no list.
  std::optional<std::vector<std::string>> free;
  /// But no more than this many times in all.
  std::uint32_t depth = 0;
  /// Whether they wait for the end of the script.
  bool script_comes_first = false;
  /// The silent events that stay, where the relation and the net let any be left out.
  reduction::Cone::Kind silent = reduction::Cone::Kind::kInfluence;
};

/// Refutes the query by `method`, or gives up: with a limit if the instances take over `max_work`.
Task<Outcome> compare_instances(Query query, const Instance& instance, Method method, Work max_work);

}  // namespace causeq
