// Small graphs to write down, random ones, and a plain form in which to compare them. Needs only causeq_graph.
#pragma once

#include <array>
#include <random>
#include <vector>

#include "causeq/graph/build.hpp"

namespace causeq::test {

/// Source, label, target. Label 0 is silent.
using Triple = std::array<std::uint32_t, 3>;
using Triples = std::vector<Triple>;

[[nodiscard]] inline Graph graph_of(std::size_t states, const Triples& triples) {
  static Budget budget;
  EdgeList list;
  for (const auto& [source, label, target] : triples) {
    list.add(id_at<StateId>(source), id_at<LabelId>(label), id_at<StateId>(target), budget);
  }
  return graph_from_edges(std::move(list), states, budget);
}

/// In the order in which they are stored.
[[nodiscard]] inline Triples triples_of(const Graph& graph) {
  Triples triples;
  for (std::uint32_t state = 0; state < graph.state_count(); ++state) {
    for (const Edge edge : graph.row(id_at<StateId>(state))) {
      triples.push_back({state, index(edge.label), index(edge.target)});
    }
  }
  return triples;
}

/// Few labels, few edges and near targets, so that many states are related. The seed also chooses how many edges are
/// silent and whether they may form cycles. Visible labels count from 2.
[[nodiscard]] inline Triples random_triples(std::uint32_t states, std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto below = [&](std::uint32_t bound) { return static_cast<std::uint32_t>(random() % bound); };
  const std::uint32_t labels = 1 + below(3);
  const std::uint32_t silent_tenths = 2 + below(7);
  const std::uint32_t reach = below(2) == 0 ? states : std::min(states, 2 + below(4));
  const bool silent_cycles = below(3) == 0;
  const bool ascending = below(2) == 0;
  Triples triples(states + below(2 * states));
  for (auto& [source, label, target] : triples) {
    source = below(states);
    target = (source + below(reach)) % states;
    label = below(10) < silent_tenths ? 0 : 2 + below(labels);
    if (label == 0 && !silent_cycles && (source < target) != ascending) std::swap(source, target);
  }
  return triples;
}

}  // namespace causeq::test
