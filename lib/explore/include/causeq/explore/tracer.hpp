// Turns events, fired one after another, into a trace with causes.
#pragma once

#include "causeq/explore/state_space.hpp"
#include "causeq/net/marking.hpp"

namespace causeq {

struct PathEvent {
  net::FiredEvent fired;
  std::uint32_t edge;  ///< as in `Trace::Entry`
};

/// An edge for each event, which takes the oldest tokens.
[[nodiscard]] inline std::vector<PathEvent> path_of(std::span<const net::Firing> events) {
  std::vector<PathEvent> path;
  for (const net::Firing& event : events) path.push_back({{event, {}}, static_cast<std::uint32_t>(path.size())});
  return path;
}

/// Fires `events` from the initial state. Nothing if one of them is not enabled in its turn.
[[nodiscard]] std::optional<Replay> replay_events(System& system, std::span<const PathEvent> events, Budget& budget);

/// The same for events that are known to lead to `end`. Throws InternalError if they do not.
[[nodiscard]] Replay replay_to(System& system, std::span<const PathEvent> events, const net::Layout& layout,
                               StateView end, Budget& budget);

/// Those of `events`, which are a run, that `observer` sees or that cause one that it sees.
[[nodiscard]] std::vector<PathEvent> observed_and_causes(System& system, std::span<const PathEvent> events,
                                                         const reduction::Observer& observer, Budget& budget);

}  // namespace causeq
