// The graphs that the checker builds for itself, from the rows of `nets/rows.hpp`.
#pragma once

#include "../nets/rows.hpp"

namespace causeq::certify {

/// What an edge shows: an action, and in a history graph what it has to do with past events. Those are named by their
/// *ranks*, which are bits of a word.
struct Sight {
  using Ranks = std::uint64_t;
  static constexpr std::uint8_t kMostRanks = 63;
  static constexpr std::uint8_t kFresh = 63;  ///< in `kept`: the event of the edge

  LabelId action = kTau;
  Ranks causes = 0;                                       ///< the direct ones
  boost::container::small_vector<std::uint8_t, 16> kept;  ///< for each rank at the target, that at the source
};

/// The labels of the graphs of both sides. In a graph without ranks, a label is just an action.
class Alphabet {
 public:
  explicit Alphabet(Tau tau) : tau_(tau) {}

  /// Makes this the alphabet of a history graph, where `kTau` is a silent move that keeps all ranks.
  void use_ranks();
  LabelId intern(const Sight& sight);
  /// For a graph of weak moves.
  void make_tau_visible() { tau_ = Tau::kVisible; }

  [[nodiscard]] Tau tau() const { return tau_; }
  [[nodiscard]] bool has_ranks() const { return !sights_.empty(); }
  /// With ranks. It lasts until the next label is added.
  [[nodiscard]] const Sight& operator[](LabelId label) const { return sights_[label]; }
  [[nodiscard]] LabelId action(LabelId label) const { return has_ranks() ? sights_[label].action : label; }
  [[nodiscard]] bool is_silent(LabelId label) const { return tau_ == Tau::kSilent && action(label) == kTau; }

  /// The action of the edge that stands for the unknown future of a state of `hand`.
  LabelId unknown(Hand hand) { return unknown_[hand] = actions.action('\0' + std::string(name(hand))); }
  [[nodiscard]] bool is_unknown(LabelId action) const { return action == unknown_.left || action == unknown_.right; }
  [[nodiscard]] bool has_unknown(Hand hand) const { return unknown_[hand] != kNo<LabelId>; }

  Labels actions;

 private:
  Both<LabelId> unknown_{kNo<LabelId>, kNo<LabelId>};
  Tau tau_;
  Interner<LabelId, std::uint64_t> keys_;
  IdVector<LabelId, Sight> sights_;
};

/// Sorts `edges`, and makes them the row of the next state.
void add_row(Graph& graph, std::vector<Edge>& edges, Meter& meter);

/// What an edge of a graph with causes does. Its label is the number of one of these.
struct Effect {
  LabelId action;
  Flow flow;
};

/// What the advisor says. Throws Rejected if that has a symmetry which is not for this side of the claim.
[[nodiscard]] Route route_for(const Claim& claim, Hand hand, Keeps keeps, net::Tracking tracking, Advisor& advisor);

/// One side, as far as it is needed.
class Exploration {
 public:
  Exploration(System& system, Outlook outlook, Route route, Hand hand, Alphabet& alphabet, Meter& meter);

  /// Adds its states to `graph`, and returns the first. Throws InputError at a fault.
  StateId add_to(Graph& graph);

  [[nodiscard]] const net::TokenGame& game() const { return rows_.game(); }

  /// If set, it is shown each marking but the one after termination, just before its row is added, and whether that is
  /// empty.
  std::function<void(StateView, bool)> on_marking;
  /// If set, the edges with these actions lead to a state without any.
  std::function<bool(LabelId)> stops_at;

  /// In `Alphabet::actions`, as the relation sees it.
  [[nodiscard]] LabelId action_of(LabelId own_label);
  [[nodiscard]] const IdVector<LabelId, Effect>& effects() const { return effects_; }
  [[nodiscard]] bool has_used_mail() const { return rows_.has_used_mail(); }

 private:
  LabelId label_of(LabelId action, const Flow& flow);
  void copy_stored(const Graph& stored, Graph& graph);

  System& system_;
  bool has_flows_;
  Route route_;
  Rows rows_;
  Hand hand_;
  Alphabet& alphabet_;
  Meter& meter_;
  IdVector<LabelId, LabelId> actions_;
  Interner<LabelId, std::uint32_t> effect_keys_;
  IdVector<LabelId, Effect> effects_;
};

/// A graph with causes, on its own.
struct CausalGraph {
  Graph graph;
  IdVector<LabelId, Effect> effects;
};

/// Adds a copy of each state of `causal` to `graph`, with an edge for each event, and for each set of up to `width`
/// concurrent events whose actions `joins` accepts. Returns the first.
StateId add_steps(const CausalGraph& causal, FunctionRef<bool(LabelId)> joins, std::size_t width, Labels& actions,
                  Graph& graph, Meter& meter);

/// Adds the history graph of `causal` to `graph`, and returns its first node. `alphabet` uses ranks.
StateId add_histories(const CausalGraph& causal, Advisor& advisor, Alphabet& alphabet, Graph& graph, Meter& meter);

/// Calls `visit` on each strongly connected component of the edges that `follows` accepts, after all that it leads to.
void for_each_component(const Graph& graph, FunctionRef<bool(StateId, Edge)> follows,
                        FunctionRef<void(std::span<const StateId>)> visit, Meter& meter);

/// For each state, whether it lies on a cycle of silent edges.
[[nodiscard]] IdVector<StateId, bool> on_silent_cycles(const Graph& graph, const Alphabet& alphabet, Meter& meter);

/// `state`, and all that silent edges lead to from it.
[[nodiscard]] std::vector<StateId> silent_closure(const Graph& graph, const Alphabet& alphabet, StateId state,
                                                  Meter& meter);

}  // namespace causeq::certify
