// Closing a set under silent moves. Every algorithm that looks past `tau` uses this, except the evaluator of
// formulas, which checks the others.
#pragma once

#include <set>
#include <vector>

#include "causeq/graph/graph.hpp"

namespace causeq {

/// Drops repeats from `nodes`, and appends what they reach, breadth first.
///
/// `is_new(node)` is true only the first time that it is asked of a node. `successors(node, add)` calls `add` on each
/// successor, and returns false to stop the search; this then returns false too.
template <class Node, class IsNew, class Successors>
bool close_under(std::vector<Node>& nodes, const IsNew& is_new, const Successors& successors) {
  std::erase_if(nodes, [&](const Node& node) { return !is_new(node); });
  const auto add = [&](Node node) {
    if (is_new(node)) nodes.push_back(std::move(node));
  };
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!successors(Node(nodes[i]), add)) return false;
  }
  return true;
}

/// The same for nodes that have no dense numbers, but an order.
template <class Node, class Successors>
bool close_under(std::vector<Node>& nodes, const Successors& successors) {
  std::set<Node> seen;
  return close_under(
      nodes, [&](const Node& node) { return seen.insert(node).second; }, successors);
}

/// Closes sets of states that are numbered densely, in time that depends only on the result.
class StateMarks {
 public:
  /// As `close_under`.
  template <class Successors>
  bool close_by(std::vector<StateId>& states, const Successors& successors) {
    const bool ended = close_under(
        states, [this](StateId state) { return mark(state); }, successors);
    for (const StateId state : states) seen_[index(state)] = false;
    return ended;
  }

 private:
  bool mark(StateId state) {
    if (index(state) >= seen_.size()) seen_.resize(2 * std::size_t{index(state)} + 64);
    if (seen_[index(state)]) return false;
    seen_[index(state)] = true;
    return true;
  }

  std::vector<bool> seen_;
};

/// Closes sets of states under the edges of one graph that are labelled `kTau`.
class SilentClosure {
 public:
  explicit SilentClosure(const Graph& graph) : graph_(graph) {}

  /// Follows only those into the states that `admit` accepts.
  template <class Admit>
  void close(std::vector<StateId>& states, const Admit& admit) {
    marks_.close_by(states, [&](StateId state, const auto& add) {
      for (const Edge edge : silent_edges(graph_.row(state))) {
        if (admit(edge.target)) add(edge.target);
      }
      return true;
    });
  }

  void close(std::vector<StateId>& states) {
    close(states, [](StateId) { return true; });
  }

 private:
  const Graph& graph_;
  StateMarks marks_;
};

}  // namespace causeq
