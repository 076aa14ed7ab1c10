// Waiting for the other end of a pipe, in turns that are short enough to poll a budget between them.
#pragma once

#include <poll.h>

namespace causeq {

inline constexpr int kTurnMilliseconds = 50;

/// Waits one turn at most, or until a signal comes. A descriptor with an error counts as ready, and its next use
/// reports it.
inline bool is_ready_soon(int descriptor, short events) {
  pollfd wanted{.fd = descriptor, .events = events};
  return poll(&wanted, 1, kTurnMilliseconds) > 0;
}

}  // namespace causeq
