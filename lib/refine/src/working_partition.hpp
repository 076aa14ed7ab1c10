// What the two ways of splitting share: the partition so far, and the meaning of "dirty".
//
// Only splits that every bisimulation respects are made, so the order of the work cannot change the result. When a
// block splits, its largest part keeps the number and the others *move*, so a state moves O(log n) times (Hopcroft).
// A state is *dirty* if it reaches, by inert edges, an edge that is not inert and whose target has moved since the
// state was last looked at. The clean states of a block all have one signature, and no dirty state has that one. So
// only dirty states are looked at, and the partition is stable when there are none.
#pragma once

#include <optional>

#include "causeq/base/relation.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/partition.hpp"
#include "causeq/refine/splits.hpp"

namespace causeq {

/// Half the size of backward rows, since the only thing that matters about a label here is whether it may be inert.
class Predecessors {
 public:
  Predecessors(const Graph& graph, bool branching, Budget& budget);

  /// The sources of the silent edges into `state`, but for itself. Empty under the strong relation.
  [[nodiscard]] std::span<const StateId> silent(StateId state) const {
    return shift_ == 0 ? std::span<const StateId>() : sources_[key(state) + 1];
  }
  /// The sources of the edges into `state` that are never inert.
  [[nodiscard]] std::span<const StateId> others(StateId state) const { return sources_[key(state)]; }

  void prefetch(StateId state) const { __builtin_prefetch(&sources_.offsets[key(state)]); }

 private:
  [[nodiscard]] std::size_t key(StateId state) const { return std::size_t{index(state)} << shift_; }

  unsigned shift_;
  Buckets<StateId> sources_;
};

struct WorkingPartition {
  /// All states in one block. `abstraction` is not `kWeak`.
  WorkingPartition(const Graph& graph, Abstraction abstraction, Budget& budget);

  [[nodiscard]] BlockId& block(StateId state) { return blocks[index(state)]; }

  /// Built at the first call, which must not be made in parallel.
  const Predecessors& predecessors();

  const Graph& graph;
  Budget& budget;
  bool branching;               ///< whether a silent edge inside a block is inert
  bool divergence;              ///< whether a silent loop is observed
  Buffer<BlockId> blocks;       ///< of each state
  Buffer<std::uint32_t> sizes;  ///< of each block below `block_count`
  std::size_t block_count = 1;
  Splits::Birth* births = nullptr;  ///< if not null, a round notes here the parent of each block that it makes

 private:
  std::optional<Predecessors> predecessors_;
};

/// Thrown when the first look at a graph finds a silent cycle of two or more states.
struct SilentCycle {};

}  // namespace causeq
