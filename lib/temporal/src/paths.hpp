// Shortest paths in a product, also with one thread that is followed along.
#pragma once

#include "components.hpp"

namespace causeq::temporal {

/// What is looked for. Either test may be missing.
struct Quest {
  std::function<bool(Node)> ends_at;
  std::function<bool(const Hop&)> ends_with;
  const Component* within = nullptr;
};

[[nodiscard]] std::optional<Hops> shortest_path(Product& product, Node from, const Quest& quest);

/// Whether a thread has a due event in a state.
using IsDue = FunctionRef<bool(StateId, net::Thread)>;

/// As `net::after`, for an edge from `state`.
[[nodiscard]] net::Threads after(const FairGraph& base, StateId state, LabelId label, net::Thread thread);

/// A shortest path within `component` on which `thread` may move, or at whose end it has no due event.
[[nodiscard]] std::optional<Hops> path_to_turn(Product& product, const Component& component, Node from,
                                               net::Thread thread, IsDue is_due);

}  // namespace causeq::temporal
