#include "causeq/refine/weak.hpp"

#include <gtest/gtest.h>

#include "causeq/base/machine.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/refine/refine.hpp"
#include "refine/naive.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

class Weak : public testing::Test {
 protected:
  /// Without silent cycles and loops.
  Graph contracted(const Graph& graph) {
    return quotient(graph, silent_components(graph, budget), SilentLoops::kDrop, budget);
  }

  /// Some have more labels than a batch has moves, some a tail that takes more levels than are kept, and some a very
  /// long row.
  Graph larger_graph(std::uint32_t seed) {
    const std::uint32_t states = 100 + seed * 37 % 300;
    Triples triples = random_triples(states, seed);
    for (auto& [source, label, target] : triples) label += label != 0 && seed % 3 == 0 ? source * target % 400 : 0;
    const std::uint32_t tail = seed % 4 == 0 ? 150 : 0;
    for (std::uint32_t i = states; i < states + tail; ++i) {
      triples.insert(triples.end(), {{i, 2, i + 1}, {i, i % 3 == 0 ? 0U : 2U, i + 1}, {i % states, 3, i}});
    }
    for (std::uint32_t i = 0; seed % 5 == 0 && i < 600; ++i) {
      triples.push_back({states + tail + 1, i % 50 == 0 ? 0 : 2 + i % 7, i * (seed + 1) % states});
    }
    return contracted(graph_of(states + tail + 2, triples));
  }

  Graph weak_moves(const Graph& graph) { return saturate(graph, UINT64_MAX, budget).value(); }

  Budget budget;
};

TEST_F(Weak, PartitionIsTheGreatestBisimulation) {
  for (std::uint32_t seed = 0; seed < seed_count(1500); ++seed) {
    const Graph graph = contracted(graph_of(1 + seed % 13, random_triples(1 + seed % 13, seed)));
    const Partition partition = weak_partition(graph, budget);
    const NaiveBisimulation naive(graph, Abstraction::kWeak);
    for (std::size_t pair = 0; pair < graph.state_count() * graph.state_count(); ++pair) {
      const auto s = id_at<StateId>(pair / graph.state_count());
      const auto t = id_at<StateId>(pair % graph.state_count());
      ASSERT_EQ(partition[s] == partition[t], naive.related(s, t)) << "seed " << seed;
    }
  }
}

TEST_F(Weak, PartitionIsThatOfTheWeakMoves) {
  for (std::uint32_t seed = 0; seed < seed_count(100); ++seed) {
    const Graph graph = larger_graph(seed);
    const Partition expected = refine(weak_moves(graph), Abstraction::kStrong, budget);
    ASSERT_TRUE(std::ranges::equal(weak_partition(graph, budget).blocks, expected.blocks)) << "seed " << seed;
  }
}

TEST_F(Weak, AnEdgeIsImpliedIfItIsAWeakMoveOfTheOthers) {
  for (std::uint32_t seed = 0; seed < seed_count(40); ++seed) {
    const Graph graph = larger_graph(seed);
    const Graph moves = weak_moves(graph);
    Triples needed = triples_of(graph);
    std::erase_if(needed, [&](const Triple& triple) {
      const Edge edge{id_at<LabelId>(triple[1]), id_at<StateId>(triple[2])};
      return std::ranges::any_of(graph.row(id_at<StateId>(triple[0])), [&](Edge first) {
        const Edge rest{first.label == kTau ? edge.label : kTau, edge.target};
        return first != edge && (first.label == kTau || first.label == edge.label) &&
               std::ranges::binary_search(moves.row(first.target), rest);
      });
    });
    ASSERT_EQ(triples_of(without_implied_edges(graph, budget)), needed) << "seed " << seed;
  }
}

TEST_F(Weak, MovesAreListedOnlyIfTheyAreFew) {
  const Graph chain = graph_of(3, {{0, 0, 1}, {1, 2, 2}});
  EXPECT_EQ(saturate(chain, 6, budget).value().edge_count(), 6);
  EXPECT_FALSE(saturate(chain, 5, budget));
}

// The weak moves of each would take gigabytes.
TEST_F(Weak, SilentChainsAndLaddersAreMinimisedInLittleMemory) {
  constexpr std::uint32_t kLength = 20'000;
  const auto expect_minimal = [](std::uint32_t states, std::uint64_t edges, auto edges_of) {
    Triples triples;
    for (std::uint32_t i = 0; i < kLength; ++i) std::ranges::copy(edges_of(i), std::back_inserter(triples));
    Budget small({.max_memory = resident_memory() + (std::uint64_t{400} << 20)});
    const Graph least = minimise(graph_of(states, triples), Abstraction::kWeak, small);
    EXPECT_EQ(least.state_count(), states);
    EXPECT_EQ(least.edge_count(), edges);
  };
  const auto own_exits = [](std::uint32_t i) { return Triples{{i, 0, i + 1}, {i, 2 + i, kLength}}; };
  const auto with_shortcuts = [](std::uint32_t i) {
    return Triples{
        {i, 0, i + 1}, {i, 0, std::min(i + 1, kLength - 1) + 1}, {i, 2 + i, kLength}, {i / 2, 2 + i, kLength}};
  };
  const auto detours = [](std::uint32_t i) {
    return Triples{{2 * i, 0, 2 * i + 2}, {2 * i, 2, 2 * i + 1}, {2 * i + 1, 3, 2 * i + 2}};
  };
  const auto ladder = [](std::uint32_t i) {
    const std::uint32_t end = 2 * kLength;
    return Triples{{2 * i, 0, 2 * i + 2},
                   {2 * i, 0, 2 * i + 1},
                   {2 * i + 1, 0, std::min(2 * i + 3, end)},
                   {2 * i, 2 + 2 * i, end},
                   {2 * i + 1, 3 + 2 * i, end}};
  };
  expect_minimal(kLength + 1, std::uint64_t{2} * kLength, own_exits);
  expect_minimal(kLength + 1, std::uint64_t{2} * kLength, with_shortcuts);
  expect_minimal(2 * kLength + 1, std::uint64_t{3} * kLength, detours);
  expect_minimal(2 * kLength + 1, std::uint64_t{5} * kLength - 1, ladder);
}

}  // namespace
}  // namespace causeq::test
