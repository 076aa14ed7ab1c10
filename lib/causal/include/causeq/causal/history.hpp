// History-preserving bisimilarity as plain bisimilarity of history graphs, after Montanari and Pistore.
//
// A node is a state with the *relevant* past events: the visible ones that can still be a direct cause of a visible
// event. They stand in an order that depends only on the history, so related nodes give matched events the same *rank*.
#pragma once

#include <cstdint>
#include <vector>

#include "causeq/base/both.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/causal/graph_builder.hpp"
#include "causeq/explore/state_space.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {

/// What an edge of a history graph shows.
struct HistoryMove {
  /// In `kept`: the event of this move.
  static constexpr std::uint32_t kFresh = UINT32_MAX;
  /// The rank of an event that can be a direct cause no more.
  static constexpr std::uint32_t kGone = UINT32_MAX - 1;

  LabelId action = kTau;
  std::vector<std::uint32_t> causes;  ///< the ranks of its direct causes, rising
  std::vector<std::uint32_t> kept;    ///< for each rank of the target, its rank at the source

  /// As the key of an edge of a search.
  void write_key(std::vector<std::uint32_t>& key) const;
  [[nodiscard]] static HistoryMove of_key(std::span<const std::uint32_t> key);
};

/// The labels of a history graph. `kTau` is a silent move that keeps all ranks; one that loses some has its own label.
class HistoryLabels {
 public:
  HistoryLabels();

  LabelId intern(HistoryMove move);

  /// Adds the labels of `other`, whose actions `actions` renumbers, and returns the map from its labels to these.
  std::vector<LabelId> merge(const HistoryLabels& other, LabelMap actions);

  /// Valid until the next label is added.
  [[nodiscard]] const HistoryMove& operator[](LabelId label) const { return moves_[label]; }
  [[nodiscard]] std::size_t size() const { return moves_.size(); }

  /// The label of `first` followed by `second`, one of which is silent.
  LabelId compose(LabelId first, LabelId second);

  /// The rank after `label` of the event that had `rank` before, which may be `kFresh` or `kGone`.
  [[nodiscard]] std::uint32_t rank_after(LabelId label, std::uint32_t rank) const;

  /// What the ranks of the target of `label` hold, given what those of its source hold. Missing ranks hold `absent`.
  template <class T>
  [[nodiscard]] std::vector<T> carry(LabelId label, const std::vector<T>& source, T fresh, T absent = {}) const {
    if (label == kTau) return source;
    std::vector<T> target;
    for (const std::uint32_t rank : moves_[label].kept) {
      target.push_back(rank == HistoryMove::kFresh ? fresh : rank < source.size() ? source[rank] : absent);
    }
    return target;
  }

 private:
  Interner<LabelId, std::uint32_t> keys_;
  IdVector<LabelId, HistoryMove> moves_;
};

struct HistoryGraph {
  Graph graph;
  HistoryLabels labels;
};

/// A number for each action. Live events are ranked by colour, and by age within a colour.
using Colours = std::vector<std::uint32_t>;

/// The same for actions that have no number yet.
struct Colouring {
  std::function<std::uint32_t(LabelId)> colour_of;
  std::uint32_t greatest = 0;
};

/// Colours that agree on the actions the two spaces share. Any such colours are sound. Ranking by age alone takes k!
/// nodes for k concurrent events, and ranking by action multiplies the nodes by the data in the actions, so actions
/// get different colours just when they seem to be concurrent.
[[nodiscard]] Both<Colours> colour_actions(Both<const StateSpace*> spaces, Budget& budget);

/// `space` has causes. There may be a node for each state and each order of its relevant events. If the space is not
/// complete, neither is the graph, and only what the edges so far show to be relevant has a rank.
[[nodiscard]] HistoryGraph build_history_graph(const StateSpace& space, Tau tau, const Colours& colours,
                                               Budget& budget);
/// The same, a piece at a time.
[[nodiscard]] std::unique_ptr<GraphBuilder<HistoryGraph>> history_builder(const StateSpace& space, Tau tau,
                                                                          const Colours& colours, Budget& budget);

/// Rewrites the labels of `history`, whose ranks include every event that might be relevant, to those that are.
void keep_relevant_events(HistoryGraph& history, Tau tau, Budget& budget);

// The two halves of that, for a graph that is kept elsewhere. Sets of ranks rise.

/// The ranks at the source of an edge that it shows to be relevant, given those at its target. The relevant ranks are
/// the least fixed point of this.
[[nodiscard]] std::vector<std::uint32_t> relevant_before(const HistoryLabels& labels, LabelId label,
                                                         std::span<const std::uint32_t> after);

/// The move of `label` with only the ranks `before` at its source and `after` at its target. Nothing if that is `kTau`.
[[nodiscard]] std::optional<HistoryMove> restricted_move(const HistoryLabels& labels, LabelId label, Tau tau,
                                                         std::span<const std::uint32_t> before,
                                                         std::span<const std::uint32_t> after);

/// The weak moves of a history graph, with the ranks that their silent edges lose folded into their labels.
[[nodiscard]] Graph saturate_history(const Graph& graph, HistoryLabels& labels, Budget& budget);

}  // namespace causeq
