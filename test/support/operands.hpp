// Operands of every kind for the tests of this folder.
#pragma once

#include <fmt/core.h>

#include <array>
#include <memory>

#include "causeq/formats/aut.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/plan/decide.hpp"
#include "support/graphs.hpp"
#include "support/random_terms.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {

/// A stored graph as one side of a check.
struct Stored {
  explicit Stored(LabelledGraph graph) : system(std::move(graph)) {}

  System system;
  Side side{system};
};

/// `edges` are the lines of an `.aut` file, on one line if wanted.
inline LabelledGraph aut(std::string edges) {
  Budget budget;
  for (std::size_t at = 0; (at = edges.find(") (", at)) != std::string::npos;) edges[++at] = '\n';
  return parse_aut("des (0, 0, 100)\n" + edges, "test.aut", {.ignore_header = true}, budget).system;
}

/// Two starts in one random graph, which may have silent cycles.
inline Both<LabelledGraph> random_graphs(std::uint32_t seed) {
  constexpr std::uint32_t kStates = 9;
  Budget budget;
  const Graph whole = graph_of(kStates, random_triples(kStates, seed));
  Labels labels;
  for (const char* action : {"a", "b", "c"}) labels.action(action);
  return {{reachable_part(whole, StateId{0}, budget), labels}, {reachable_part(whole, StateId{1}, budget), labels}};
}

struct Terms {
  std::string declarations;
  std::string left;
  std::string right;

  [[nodiscard]] std::string text() const { return fmt::format("{}\n{}  against  {}", declarations, left, right); }
  [[nodiscard]] std::unique_ptr<Pair> pair() const { return std::make_unique<Pair>(declarations, left, right); }
};

/// Two similar terms without recursion. The seed also chooses the constructs and the semantics.
inline Terms random_finite_terms(std::uint32_t seed) {
  const std::array grammars{grammar::basic(), grammar::basic() + grammar::endings(), grammar::basic(),
                            grammar::basic() + grammar::mail(), grammar::basic() + grammar::communication()};
  const auto [left, right] = TermGenerator(grammars[seed % grammars.size()], seed).pair(4);
  return {random_term_declarations(seed % 10 == 9), left.text(), right.text()};
}

/// Two similar loops, each with a choice of silent loop in it or beside another loop.
inline Terms random_cyclic_terms(std::uint32_t seed) {
  const std::array shapes{"({0}) . c . {1}", "({0}) . ({1} + c)", "tau . {1} + ({0}) . {1}", "({0}) . Spin . {1}"};
  const std::array contexts{"{}", "{} || b", "{} || Spin . a", "{} || Tick"};
  const auto [left, right] = TermGenerator(grammar::basic(), seed).pair(3);
  const auto shape = fmt::runtime(shapes[seed % 4]);
  const auto context = fmt::runtime(contexts[seed / 4 % 4]);
  return {fmt::format("{} proc Spin = tau . Spin + tau; proc Tick = a . Tick; proc L = {}; proc R = {};",
                      random_term_declarations(), fmt::format(shape, left.text(), "L"),
                      fmt::format(shape, right.text(), "R")),
          fmt::format(context, "L"), fmt::format(context, "R")};
}

}  // namespace causeq::test
