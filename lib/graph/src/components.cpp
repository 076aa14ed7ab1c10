// Tarjan's algorithm from Boost.Graph, run on our own store without a copy.
#include "causeq/graph/components.hpp"

#include <algorithm>
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/transform_iterator.hpp>

#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {
namespace {

using Vertex = std::uint32_t;
using Arc = std::pair<Vertex, Vertex>;

struct ArcFrom {
  Vertex source = 0;

  Arc operator()(Edge edge) const { return {source, index(edge.target)}; }
};

/// A model of Boost's VertexListGraph and IncidenceGraph. Boost's `source` and `target` already read a pair.
struct BoostView {
  struct traversal_category : boost::vertex_list_graph_tag, boost::incidence_graph_tag {};
  using vertex_descriptor = Vertex;
  using edge_descriptor = Arc;
  using directed_category = boost::directed_tag;
  using edge_parallel_category = boost::disallow_parallel_edge_tag;
  using vertex_iterator = boost::counting_iterator<Vertex>;
  using out_edge_iterator = boost::transform_iterator<ArcFrom, const Edge*>;
  using vertices_size_type = std::size_t;
  using degree_size_type = std::size_t;

  static Vertex null_vertex() { return UINT32_MAX; }

  [[nodiscard]] std::span<const Edge> row(Vertex vertex) const {
    const std::span<const Edge> all = graph->row(id_at<StateId>(vertex));
    if (edges == Edges::kAll) return all;
    std::span<const Edge> silent = silent_edges(all);
    while (!silent.empty() && !graph->has_row(silent.back().target)) silent = silent.first(silent.size() - 1);
    return silent;
  }

  const Graph* graph;
  Edges edges;
  Budget* budget;
};

std::size_t num_vertices(const BoostView& view) { return view.graph->state_count(); }

std::pair<BoostView::vertex_iterator, BoostView::vertex_iterator> vertices(const BoostView& view) {
  return {Vertex{0}, static_cast<Vertex>(num_vertices(view))};
}

std::pair<BoostView::out_edge_iterator, BoostView::out_edge_iterator> out_edges(Vertex vertex, const BoostView& view) {
  if (vertex % kGrain == 0) view.budget->poll();
  const std::span<const Edge> row = view.row(vertex);
  return {{row.data(), ArcFrom{vertex}}, {row.data() + row.size(), ArcFrom{vertex}}};
}

[[maybe_unused]] std::size_t out_degree(Vertex vertex, const BoostView& view) { return view.row(vertex).size(); }

}  // namespace

Components strong_components(const Graph& graph, Edges edges, Budget& budget) {
  const std::size_t states = graph.state_count();
  if (states == 0) return {};
  Buffer<Vertex> components(states, 0, budget);
  Buffer<Vertex> roots(states, 0, budget);
  Buffer<Vertex> times(states, 0, budget);
  Buffer<boost::default_color_type> colours(states, budget);
  const std::size_t count =
      boost::strong_components(BoostView{&graph, edges, &budget}, components.data(),
                               boost::root_map(roots.data())
                                   .discover_time_map(times.data())
                                   .color_map(colours.data())
                                   .vertex_index_map(boost::typed_identity_property_map<Vertex>()));
  Buffer<BlockId> numbers(states, budget);
  std::ranges::transform(components, numbers.begin(), id_at<BlockId>);
  return {std::move(numbers), count};
}

Partition silent_components(const Graph& graph, Budget& budget) {
  Components components = strong_components(graph, Edges::kSilent, budget);
  return canonical_partition(std::move(components.numbers), components.count, budget);
}

bool has_cycle(const Graph& graph, Budget& budget) {
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    if (i % kGrain == 0) budget.poll();
    const auto state = id_at<StateId>(i);
    if (std::ranges::count(graph.row(state), state, &Edge::target) != 0) return true;
  }
  return strong_components(graph, Edges::kAll, budget).count != graph.state_count();
}

std::vector<bool> on_silent_cycles(const Graph& graph, Budget& budget) {
  const Components components = strong_components(graph, Edges::kSilent, budget);
  std::vector<bool> result(graph.state_count());
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (i % kGrain == 0) budget.poll();
    result[i] = std::ranges::any_of(silent_edges(graph.row(id_at<StateId>(i))), [&](Edge edge) {
      return graph.has_row(edge.target) && components.numbers[index(edge.target)] == components.numbers[i];
    });
  }
  return result;
}

std::vector<Edge> shortest_silent_cycle(const Graph& graph, StateId state, Budget& budget) {
  const auto make_row = [&](StateId source, std::vector<Edge>& row) { append(row, silent_edges(graph.row(source))); };
  const Graph silent = graph_from_rows(graph.state_count(), make_row, budget);
  const Edge back{kTau, state};
  const auto leads_back = [&](StateId last) {
    return silent.has_row(last) && std::ranges::binary_search(silent.row(last), back);
  };
  std::vector<Edge> cycle = shortest_path(silent, state, leads_back, budget).value();
  cycle.push_back(back);
  return cycle;
}

}  // namespace causeq
