// What a rank holds of a spread graph, and what all ranks do with one.
#pragma once

#include "causeq/cluster/paths.hpp"
#include "replica.hpp"

namespace causeq::ranks {

/// What is behind the states of a graph that was explored.
struct Origin {
  std::shared_ptr<Replica> replica;
  std::shared_ptr<Course> course;
  StateStore states;
  std::optional<std::vector<StateId>> suspects;  ///< of the replica's property, if the search has watched for that
  bool is_reduced = false;
};

struct HeldGraph {
  /// What a quotient keeps, so that its paths can be traced.
  struct Preimage {
    std::shared_ptr<const HeldGraph> graph;
    Buffer<cluster::Address> images;
    std::vector<LabelId> seen;  ///< what has become of each label, unless all have stayed
    Abstraction abstraction;
  };

  cluster::Slice slice;
  Labels labels;
  std::optional<HistoryLabels> histories;  ///< what the edges have in place of `labels`
  std::optional<Origin> origin;
  std::optional<Preimage> preimage;
};

[[nodiscard]] HeldGraph minimised(cluster::Team& team, const std::shared_ptr<const HeldGraph>& graph,
                                  Abstraction abstraction);

/// A path of an explored graph with its states, on the leader; empty elsewhere. Each leg is an edge of its own.
[[nodiscard]] std::vector<Course::Leg> legs_of(cluster::Team& team, const Origin& origin,
                                               std::span<const cluster::Hop> hops);

/// As `RemoteGraph::trace`, on the leader.
[[nodiscard]] Trace trace_through(cluster::Team& team, HeldGraph& quotient, std::span<const Edge> path, Ending ending);

// As those of `ExploredSystem`. The sightings are complete on the leader.
void sight(cluster::Team& team, const HeldGraph& graph, EnablingTable& seen, Tau tau);
[[nodiscard]] bool has_diamond(cluster::Team& team, const cluster::Slice& slice, const ActionPairs& pairs);

}  // namespace causeq::ranks
