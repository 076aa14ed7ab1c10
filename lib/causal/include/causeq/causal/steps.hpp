// Step bisimilarity (van Glabbeek and Goltz) as plain bisimilarity of a graph with an edge for each step: each set of
// pairwise concurrent events that are enabled together. A state that enables n of them has 2^n edges.
#pragma once

#include <cstddef>
#include <cstdint>

#include "causeq/base/relation.hpp"
#include "causeq/causal/graph_builder.hpp"
#include "causeq/explore/state_space.hpp"

namespace causeq {

inline constexpr std::size_t kAnyWidth = SIZE_MAX;

/// The single events of `space`, which has causes, and its steps of up to `width` events. A state whose steps are not
/// all explored gets no row. If `tau` is silent, only visible events make up a step; silent ones before and after it
/// are left to `saturate_steps`.
[[nodiscard]] LabelledGraph build_step_graph(const StateSpace& space, Tau tau, std::size_t width, Budget& budget);
/// The same, a piece at a time.
[[nodiscard]] std::unique_ptr<GraphBuilder<LabelledGraph>> step_builder(const StateSpace& space, Tau tau,
                                                                        std::size_t width, Budget& budget);

/// Adds to `labels` the steps that the first `count` labels of a search stand for, and returns the map to them.
[[nodiscard]] std::vector<LabelId> step_labels(Labels& labels, std::size_t count,
                                               FunctionRef<std::span<const std::uint32_t>(LabelId)> key_of,
                                               Budget& budget);

/// A shortest path of `space`, which has causes, that ends in two concurrent events whose actions `is_wanted` accepts.
[[nodiscard]] std::optional<std::vector<Edge>> path_to_concurrent_pair(const StateSpace& space,
                                                                       FunctionRef<bool(LabelId)> is_wanted,
                                                                       Budget& budget);

/// Lets each step of `graph` also start after silent edges and end with them. Single events stay as they are.
[[nodiscard]] Graph saturate_steps(const Graph& graph, const Labels& labels, Budget& budget);

/// Whether some edge of `graph` is a step.
[[nodiscard]] bool has_steps(const Graph& graph, const Labels& labels);

/// Whether some label is a step that holds `tau`.
[[nodiscard]] bool has_tau_steps(const Labels& labels);

/// Adds to `labels` what each of them is without `tau`s, and returns the map to those.
[[nodiscard]] std::vector<LabelId> labels_without_taus(Labels& labels);

/// `moves` as the silent relations see it, with no `tau` in a step. It may be unfinished.
[[nodiscard]] LabelledGraph without_taus_in_steps(GraphView moves, Budget& budget);

/// `graph` without the steps that it can also take in two parts, of those with fewer than `width` visible actions.
/// Such an edge is how a step graph records concurrency; it is not a move of its own.
[[nodiscard]] LabelledGraph without_divisible_steps(const Graph& graph, const Labels& labels, std::size_t width,
                                                    Budget& budget);

/// A state space without causes, as far as it goes, and as a relation sees it.
class SeenSpace {
 public:
  SeenSpace(const StateSpace& space, Tau tau, Budget& budget);

  [[nodiscard]] GraphView view() const { return copy_ ? view_of(*copy_) : GraphView{space_.graph(), space_.labels()}; }

 private:
  const StateSpace& space_;
  std::optional<LabelledGraph> copy_;  ///< if some steps had to lose their `tau`s
};

}  // namespace causeq
