#include "causeq/graph/partition.hpp"

#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"

namespace causeq {

Partition canonical_partition(Buffer<BlockId> numbers, std::size_t bound, Budget& budget) {
  Buffer<BlockId> renumbered = filled(bound, kNo<BlockId>, budget);
  std::size_t count = 0;
  EdgePacer pacer(budget);
  for (BlockId& number : numbers) {
    pacer.step();
    BlockId& block = renumbered[index(number)];
    if (block == kNo<BlockId>) block = id_at<BlockId>(count++);
    number = block;
  }
  return {std::move(numbers), count};
}

// The least state of a union of blocks lies in the least of those blocks, so the result is in canonical order too.
Partition compose(Partition inner, const Partition& outer, Budget& budget) {
  for_each_index(inner.blocks.size(), budget,
                 [&](std::size_t state) { inner.blocks[state] = outer.blocks[index(inner.blocks[state])]; });
  inner.block_count = outer.block_count;
  return inner;
}

Graph quotient(const Graph& graph, const Partition& partition, SilentLoops loops, Budget& budget) {
  const Buckets<StateId> members = sort_into_buckets<StateId>(
      partition.block_count, graph.state_count(), budget,
      [&](std::size_t state, const auto& emit) { emit(index(partition.blocks[state]), id_at<StateId>(state)); });
  const auto make_row = [&](StateId block, std::vector<Edge>& row) {
    bool has_loop = false;
    EdgePacer pacer(budget);
    for (const StateId member : members[index(block)]) {
      pacer.step(1 + graph.row(member).size());
      for (const Edge edge : graph.row(member)) {
        const Edge image{edge.label, partition.image(edge.target)};
        if (image == Edge{kTau, block}) {
          has_loop = true;
        } else {
          row.push_back(image);
        }
      }
    }
    if (has_loop && loops == SilentLoops::kKeep) row.push_back({kTau, block});
  };
  return graph_from_rows(partition.block_count, make_row, budget);
}

}  // namespace causeq
