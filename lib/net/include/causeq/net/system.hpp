// One interface under everything: a model's term, a Petri net or a stored graph as a causal system.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/net/description.hpp"
#include "causeq/net/flow.hpp"
#include "causeq/net/petri_net.hpp"
#include "causeq/search/search.hpp"

namespace causeq {

/// An enabled event. Under the lockstep semantics and in a stored graph it is a whole step.
struct Event {
  LabelId label;
  EventDescription description;
  Flow flow;
  State target;
};

/// What is to be seen of actors, beyond their events. It adds states, but no behaviour.
struct ActorWatch {
  std::vector<std::uint32_t> mirrors;  ///< the families of variables that follow their state parameters
  bool idle = false;                   ///< whether each is at the start of its body
  bool changes = false;                ///< whether events tell of all that they change in their states

  friend auto operator<=>(const ActorWatch&, const ActorWatch&) = default;
};

struct SystemOptions {
  bool open = false;  ///< bypass mailboxes, as `check open` does
  std::vector<std::string>
      hidden;  ///< of actions, messages or sets of events; in a net or graph, labels with or without arguments
  ActorWatch watch;
};

namespace net {
class Net;
class Source;
struct Firing;
}  // namespace net

/// Works out its rules as they are needed, so even its queries are for one thread at a time. They throw InputError
/// for a fault of the model that shows only now, such as a value out of range.
class System {
 public:
  System(std::unique_ptr<net::Source> source, Budget& budget);
  System(PetriNet net, const SystemOptions& options, Budget& budget);
  /// Each edge of `graph` is a move that follows the one before. Its reader has done the hiding.
  explicit System(LabelledGraph graph);
  System(System&&) noexcept;
  System& operator=(System&&) noexcept;
  ~System();

  /// Whether each move follows the whole move before it, as under the lockstep semantics and in a stored graph.
  /// The label of such a move may be a step.
  [[nodiscard]] bool moves_in_steps() const;

  /// False for a Petri net with inhibitor, read or reset arcs or capacities, where one event can enable or disable
  /// another without passing it a token. Flows then say only where tokens come from.
  [[nodiscard]] bool has_causes() const;
  /// Throws InputError unless it has. `what` needs them, and is a relation, a property or words such as `this formula`.
  void require_causes(std::string_view what) const;

  /// The graph that the system was made from, if any.
  [[nodiscard]] const Graph* stored_graph() const;

  /// The labels met so far. The table grows; ids stay valid.
  [[nodiscard]] const Labels& labels() const;

  [[nodiscard]] const State& initial() const;
  /// Equal pending messages and tokens are separate choices, so several events may differ only in their flow.
  [[nodiscard]] std::vector<Event> events(StateView state, Budget& budget);
  [[nodiscard]] bool terminates(StateView state, Budget& budget);
  /// Whether it can neither move nor terminate at the start. False also if that takes long to see, or is a fault.
  [[nodiscard]] bool does_nothing(Budget& budget);
  [[nodiscard]] Snapshot describe(StateView state, Budget& budget);

  /// The same as `events`, with the moves and tokens behind each.
  void for_each_event(StateView state, Budget& budget,
                      FunctionRef<void(const net::Firing&, const std::vector<std::uint32_t>& choice, Event)> visit);

  /// The compiled form, for the explorer.
  [[nodiscard]] net::Net& net() const { return *net_; }
  /// No other system has the same, not even one that is made after this one is gone.
  [[nodiscard]] std::weak_ptr<const net::Net> identity() const { return net_; }

 private:
  struct Scratch;

  std::shared_ptr<net::Net> net_;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace causeq
