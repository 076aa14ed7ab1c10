#include "causeq/refine/refine.hpp"

#include <algorithm>

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/refine/engine.hpp"
#include "causeq/refine/weak.hpp"

namespace causeq {
namespace {

enum class Wanted : std::uint8_t { kPartition, kQuotient };

/// In a stable partition without silent cycles, a state with no inert edge to another has all the moves of its block.
/// So the quotient needs the row of just one such state for each block.
Graph quotient_of_stable(const Graph& graph, const Partition& partition, Abstraction abstraction, Budget& budget) {
  const auto is_bottom = [&](StateId state) {
    return abstraction == Abstraction::kStrong || std::ranges::none_of(silent_edges(graph.row(state)), [&](Edge edge) {
             return edge.target != state && partition[edge.target] == partition[state];
           });
  };
  Buffer<StateId> representatives = filled(partition.block_count, kNo<StateId>, budget);
  for_each_index(graph.state_count(), budget, [&](std::size_t i) {
    const auto state = id_at<StateId>(i);
    const std::atomic_ref chosen(representatives[index(partition[state])]);
    if (chosen.load(std::memory_order_relaxed) == kNo<StateId> && is_bottom(state)) {
      chosen.store(state, std::memory_order_relaxed);
    }
  });
  const bool keeps_loops = abstraction == Abstraction::kStrong || observes_divergence(abstraction);
  const auto make_row = [&](StateId block, std::vector<Edge>& row) {
    for (const Edge edge : graph.row(representatives[index(block)])) {
      const Edge image{edge.label, partition.image(edge.target)};
      if (keeps_loops || image != Edge{kTau, block}) row.push_back(image);
    }
  };
  return graph_from_rows(partition.block_count, make_row, budget);
}

/// `graph` is a branching quotient. `levels` is as for `weak_partition`, and is left alone if the weak moves are few.
Quotient weak_quotient(const Graph& graph, Budget& budget, std::optional<Splits>* levels = nullptr) {
  std::optional<Graph> moves = saturate(graph, few_weak_moves(graph), budget);
  Partition partition = moves ? refine(*moves, Abstraction::kStrong, budget) : weak_partition(graph, budget, levels);
  moves.reset();
  Graph small = quotient(graph, partition, SilentLoops::kDrop, budget);
  return {std::move(partition), std::move(small)};
}

/// `levels` is as for `stable_partition`.
Quotient classes(const Graph& graph, Abstraction abstraction, Wanted wanted, Budget& budget,
                 std::optional<Splits>* levels = nullptr) {
  if (abstraction == Abstraction::kWeak) {
    Quotient branching = classes(graph, Abstraction::kBranching, Wanted::kQuotient, budget);
    Quotient weak = weak_quotient(branching.graph, budget);
    return {compose(std::move(branching.partition), weak.partition, budget), std::move(weak.graph)};
  }
  std::optional<Partition> partition = stable_partition(graph, abstraction, budget, {}, levels);
  if (!partition) {
    // The states of a silent cycle are all related. The loop that is left of it stands for its divergence.
    Partition components = silent_components(graph, budget);
    Quotient result = classes(quotient(graph, components, SilentLoops::kKeep, budget), abstraction, wanted, budget);
    return {compose(std::move(components), result.partition, budget), std::move(result.graph)};
  }
  Graph small = wanted == Wanted::kQuotient ? quotient_of_stable(graph, *partition, abstraction, budget) : Graph{};
  return {std::move(*partition), std::move(small)};
}

/// The first events of `start`, as edges of the quotient. Two starts meet the root condition if these are equal.
std::vector<Edge> root_row(const Graph& graph, StateId start, const Partition& partition) {
  std::vector<Edge> row;
  for (const Edge edge : graph.row(start)) row.push_back({edge.label, partition.image(edge.target)});
  make_set(row);
  return row;
}

Graph minimise_rooted(const Graph& graph, Abstraction abstraction, Budget& budget) {
  Quotient result = refine_to_quotient(graph, abstraction, budget);
  const std::vector<Edge> root = root_row(graph, kInitial, result.partition);
  const std::span<const Edge> unrooted = result.graph.row(kInitial);
  if (std::ranges::equal(root, unrooted)) return std::move(result.graph);
  // Where divergence is not observed, a first `tau` that stays in the class can be a loop, which saves a state.
  const bool only_adds_loop =
      !root.empty() && root.front() == Edge{kTau, kInitial} && std::ranges::equal(std::span(root).subspan(1), unrooted);
  if (only_adds_loop && !observes_divergence(abstraction)) {
    const auto make_row = [&](StateId state, std::vector<Edge>& row) {
      std::ranges::copy(state == kInitial ? std::span(root) : result.graph.row(state), std::back_inserter(row));
    };
    return graph_from_rows(result.graph.state_count(), make_row, budget);
  }
  const StateId start = append_row(result.graph, root, budget);
  return reachable_part(result.graph, start, budget);
}

/// Makes the levels of a graph those of its quotient, in which `extra` are further states with the moves of these.
void carry_over(Splits& levels, const Partition& partition, std::span<const StateId> extra, Budget& budget) {
  Buffer<BlockId> blocks(partition.block_count, budget);
  for_each_index(levels.blocks.size(), budget, [&](std::size_t state) {
    std::atomic_ref(blocks[index(partition.blocks[state])]).store(levels.blocks[state], std::memory_order_relaxed);
  });
  for (const StateId state : extra) blocks.push_back(levels.block(state), budget);
  levels.blocks = std::move(blocks);
}

Comparison compare_in_union(const Graph& both, StateId right, Abstraction abstraction, Budget& budget) {
  // Most pairs that are weakly bisimilar are branching bisimilar too, and then the weak moves are not needed.
  const bool is_weak = abstraction == Abstraction::kWeak;
  std::optional<Splits> levels;
  Quotient result = classes(both, is_weak ? Abstraction::kBranching : abstraction, Wanted::kQuotient, budget,
                            is_weak ? nullptr : &levels);
  Comparison comparison{.left = result.partition.image(kInitial), .right = result.partition.image(right)};
  std::vector<StateId> roots;
  if (is_rooted(abstraction)) {
    const std::vector<Edge> left_row = root_row(both, kInitial, result.partition);
    const std::vector<Edge> right_row = root_row(both, right, result.partition);
    if (left_row == right_row) return {.equivalent = true};
    comparison.left = append_row(result.graph, left_row, budget);
    comparison.right = append_row(result.graph, right_row, budget);
    roots = {kInitial, right};
  } else if (is_weak && comparison.left != comparison.right) {
    result = weak_quotient(result.graph, budget, &levels);
    comparison.left = result.partition.image(comparison.left);
    comparison.right = result.partition.image(comparison.right);
  }
  if (comparison.left == comparison.right) return {.equivalent = true};
  if (levels) carry_over(*levels, result.partition, roots, budget);
  comparison.graph = std::move(result.graph);
  comparison.levels = std::move(levels);
  return comparison;
}

}  // namespace

Partition refine(const Graph& graph, Abstraction abstraction, Budget& budget) {
  return classes(graph, abstraction, Wanted::kPartition, budget).partition;
}

Quotient refine_to_quotient(const Graph& graph, Abstraction abstraction, Budget& budget) {
  return classes(graph, abstraction, Wanted::kQuotient, budget);
}

Graph minimise(const Graph& graph, Abstraction abstraction, Budget& budget) {
  if (is_rooted(abstraction)) return minimise_rooted(graph, abstraction, budget);
  Graph small = refine_to_quotient(graph, abstraction, budget).graph;
  return abstraction == Abstraction::kWeak ? without_implied_edges(small, budget) : std::move(small);
}

Comparison compare_graphs(const Graph& left, const Graph& right, LabelMap right_labels, Abstraction abstraction,
                          Budget& budget) {
  const auto compare = [&](const Graph& first, const Graph& second) {
    return compare_in_union(disjoint_union(first, second, right_labels, budget), id_at<StateId>(first.state_count()),
                            abstraction, budget);
  };
  // The silent relations tend to shrink a graph to almost nothing, so a large one is minimised where it lies instead
  // of being copied into the union. If that gains little on the left, it is not tried on the right.
  if (abstraction == Abstraction::kStrong || left.edge_count() + right.edge_count() < tuning::kEdgesToMinimiseFirst)
    return compare(left, right);
  const Abstraction finer = abstraction == Abstraction::kWeak ? Abstraction::kBranching : abstraction;
  const Graph small = minimise(left, finer, budget);
  const bool gained_little =
      left.edge_count() >= tuning::kEdgesToMinimiseFirst && 2 * small.edge_count() > left.edge_count();
  return gained_little ? compare(small, right) : compare(small, minimise(right, finer, budget));
}

}  // namespace causeq
