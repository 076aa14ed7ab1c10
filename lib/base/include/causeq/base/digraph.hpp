// Searches of the small graphs that inputs give rise to, such as which definition needs which. Boost.Graph does them,
// without recursion. Its headers are slow to compile, so only digraph.cpp includes them.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/base/function_ref.hpp"

namespace causeq {

struct Digraph {
  using Node = std::uint32_t;
  using Nodes = std::vector<Node>;

  std::size_t node_count = 0;
  std::vector<std::pair<Node, Node>> arcs;  ///< the arcs from one node are followed in this order
};

/// Searches from node 0, then from the lowest that is left, and so on. Calls `finish` on each node after all its
/// successors but those that close a cycle, and `cycle` with the nodes of each of the first hundred cycles, in order.
void depth_first(const Digraph& graph, FunctionRef<void(Digraph::Node)> finish,
                 FunctionRef<void(const Digraph::Nodes&)> cycle, Budget* budget);

/// For each node, whether it is one of `roots` or a path leads to it from one.
[[nodiscard]] std::vector<bool> reachable_from(const Digraph& graph, const Digraph::Nodes& roots, Budget* budget);

}  // namespace causeq
