// The part of a batch of the search that one task works on: consecutive states, their edges, and the targets for each
// rank.
#pragma once

#include "causeq/cluster/search.hpp"
#include "own_states.hpp"
#include "state_runs.hpp"

namespace causeq::cluster {

class alignas(64) Chunk {
 public:
  Chunk(const Team& team, Expander& expander, const OwnStates& states, const KeyTable& keys)
      : runs(team.size()), team_(team), addressing_(team), expander_(expander), states_(states), keys_(keys) {}

  /// Starts afresh, and expands the states from `first` up to `last` as far as shared access allows.
  void expand(std::size_t first, std::size_t last);
  /// Tries again with those that were refused.
  void retry();
  /// Takes what an exclusive call has made of a refused state.
  void accept(StateId state, const Successors& made, Expansion expansion);

  /// The keys that had no number, by `put_counted`.
  [[nodiscard]] std::span<const std::uint32_t> unknown_keys() const { return unknown_keys_; }
  /// Once the ranks have agreed on those.
  void label_late_edges();

  /// Hands its targets over to an earlier chunk, to be sent with those.
  void join(Chunk& first);

  /// Writes the sorted rows from `graph.edges[first_edge]` on, given the `numbers` of the targets. Returns their end.
  [[nodiscard]] std::uint64_t store_rows(const Mail<StateId>& numbers, Graph& graph, std::uint64_t first_edge) const;

  [[nodiscard]] std::size_t first_state() const { return first_state_; }
  [[nodiscard]] std::size_t state_count() const { return rows_.size(); }
  /// An edge that was made twice counts twice.
  [[nodiscard]] std::size_t edge_count() const { return edge_count_; }
  /// Of the targets and keys.
  [[nodiscard]] std::size_t word_count() const { return word_count_; }

  std::vector<StateRuns> runs;  ///< for each rank
  std::vector<StateId> refused;
  std::vector<StateId> suspects;

 private:
  struct Row {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  bool expand_shared(StateId state);
  void note_row(StateId state, std::size_t begin, Expansion expansion);
  void route();

  const Team& team_;
  Addressing addressing_;
  Expander& expander_;
  const OwnStates& states_;
  const KeyTable& keys_;

  std::size_t first_state_ = 0;
  Successors made_;          ///< not yet routed
  std::vector<Row> rows_;    ///< within `edges_`, where late ones come last
  std::vector<Edge> edges_;  ///< with their position in `runs` for a target; longer than what it holds
  std::size_t edge_count_ = 0;
  std::size_t word_count_ = 0;
  std::vector<std::size_t> first_answers_;  ///< from each rank
  std::vector<std::uint32_t> unknown_keys_;
  std::vector<std::size_t> late_edges_;  ///< that have those keys
};

}  // namespace causeq::cluster
