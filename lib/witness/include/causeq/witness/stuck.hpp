// Why a state cannot go on: who waits for what, and which mail lies undelivered.
#pragma once

#include <vector>

#include "causeq/explore/state_space.hpp"

namespace causeq {

struct Blockage {
  enum class Kind : std::uint8_t {
    kLookAlike,    ///< the thread waits for a message, and the same mailbox holds one much like it
    kHeldUp,       ///< the message that it waits for is in its queue, but not at the front
    kStray,        ///< the message that it waits for lies in another mailbox
    kIgnoredMail,  ///< its mailbox holds only what it does not wait for
    kNoPartner,    ///< its actions are blocked, or find no partner
    kFalseGuard,
    kUnreadMail,  ///< nobody waits at this mailbox; there is no thread
    kIdle,        ///< it waits at an empty mailbox
  };

  Kind kind = Kind::kIdle;
  Snapshot::Thread thread;              ///< for a near miss, with only the message in question
  std::vector<Snapshot::Pending> mail;  ///< of one mailbox
};

/// The start of a list that may be long.
struct Blockages {
  static constexpr std::size_t kMostListed = 12;

  std::vector<Blockage> listed;
  std::size_t count = 0;
};

/// The likelier culprits come first.
struct Blocked {
  Blockages near_misses;  ///< look-alikes, strays and what is held up
  Blockages rest;
};

/// At the end of `trace`.
[[nodiscard]] Blocked find_blockages(const Trace& trace, Budget& budget);

/// A `create` of an actor that has been created before, and has ended.
struct Recreation {
  std::string actor;
  Origin by;
};

/// The first in `trace`.
[[nodiscard]] std::optional<Recreation> find_recreation(const Trace& trace);

}  // namespace causeq
