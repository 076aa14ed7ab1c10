// The prime event structure of a system, one configuration at a time.
#pragma once

#include <map>

#include "causeq/net/system.hpp"
#include "causeq/net/variables.hpp"

namespace causeq {

enum class EventId : std::uint32_t {};
/// Tells a thread, a token or a write from all others in the unfolding.
enum class NameId : std::uint32_t {};

struct Configuration {
  State state;
  std::vector<EventId> events;  ///< sorted

  std::map<net::PlaceId, std::vector<NameId>> tokens;  ///< the slots of each place, oldest token first
  IdVector<net::UseId, NameId> variables;
};

struct Extension {
  EventId id;
  Event event;
  Configuration target;
  bool is_unrivalled;  ///< whether it is all that its thread can do, and needs nothing else
};

/// A label, a flow and a target do not identify an event: in `(a || b) + ((a + c) || b)` the two `a`s agree in all
/// three, yet each is concurrent with its own `b`. Here an event is named after the threads and tokens that it uses,
/// and these after the events and the operands of `+` and `||` that they come from. So two runs reach the same
/// configuration exactly if they have the same events, though their slots may be in a different order.
class Unfolding {
 public:
  explicit Unfolding(System& system) : system_(system) {}

  [[nodiscard]] Configuration initial(Budget& budget);
  [[nodiscard]] std::vector<Extension> extensions(const Configuration& configuration, Budget& budget);

 private:
  class NamedMarking;

  System& system_;
  Interner<NameId, std::uint32_t> names_;
  Interner<EventId, std::uint32_t> events_;
};

}  // namespace causeq
