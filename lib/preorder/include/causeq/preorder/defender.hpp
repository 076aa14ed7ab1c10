// The specification as the *defender* of a game, in which the implementation, the *attacker*, makes the moves.
//
// Every preorder is the inclusion of runs in a defender, or simulation by one. They differ in the attacker's graph, and
// in which moves answer which. Either graph may be unfinished; nothing is concluded from a state that has no row.
#pragma once

#include "causeq/causal/history.hpp"
#include "causeq/graph/closure.hpp"

namespace causeq {

/// The graph of a specification. It may be the attacker's own, with another start.
struct Specification {
  const Graph& graph;
  StateId start = kInitial;
  LabelMap labels = {};  ///< takes its labels to the attacker's

  [[nodiscard]] LabelId label(Edge edge) const { return labels.empty() ? edge.label : labels[index(edge.label)]; }
};

class Defender {
 public:
  virtual ~Defender() = default;

  [[nodiscard]] virtual StateId start() const = 0;
  [[nodiscard]] virtual bool is_known(StateId state) const = 0;

  /// Whether it walks the attacker's own graph.
  [[nodiscard]] bool shares_graph() const { return shares_graph_; }
  /// Whether `state` is the same state as the attacker's, and so can copy all that it does.
  [[nodiscard]] virtual bool mirrors(StateId state, StateId attacking) const = 0;

  /// Whether a move of the attacker is answered by standing still.
  [[nodiscard]] bool is_silent(LabelId move) const { return index(move) < silent_.size() && silent_[index(move)]; }

  /// Sets `states` to all that they reach silently, sorted. False if one of those is not known, or if that takes more
  /// than `effort`, from which it takes what it spends.
  bool close(std::vector<StateId>& states, std::int64_t& effort);

  /// Appends where `state`, which is known, can be after it has answered `move` at once.
  virtual void add_answers(StateId state, LabelId move, std::vector<StateId>& out) = 0;

 protected:
  Defender(std::vector<bool> silent, bool shares_graph) : silent_(std::move(silent)), shares_graph_(shares_graph) {}

  virtual void add_silent_successors(StateId state, std::vector<StateId>& out) = 0;

 private:
  std::vector<bool> silent_;
  bool shares_graph_;
  StateMarks marks_;
  std::vector<StateId> successors_;
};

/// Answers a move by one with the same label.
class GraphDefender final : public Defender {
 public:
  GraphDefender(const Graph& attacker, Specification own, Tau tau);

  [[nodiscard]] StateId start() const override { return own_.start; }
  [[nodiscard]] bool is_known(StateId state) const override { return own_.graph.has_row(state); }
  [[nodiscard]] bool mirrors(StateId state, StateId attacking) const override {
    return shares_graph() && state == attacking;
  }
  void add_answers(StateId state, LabelId move, std::vector<StateId>& out) override;

 private:
  void add_silent_successors(StateId state, std::vector<StateId>& out) override;

  Specification own_;
  IdVector<LabelId, LabelId> own_labels_;  ///< for the attacker's, if they differ
};

/// Answers a move of a history graph by one with the same action and the same direct causes.
///
/// Unlike bisimilar nodes, the two need not agree on which past events are still relevant. So a state is a node with a
/// *matching*: for each of its ranks, the attacker's rank of that event, or none if the attacker has forgotten it.
class HistoryDefender final : public Defender {
 public:
  /// `labels` are those of the attacker, and then the further ones of `own`.
  HistoryDefender(const Graph& attacker, Specification own, const HistoryLabels& labels, Tau tau);

  [[nodiscard]] StateId start() const override { return kInitial; }
  [[nodiscard]] bool is_known(StateId state) const override { return own_.graph.has_row(node_of(state)); }
  [[nodiscard]] bool mirrors(StateId state, StateId attacking) const override;
  void add_answers(StateId state, LabelId move, std::vector<StateId>& out) override;

 private:
  using Matching = std::vector<std::uint32_t>;

  void add_silent_successors(StateId state, std::vector<StateId>& out) override;

  [[nodiscard]] StateId node_of(StateId state) const { return id_at<StateId>(states_[state].front()); }
  [[nodiscard]] Matching matching_of(StateId state) const;
  StateId intern(StateId node, Matching matching);

  Specification own_;
  const HistoryLabels& labels_;
  Interner<StateId, std::uint32_t> states_;  ///< a node, then its matching
};

/// Answers a move of a history graph by one with the same action, all of whose causes are causes of that move too.
///
/// The attacker knows only the events that can be direct causes. So a state is a node with, for each of its ranks, the
/// attacker's ranks that are that event or come after it.
class SubsumingDefender final : public Defender {
 public:
  /// As for a `HistoryDefender`.
  SubsumingDefender(const Graph& attacker, Specification own, const HistoryLabels& labels, Tau tau);

  [[nodiscard]] StateId start() const override { return kInitial; }
  [[nodiscard]] bool is_known(StateId state) const override { return own_.graph.has_row(node_of(state)); }
  [[nodiscard]] bool mirrors(StateId state, StateId attacking) const override;
  void add_answers(StateId state, LabelId move, std::vector<StateId>& out) override;

 private:
  enum class RanksId : std::uint32_t {};
  using Covers = std::vector<RanksId>;

  void add_silent_successors(StateId state, std::vector<StateId>& out) override;

  [[nodiscard]] StateId node_of(StateId state) const { return id_at<StateId>(states_[state].front()); }
  [[nodiscard]] Covers covers_of(StateId state) const;
  [[nodiscard]] bool causes(RanksId cover, LabelId move) const;
  RanksId after(RanksId cover, bool has_event, LabelId move);
  StateId intern(StateId node, const Covers& covers);

  Specification own_;
  const HistoryLabels& labels_;
  Interner<RanksId, std::uint32_t> ranks_;   ///< the first is empty
  Interner<StateId, std::uint32_t> states_;  ///< a node, then its covers
};

}  // namespace causeq
