// Why one event causes another on one side only.
#pragma once

#include <optional>

#include "causeq/base/both.hpp"
#include "causeq/explore/state_space.hpp"

namespace causeq {

/// Events of a trace, each a direct cause of the next.
struct CausalChain {
  /// What passes the cause on.
  enum class Carrier : std::uint8_t { kNone, kProcess, kMessage, kVariable, kPlace, kQueue };

  struct Link {
    std::uint32_t entry;
    Carrier carrier = Carrier::kNone;  ///< from the link before; none for the first
    std::string name;                  ///< of the message, the variable or the place
  };

  Hand hand;
  std::vector<Link> links;
};

/// A shortest chain that ends in one of the last `count` visible events, and links two visible events that the other
/// trace has too, but does not order. Events with one label are paired in their order.
[[nodiscard]] std::optional<CausalChain> find_chain(const Both<Trace>& traces, std::size_t count, Budget& budget);

}  // namespace causeq
