// Finds out why a system is infinite.
#pragma once

#include "causeq/graph/components.hpp"
#include "causeq/net/marking.hpp"

namespace causeq {

/// A run whose end has all the tokens of one of its earlier states, and more, with the same variables and actors.
/// The part in between can be repeated for ever, as in the coverability tree of Karp and Miller. A queue may have
/// grown only if that part takes nothing from it, and a place only if that part neither bounds nor resets it.
struct Pump {
  StateId start;
  StateId end;
  std::vector<Edge> round;  ///< the path between them
  Surplus surplus;
};

/// The events of an edge from a state.
using EventsOf = FunctionRef<std::vector<net::FiredEvent>(StateId, Edge)>;

/// Looks among the early states of `search`, with a bounded effort. The result depends on the graph alone.
/// The round has only such `edges`.
[[nodiscard]] std::optional<Pump> find_pump(const net::Net& net, const net::Layout& layout, const Search& search,
                                            Edges edges, EventsOf events_of, Budget& budget);

}  // namespace causeq
