// Small random graphs, for the twin and as processes.
#pragma once

#include "support/random_terms.hpp"
#include "twin.hpp"

namespace causeq::test {

/// A few states with moves between them, many of them silent.
inline twin::Structure random_graph(TermGenerator& random) {
  twin::Structure graph{.events = {{{"tau"}}, {{"a"}}, {{"b"}}}};
  graph.configurations.resize(1 + random.below(4));
  for (twin::Structure::Configuration& state : graph.configurations) {
    state.terminated = random.below(6) == 0;
    for (std::size_t moves = random.below(3); moves-- > 0;) {
      state.moves.push_back({random.below(2) * (1 + random.below(2)), random.below(graph.configurations.size())});
    }
  }
  return graph;
}

/// Lets one move lead to a copy of its target that has one more silent move.
inline twin::Structure with_detour(twin::Structure graph, TermGenerator& random) {
  auto& states = graph.configurations;
  const std::size_t from = random.below(states.size());
  if (states[from].moves.empty()) states[from].moves.push_back({0, from});
  const std::size_t target = std::exchange(states[from].moves.back().target, states.size());
  states.push_back(random.below(3) == 0 ? twin::Structure::Configuration{} : states[target]);
  states.back().moves.push_back({0, random.below(2) == 0 ? target : random.below(states.size())});
  return graph;
}

/// A process for each state, with `name` and its number.
inline std::string equations(const twin::Structure& graph, const std::string& name) {
  std::string text;
  for (std::size_t state = 0; state < graph.configurations.size(); ++state) {
    text += "proc " + name + std::to_string(state) + (graph.configurations[state].terminated ? " = eps" : " = delta");
    for (const auto [event, target] : graph.configurations[state].moves) {
      text += " + " + graph.events[event].labels[0] + " . " + name + std::to_string(target);
    }
    text += "; ";
  }
  return text;
}

}  // namespace causeq::test
