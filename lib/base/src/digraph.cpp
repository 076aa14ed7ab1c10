#include "causeq/base/digraph.hpp"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/depth_first_search.hpp>

namespace causeq {
namespace {

using SparseRows = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                      boost::no_property, Digraph::Node, std::size_t>;

SparseRows rows_of(const Digraph& graph) {
  return {boost::edges_are_unsorted_multi_pass, graph.arcs.begin(), graph.arcs.end(),
          static_cast<Digraph::Node>(graph.node_count)};
}

struct PathVisitor : boost::default_dfs_visitor {
  FunctionRef<void(Digraph::Node)> finish;
  FunctionRef<void(const Digraph::Nodes&)> cycle;
  Pacer& pacer;
  Digraph::Nodes path;
  int cycles_left = 100;  ///< each takes time in proportion to the path

  void discover_vertex(Digraph::Node node, const SparseRows& /*rows*/) { path.push_back(node); }
  void examine_edge(SparseRows::edge_descriptor /*arc*/, const SparseRows& /*rows*/) { pacer.step(); }
  void back_edge(SparseRows::edge_descriptor arc, const SparseRows& rows) {
    if (cycles_left == 0) return;
    --cycles_left;
    cycle(Digraph::Nodes(std::ranges::find(path, target(arc, rows)), path.end()));
  }
  void finish_vertex(Digraph::Node node, const SparseRows& /*rows*/) {
    pacer.step();
    path.pop_back();
    finish(node);
  }
};

}  // namespace

void depth_first(const Digraph& graph, FunctionRef<void(Digraph::Node)> finish,
                 FunctionRef<void(const Digraph::Nodes&)> cycle, Budget* budget) {
  Pacer pacer(budget);
  std::vector colors(graph.node_count, boost::white_color);
  boost::depth_first_search(rows_of(graph), PathVisitor{{}, finish, cycle, pacer}, colors.data());
}

std::vector<bool> reachable_from(const Digraph& graph, const Digraph::Nodes& roots, Budget* budget) {
  Pacer pacer(budget);
  std::vector colors(graph.node_count, boost::white_color);
  std::vector<bool> reached(graph.node_count);
  const auto finish = [&](Digraph::Node node) { reached[node] = true; };
  const auto ignore = [](const Digraph::Nodes&) {};
  const SparseRows rows = rows_of(graph);
  for (const Digraph::Node root : roots) {
    if (!reached[root])
      boost::depth_first_visit(rows, root, PathVisitor{{}, finish, ignore, pacer, {}, 0}, colors.data());
  }
  return reached;
}

}  // namespace causeq
