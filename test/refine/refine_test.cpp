#include "causeq/refine/refine.hpp"

#include <gtest/gtest.h>

#include <set>

#include "../../lib/refine/src/signed_state.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/refine/engine.hpp"
#include "refine/naive.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

constexpr std::array kEnginePrefixes{Abstraction::kStrong, Abstraction::kBranching, Abstraction::kDivbranching};
constexpr Schedule kOnlyWorklist{.least_states_for_rounds = SIZE_MAX};
/// Each of these forces one way of working on graphs of any size: full rounds, rounds of the dirty states, the
/// worklist after one round, and a change between the two at every chance.
constexpr std::array kForcedSchedules{Schedule{0, SIZE_MAX, 0, 1, 1}, Schedule{0, 1, 0, SIZE_MAX, 1},
                                      Schedule{0, 1, 0, 1, 1}, Schedule{0, 1, 0, 1, SIZE_MAX}};

class Refine : public testing::Test {
 protected:
  /// Empty if the engine met a silent cycle.
  std::vector<BlockId> blocks(const Graph& graph, Abstraction abstraction, const Schedule& schedule) {
    const Partition partition = stable_partition(graph, abstraction, budget, schedule).value_or(Partition{});
    return {partition.blocks.begin(), partition.blocks.end()};
  }

  Graph random_system(std::uint32_t states, std::uint32_t seed) {
    return reachable_part(graph_of(states, random_triples(states, seed)), kInitial, budget);
  }

  bool naively_equivalent(const Graph& left, StateId s, const Graph& right, StateId t, Abstraction abstraction) {
    const Graph both = disjoint_union(left, right, {}, budget);
    return NaiveBisimulation(both, abstraction).equivalent(s, id_at<StateId>(left.state_count() + index(t)));
  }

  Budget budget;
};

TEST_F(Refine, GivesTheGreatestBisimulation) {
  for (std::uint32_t seed = 0; seed < seed_count(3000); ++seed) {
    const std::uint32_t states = 1 + seed % 13;
    const Graph graph = graph_of(states, random_triples(states, seed));
    for (const Abstraction abstraction :
         {Abstraction::kStrong, Abstraction::kBranching, Abstraction::kDivbranching, Abstraction::kWeak}) {
      const Partition partition = refine(graph, abstraction, budget);
      const NaiveBisimulation naive(graph, abstraction);
      for (std::uint32_t pair = 0; pair < states * states; ++pair) {
        const auto s = id_at<StateId>(pair / states);
        const auto t = id_at<StateId>(pair % states);
        ASSERT_EQ(partition[s] == partition[t], naive.related(s, t)) << "seed " << seed << ", " << name(abstraction);
      }
    }
  }
}

TEST_F(Refine, EveryScheduleGivesTheSamePartition) {
  for (std::uint32_t seed = 0; seed < seed_count(600); ++seed) {
    const std::uint32_t states = 2 + seed % 200;
    const Graph graph = graph_of(states, random_triples(states, seed));
    for (const Abstraction abstraction : kEnginePrefixes) {
      const std::vector<BlockId> expected = blocks(graph, abstraction, kOnlyWorklist);
      for (const Schedule& schedule : kForcedSchedules) {
        ASSERT_EQ(blocks(graph, abstraction, schedule), expected) << "seed " << seed << ", " << name(abstraction);
      }
    }
  }
}

TEST_F(Refine, ManyMoreThreadsThanCoresGiveTheSamePartition) {
  for (std::uint32_t seed = 0; seed < seed_count(6); ++seed) {
    constexpr std::uint32_t kStates = 40'000;
    const Graph graph = graph_of(kStates, random_triples(kStates, seed));
    for (const Abstraction abstraction : kEnginePrefixes) {
      const std::vector<BlockId> expected = blocks(graph, abstraction, kOnlyWorklist);
      const Triples least = triples_of(refine_to_quotient(graph, abstraction, budget).graph);
      with_threads(16, [&] {
        EXPECT_EQ(blocks(graph, abstraction, {}), expected) << "seed " << seed << ", " << name(abstraction);
        EXPECT_EQ(triples_of(refine_to_quotient(graph, abstraction, budget).graph), least);
      });
    }
  }
}

TEST_F(Refine, EqualHashesAreNotEqualSignatures) {
  GroupTable table(budget);
  table.reset(4);
  const std::vector<Entry> entries{7, 8, 7};
  const auto intern = [&](std::uint32_t block, std::size_t first, std::size_t count) {
    return table.intern(id_at<BlockId>(block), std::span(entries).subspan(first, count), 42, 0);
  };
  EXPECT_EQ((std::set{intern(0, 0, 1), intern(0, 1, 1), intern(0, 0, 2), intern(1, 0, 1)}).size(), 4);
  EXPECT_EQ(intern(0, 2, 1), intern(0, 0, 1));
}

TEST_F(Refine, UnrolledSignaturesAreThePlainOnes) {
  constexpr std::uint32_t kStates = 40;
  for (std::uint32_t seed = 0; seed < seed_count(3000); ++seed) {
    std::mt19937 random(seed);
    const auto below = [&](std::uint32_t bound) { return static_cast<std::uint32_t>(random() % bound); };
    Triples row(seed % (kLongestShortRow + 1));
    for (Triple& edge : row) edge = {0, below(1 + seed % 3), below(kStates)};
    const Graph graph = graph_of(kStates, row);
    WorkingPartition partition(graph, kEnginePrefixes[below(3)], budget);
    for (BlockId& block : partition.blocks) block = id_at<BlockId>(below(1 + seed % 31));
    std::vector<GroupId> groups(kStates);
    for (GroupId& group : groups) group = id_at<GroupId>(below(20));
    std::array<Entry, 2 * kLongestShortRow> room{};
    SignedState plain{};
    SignedState unrolled{};
    sign_one(partition, StateGroups(groups.data()), plain, room.data());
    sign_short(partition, StateGroups(groups.data()), unrolled, room.data() + kLongestShortRow);
    ASSERT_TRUE(std::ranges::equal(plain.signature, unrolled.signature)) << "seed " << seed;
    ASSERT_EQ(plain.hash, unrolled.hash);
  }
}

TEST_F(Refine, ComparesAsTheDefinitionDoes) {
  std::array<std::size_t, 2> verdicts{};
  for (std::uint32_t seed = 0; seed < seed_count(1000); ++seed) {
    const Graph left = random_system(1 + seed % 7, seed);
    const Graph right = minimise(left, kAbstractions[seed % kAbstractions.size()], budget);
    for (const Abstraction abstraction : kAbstractions) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", " << name(abstraction));
      const Comparison result = compare_graphs(left, right, {}, abstraction, budget);
      ASSERT_EQ(result.equivalent, naively_equivalent(left, kInitial, right, kInitial, abstraction));
      ++verdicts[result.equivalent ? 1 : 0];
      if (result.equivalent) continue;
      ASSERT_TRUE(naively_equivalent(left, kInitial, result.graph, result.left, abstraction));
      ASSERT_TRUE(naively_equivalent(right, kInitial, result.graph, result.right, abstraction));
    }
  }
  EXPECT_GT(10 * std::min(verdicts[0], verdicts[1]), verdicts[0] + verdicts[1]);
}

TEST_F(Refine, MinimalGraphsAreEquivalentAndNeedEveryEdge) {
  for (std::uint32_t seed = 0; seed < seed_count(400); ++seed) {
    const Graph graph = random_system(1 + seed % 9, seed);
    for (const Abstraction abstraction : kAbstractions) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", " << name(abstraction));
      const Graph least = minimise(graph, abstraction, budget);
      ASSERT_TRUE(naively_equivalent(graph, kInitial, least, kInitial, abstraction));
      ASSERT_EQ(reachable_part(least, kInitial, budget).state_count(), least.state_count());
      ASSERT_LE(least.state_count(), graph.state_count());
      for (std::ptrdiff_t dropped = 0; dropped < std::ssize(least.edges); ++dropped) {
        Triples fewer = triples_of(least);
        fewer.erase(fewer.begin() + dropped);
        ASSERT_FALSE(compare_graphs(graph, graph_of(least.state_count(), fewer), {}, abstraction, budget).equivalent);
      }
    }
  }
}

TEST_F(Refine, LargeGraphsAreComparedWithTheirRootsAndLabels) {
  // tau . b . tau . b ... against b . tau . b ..., where the right side has its own number for b.
  constexpr std::uint32_t kStates = 70'000;
  Triples left;
  Triples right;
  for (std::uint32_t state = 0; state < kStates; ++state) {
    left.push_back({state, state % 2 == 0 ? 0U : 3U, (state + 1) % kStates});
    right.push_back({state, state % 2 == 0 ? 2U : 0U, (state + 1) % kStates});
  }
  const std::vector<LabelId> map{kTau, kTerminate, LabelId{3}};
  for (const Abstraction abstraction : kAbstractions) {
    EXPECT_EQ(compare_graphs(graph_of(kStates, left), graph_of(kStates, right), map, abstraction, budget).equivalent,
              abstraction != Abstraction::kStrong && !is_rooted(abstraction));
  }
}

// Round-by-round refinement is quadratic on each of these, and would not finish.
TEST_F(Refine, FinishesOnChainsAndHubs) {
  constexpr std::uint32_t kLength = 100'000;
  const auto classes = [&](std::uint32_t states, Abstraction abstraction, auto edges_of) {
    Triples triples;
    for (std::uint32_t i = 0; i + 1 < kLength; ++i) std::ranges::copy(edges_of(i), std::back_inserter(triples));
    return refine(graph_of(states, triples), abstraction, budget).block_count;
  };
  const auto chain = [](std::uint32_t i) { return Triples{{i, 2, i + 1}}; };
  const auto twin_hubs = [](std::uint32_t i) { return Triples{{i, 2, i + 1}, {kLength, 2, i}, {kLength + 1, 2, i}}; };
  for (const Abstraction abstraction : kEnginePrefixes) {
    EXPECT_EQ(classes(kLength, abstraction, chain), kLength);
    EXPECT_EQ(classes(kLength + 2, abstraction, twin_hubs), kLength + 1);
  }
  const auto own_exits = [](std::uint32_t i) { return Triples{{i, 0, i + 1}, {i, 2 + i, kLength - 1}}; };
  const auto exits_into_itself = [](std::uint32_t i) { return Triples{{i, 0, i + 1}, {i, 2, i + 1}}; };
  const auto exits_into_a_chain = [](std::uint32_t i) {
    return Triples{{i, 0, i + 1}, {i, 3, kLength + i}, {kLength + i, 2, kLength + i + 1}};
  };
  const auto detours_under_hubs = [](std::uint32_t i) {
    return Triples{
        {i, 0, i + 1}, {i, 2, kLength + i}, {kLength + i, 3, i + 1}, {2 * kLength - 1, 4, i}, {2 * kLength, 4, i}};
  };
  const auto crossing_exits = [](std::uint32_t i) {
    return Triples{{i, 0, i + 1}, {i, 2, kLength + i + 1}, {kLength + i, 0, kLength + i + 1}, {kLength + i, 3, i + 1}};
  };
  EXPECT_EQ(classes(2 * kLength + 1, Abstraction::kBranching, detours_under_hubs), 2 * kLength);
  EXPECT_EQ(classes(2 * kLength, Abstraction::kBranching, crossing_exits), 2 * kLength - 1);
  EXPECT_EQ(classes(kLength, Abstraction::kBranching, own_exits), kLength);
  EXPECT_EQ(classes(kLength, Abstraction::kBranching, exits_into_itself), kLength);
  EXPECT_EQ(classes(2 * kLength, Abstraction::kBranching, exits_into_a_chain), 2 * kLength - 1);
}

TEST_F(Refine, SignaturesMayBeLongerThanTheTablesChunks) {
  constexpr std::uint32_t kLabels = 300'000;
  Triples triples;
  for (std::uint32_t label = 2; label < kLabels; ++label) {
    for (std::uint32_t hub = 0; hub < 3; ++hub) triples.push_back({hub, label + (hub == 2 ? 1 : 0), label + 1});
  }
  const Partition partition = refine(graph_of(kLabels + 1, triples), Abstraction::kStrong, budget);
  EXPECT_EQ(partition.block_count, 3);
  EXPECT_EQ(partition.blocks[0], partition.blocks[1]);
}

TEST(SignatureHash, TellsSetsOfConsecutiveLabelsApart) {
  constexpr std::uint32_t kPairs = 14;
  std::set<std::uint64_t> sums;
  for (std::uint32_t choice = 0; choice < 1U << kPairs; ++choice) {
    std::uint64_t sum = 0;
    for (std::uint32_t i = 0; i < kPairs; ++i) sum += entry_hash(Entry{2 + 2 * i + (choice >> i & 1)} << 32);
    sums.insert(sum);
  }
  EXPECT_EQ(sums.size(), 1U << kPairs);
}

}  // namespace
}  // namespace causeq::test
