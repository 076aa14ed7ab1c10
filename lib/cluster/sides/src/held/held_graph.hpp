// What a rank holds of a spread graph, and what all ranks do with one.
#pragma once

#include "causeq/cluster/paths.hpp"
#include "replica.hpp"

namespace causeq::cluster {

/// What is behind the states of a graph that was explored.
struct Origin {
  std::shared_ptr<Replica> replica;
  std::shared_ptr<SuccessorFunction> successors;
  StateStore states;
  std::vector<StateId> suspects;  ///< the states with a fault, or with the pattern that the search has watched for
  bool is_reduced = false;
};

struct HeldGraph {
  /// What a quotient keeps, so that its paths can be traced.
  struct Preimage {
    std::shared_ptr<const HeldGraph> graph;
    Buffer<Address> images;
    std::vector<LabelId> seen;  ///< what has become of each label, unless all have stayed
    Abstraction abstraction;
  };

  Slice slice;
  Labels labels;
  std::optional<HistoryLabels> histories;  ///< what the edges have in place of `labels`
  std::optional<Origin> origin;
  std::optional<Preimage> preimage;
};

[[nodiscard]] HeldGraph minimised(Team& team, const std::shared_ptr<const HeldGraph>& graph, Abstraction abstraction);

/// A path of an explored graph with its states, on the root rank; empty elsewhere.
[[nodiscard]] std::vector<PathEdge> edges_with_states(Team& team, const Origin& origin, std::span<const Hop> hops);

/// As `RemoteGraph::trace`, on the root rank.
[[nodiscard]] Trace trace_through(Team& team, HeldGraph& quotient, std::span<const Edge> path, Ending ending);

// As those of `ExploredSystem`. The table is complete on the root rank.
void fill_table(Team& team, const HeldGraph& graph, EnablingTable& seen, Tau tau);
[[nodiscard]] bool has_diamond(Team& team, const Slice& slice, const ActionPairs& pairs);

}  // namespace causeq::cluster
