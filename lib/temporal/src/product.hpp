// A graph together with the automaton of a formula. Its edges are not stored.
#pragma once

#include <deque>

#include "automaton.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/net/lookout.hpp"
#include "fair_graph.hpp"

namespace causeq::temporal {

/// The automaton is about to read the state.
struct Node {
  StateId state;
  GoalsId owes;

  friend bool operator==(Node, Node) = default;
};

/// An edge of the product.
struct Hop {
  LabelId label;
  Node target;
  GoalsId postponed;
};
using Hops = std::vector<Hop>;

/// A value for each node, in an array for each state of the automaton that is in use.
template <class T>
class NodeMap {
 public:
  NodeMap(std::size_t states, T absent, Budget& budget) : states_(states), absent_(absent), budget_(budget) {}

  [[nodiscard]] T& operator[](Node node) {
    if (index(node.owes) >= arrays_.size()) arrays_.resize(index(node.owes) + 1);
    Buffer<T>& array = arrays_[node.owes];
    if (array.empty()) array = filled(states_, absent_, budget_);
    return array[index(node.state)];
  }

 private:
  std::size_t states_;
  T absent_;
  Budget& budget_;
  IdVector<GoalsId, Buffer<T>> arrays_;
};

/// Only the states that have a row are in it. It lasts until the graph grows.
class Product {
 public:
  /// The steps of the automaton from one of its states, in the states of the graph in which its conditions have certain
  /// values. They are made as they are needed.
  struct Situation {
    GoalsId owes;
    std::vector<bool> atoms;
    bool is_refuted;  ///< whether it accepts whatever follows this state
    bool accepts_for_ever;
    std::vector<std::optional<std::vector<Automaton::Step>>> steps;  ///< for each class of events
  };

  Product(const FairGraph& base, const TemporalFormula& formula, PartId part, Automaton::Accepts accepts,
          Budget& budget);

  [[nodiscard]] const FairGraph& base() const { return base_; }
  [[nodiscard]] const Automaton& automaton() const { return automaton_; }
  [[nodiscard]] Budget& budget() const { return budget_; }
  [[nodiscard]] Node start() const { return {kInitial, automaton_.start()}; }

  /// Evaluates the conditions in every state, so that a fault in one shows whatever the automaton needs.
  void evaluate_all();

  [[nodiscard]] Situation& situation(Node node) {
    const ValuationId valuation = valuations_.empty() ? ValuationId{0} : valuation_of(node.state);
    Situation* const known = index(node.owes) < table_.size() && index(valuation) < table_[node.owes].size()
                                 ? table_[node.owes][valuation]
                                 : nullptr;
    return known != nullptr ? *known : add_situation(node.owes, valuation);
  }

  /// Over a state and then an edge of the graph.
  [[nodiscard]] std::span<const Automaton::Step> steps(Situation& from, LabelId label) {
    const std::optional<std::vector<Automaton::Step>>& known = from.steps[index(classes_[label])];
    return known ? *known : add_steps(from, classes_[label]);
  }
  [[nodiscard]] bool is_followed(Edge edge) const {
    return edge.label != kTerminate && base_.graph.has_row(edge.target);
  }

  template <class Visit>
  void for_each_hop(Node node, const Visit& visit) {
    Situation& here = situation(node);
    const std::span<const Edge> row = base_.graph.row(node.state);
    count(row.size());
    for (const Edge edge : row) {
      if (!is_followed(edge)) continue;
      for (const auto [owes, postponed] : steps(here, edge.label))
        visit(Hop{edge.label, {edge.target, owes}, postponed});
    }
  }

  /// How a run can end at `node` and be accepted, if it can.
  [[nodiscard]] std::optional<Outlasting::End> ending(Node node);

  /// Counts the work of looking at so many edges.
  void count(std::size_t edges) {
    if ((uncounted_ += 1 + edges) >= kEdgesBetweenPolls) pay();
  }

 private:
  enum class ValuationId : std::uint32_t {};
  enum class ClassId : std::uint32_t {};
  static constexpr std::size_t kEdgesBetweenPolls = 1 << 12;

  [[nodiscard]] ValuationId valuation_of(StateId state) {
    return valuations_[index(state)] != kNo<ValuationId> ? valuations_[index(state)] : evaluate(state);
  }
  ValuationId evaluate(StateId state);
  Situation& add_situation(GoalsId owes, ValuationId valuation);
  std::span<const Automaton::Step> add_steps(Situation& from, ClassId events);
  void pay();

  const FairGraph& base_;
  const TemporalFormula& formula_;
  Budget& budget_;
  Automaton automaton_;
  net::Lookout lookout_;
  std::vector<std::uint32_t> conditions_;  ///< their positions among the atoms

  // A valuation is the conditions that are true, and a class of events the sets that they are in.
  Interner<ValuationId, std::uint32_t> true_conditions_;
  Interner<ClassId, std::uint32_t> true_sets_;
  Buffer<ValuationId> valuations_;  ///< for each state; empty if there is no condition
  IdVector<LabelId, ClassId> classes_;
  std::vector<std::uint32_t> scratch_;

  std::deque<Situation> situations_;
  IdVector<GoalsId, IdVector<ValuationId, Situation*>> table_;
  std::size_t uncounted_ = 0;
};

}  // namespace causeq::temporal
