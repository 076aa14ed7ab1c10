// One interface under everything: a model's term, a Petri net or a stored graph as a causal system.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/graph/search.hpp"
#include "causeq/semantics/flow.hpp"
#include "causeq/semantics/petri_net.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// Who takes part in an event, and where that is written.
struct Origin {
  std::string actor;       ///< the actor instance, else the enclosing process, such as `Map(1)`; may be empty
  std::uint32_t line = 0;  ///< in the model's file; 0 if there is none
};

struct Mail {
  std::string address;
  std::string message;
};

/// An event as a person reads it.
struct EventDescription {
  std::string label;            ///< as observed: `tau` if it is hidden
  std::string action;           ///< as written, before hiding and renaming; `create(A)` for a creation
  std::vector<Origin> origins;  ///< two for a communication
  std::optional<Mail> sent;
  std::optional<Mail> received;
};

/// An enabled event. Under the lockstep semantics and in a stored graph it is a whole step.
struct Event {
  LabelId label;
  EventDescription description;
  Flow flow;
  State target;
};

/// A state as a person reads it.
struct Snapshot {
  struct Thread {
    Origin origin;
    std::vector<Mail> awaits;         ///< the messages that it is ready to receive, pending or not
    std::vector<std::string> offers;  ///< its other first actions, as written, enabled or not
    bool guarded = false;             ///< whether a guard over variables holds some of them back now
  };
  struct Pending {
    Mail mail;
    std::uint64_t count = 0;
  };
  struct Binding {
    std::string name;
    std::string value;
  };

  bool terminated = false;
  std::vector<Thread> threads;
  std::vector<Pending> mail;
  std::vector<Binding> values;  ///< variables, or the marked places of a net
};

struct SystemOptions {
  bool open = false;                ///< bypass mailboxes, as `check open` does
  std::vector<std::string> hidden;  ///< action or message names; in a net or graph, labels with or without arguments
};

namespace net {
class Net;
struct Firing;
}  // namespace net

/// Works out its rules as they are needed, so even its queries are for one thread at a time. They throw InputError
/// for a fault of the model that shows only now, such as a value out of range.
class System {
 public:
  /// `model` must outlive the system.
  System(const syntax::Model& model, syntax::TermId term, const SystemOptions& options, Budget& budget);
  System(PetriNet net, const SystemOptions& options, Budget& budget);
  /// Each edge of `graph` is a move that follows the one before. Its reader has done the hiding.
  explicit System(LabelledGraph graph);
  System(System&&) noexcept;
  System& operator=(System&&) noexcept;
  ~System();

  /// Whether each move follows the whole move before it, as under the lockstep semantics and in a stored graph.
  /// The label of such a move may be a step.
  [[nodiscard]] bool moves_in_steps() const;

  /// The graph that the system was made from, if any.
  [[nodiscard]] const Graph* stored_graph() const;

  /// The labels met so far. The table grows; ids stay valid.
  [[nodiscard]] const Labels& labels() const;

  [[nodiscard]] State initial(Budget& budget);
  /// Equal pending messages and tokens are separate choices, so several events may differ only in their flow.
  [[nodiscard]] std::vector<Event> events(StateView state, Budget& budget);
  [[nodiscard]] bool terminates(StateView state, Budget& budget);
  [[nodiscard]] Snapshot describe(StateView state, Budget& budget);

  /// The same as `events`, with the moves and tokens behind each.
  void for_each_event(StateView state, Budget& budget,
                      FunctionRef<void(const net::Firing&, const std::vector<std::uint32_t>& choice, Event)> visit);

  /// The compiled form, for the explorer.
  [[nodiscard]] net::Net& net() { return *net_; }

 private:
  struct Scratch;

  std::unique_ptr<Graph> stored_graph_;
  std::unique_ptr<net::Net> net_;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace causeq
