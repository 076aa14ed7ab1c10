#include <gtest/gtest.h>

#include <map>
#include <set>

#include "causeq/refine/approximants.hpp"
#include "causeq/refine/engine.hpp"
#include "support/graphs.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// The block of each state, numbered in the order of their least states.
using Level = std::vector<std::size_t>;

template <class KeyOf>
Level level_by(const Graph& graph, const KeyOf& key_of) {
  std::map<decltype(key_of(kInitial)), std::size_t> numbers;
  Level level;
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    level.push_back(numbers.try_emplace(key_of(id_at<StateId>(i)), numbers.size()).first->second);
  }
  return level;
}

Level next_approximant(const Graph& graph, const Level& level) {
  return level_by(graph, [&](StateId state) {
    std::set<std::pair<LabelId, std::size_t>> moves;
    for (const Edge edge : graph.row(state)) moves.emplace(edge.label, level[index(edge.target)]);
    return moves;
  });
}

TEST(Levels, ThatTheEngineKeepsAndThoseAfterThemAreTheApproximants) {
  // Rounds to the end, full or not, and the worklist after a few of them.
  constexpr std::array kSchedules{Schedule{0, SIZE_MAX, 0, 1, 1}, Schedule{0, 1, 0, SIZE_MAX, 1},
                                  Schedule{0, 1, 0, 1, 1, 0}, Schedule{0, 1, 0, 1, 1, 3}};
  Budget budget;
  std::size_t continued = 0;
  for (std::uint32_t seed = 0; seed < seed_count(400); ++seed) {
    const std::uint32_t states = 2 + seed % 61;
    const bool branching = seed % 3 == 0;
    Triples triples = random_triples(states, seed);
    for (Triple& triple : triples) triple[1] += branching ? 2 : 0;
    const Graph graph = graph_of(states, triples);
    const Abstraction abstraction = branching ? Abstraction::kBranching : Abstraction::kStrong;
    std::optional<Splits> kept;
    const Partition stable = stable_partition(graph, abstraction, budget, kSchedules[seed % 4], &kept).value();
    Approximants levels(graph, abstraction, kept, budget);
    while (levels.refine()) ++continued;
    Level expected(states, 0);
    for (std::uint32_t level = 0; level <= levels.top(); ++level, expected = next_approximant(graph, expected)) {
      ASSERT_EQ(level_by(graph, [&](StateId state) { return levels.block(state, level); }), expected) << seed;
    }
    ASSERT_EQ(level_by(graph, [&](StateId state) { return stable[state]; }), expected) << seed;
    ASSERT_TRUE(kept.value().top > 0 || stable.block_count == 1) << seed;
  }
  EXPECT_GT(continued, 0U);
}

TEST(Levels, AreNotKeptIfAnEdgeCanBeInert) {
  Budget budget;
  std::optional<Splits> kept;
  ASSERT_TRUE(stable_partition(graph_of(3, {{0, 0, 1}, {1, 2, 2}}), Abstraction::kBranching, budget, {0}, &kept));
  EXPECT_FALSE(kept);
}

}  // namespace
}  // namespace causeq::test
