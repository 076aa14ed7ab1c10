// Small walks over the rows of a graph.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "causeq/graph/graph.hpp"

namespace causeq {

/// The items that `key_of` takes to `key`. `items` must be sorted by it.
template <class Item, class Key, class KeyOf>
[[nodiscard]] std::span<const Item> with_key(std::span<const Item> items, Key key, KeyOf key_of) {
  return {std::ranges::lower_bound(items, key, {}, key_of), std::ranges::upper_bound(items, key, {}, key_of)};
}

/// The edges of `state` that have `label`.
[[nodiscard]] inline std::span<const Edge> edges_with(const Graph& graph, StateId state, LabelId label) {
  return with_key(graph.row(state), label, &Edge::label);
}

/// Whether `state` has been expanded. In an unfinished search some states have not.
[[nodiscard]] inline bool has_row(const Graph& graph, StateId state) { return index(state) < graph.state_count(); }

/// Closes sets of states under silent edges, in time that depends only on the result.
class SilentClosure {
 public:
  explicit SilentClosure(const Graph& graph) : graph_(graph) {}

  /// Drops repeats from `states`, then adds what they reach by silent edges into states that `admit` accepts.
  template <class Admit>
  void close(std::vector<StateId>& states, const Admit& admit) {
    std::erase_if(states, [&](StateId state) { return !mark(state); });
    for (std::size_t i = 0; i < states.size(); ++i) {
      if (!has_row(graph_, states[i])) continue;
      for (const Edge edge : edges_with(graph_, states[i], kTau)) {
        if (admit(edge.target) && mark(edge.target)) states.push_back(edge.target);
      }
    }
    for (const StateId state : states) seen_[index(state)] = false;
  }

  void close(std::vector<StateId>& states) {
    close(states, [](StateId) { return true; });
  }

 private:
  bool mark(StateId state) {
    if (index(state) >= seen_.size()) seen_.resize(2 * std::size_t{index(state)} + 64);
    if (seen_[index(state)]) return false;
    seen_[index(state)] = true;
    return true;
  }

  const Graph& graph_;
  std::vector<bool> seen_;
};

}  // namespace causeq
