#include "causeq/cluster/bisimulation.hpp"

#include <set>

#include "causeq/cluster/cycles.hpp"
#include "causeq/cluster/lifting.hpp"
#include "causeq/graph/components.hpp"
#include "causeq/refine/refine.hpp"
#include "refine/naive.hpp"
#include "support/ranks.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

constexpr std::span kSpreadAbstractions = std::span(kAbstractions).first<5>();

/// The usual one, and two whose coarse rounds give up early. Then without those: plain rounds; dirty rounds or
/// distances from the start; hashes that collide.
const std::array<cluster::Schedule, 8> kSchedules{{
    {},
    {.most_coarse_rounds = 1},
    {.most_sweeps = 3, .spare_exits = 12},
    {.share_for_further_round = 1, .most_coarse_rounds = 0},
    {.share_for_full_round = 0,
     .rounds_before_predecessors = 0,
     .rounds_before_distances = 1000,
     .most_coarse_rounds = 0},
    {.share_for_full_round = 0, .rounds_before_predecessors = 0, .rounds_before_distances = 0, .most_coarse_rounds = 0},
    {.hash_mask = 3, .most_coarse_rounds = 0},
    {.share_for_full_round = 0,
     .rounds_before_predecessors = 1,
     .rounds_before_distances = 1,
     .hash_mask = 7,
     .most_coarse_rounds = 1},
}};

Graph random_system(std::uint32_t states, std::uint32_t seed) {
  Budget budget;
  Triples triples = random_triples(states, seed);
  for (std::uint32_t state = 1; state < states; state += 1 + seed % 7)
    triples.push_back({state / 2, seed % 2 * 2, state});
  return reachable_part(graph_of(states, triples), kInitial, budget);
}

/// One rank needs no waiting, and so gets more of them.
void for_each_seed(std::uint32_t count, FunctionRef<void(cluster::Team&, std::uint32_t)> body) {
  for (const cluster::Rank ranks : kRankCounts) {
    together(ranks, 1, [&](cluster::Team& team) {
      for (std::uint32_t seed = 0; seed < seed_count(count) * (ranks == 1 ? 8 : 1); ++seed)
        body(team, 1000 * ranks + seed);
    });
  }
}

TEST(SpreadRefinement, RelatesJustWhatTheDefinitionDoes) {
  for_each_seed(40, [](cluster::Team& team, std::uint32_t seed) {
    const Graph graph = random_system(2 + seed % 13, seed);
    const Abstraction abstraction = kSpreadAbstractions[seed / 8 % 5];
    const cluster::Slice slice = dealt(team, graph);
    const cluster::Minimum least = minimise(team, slice, abstraction, kSchedules[seed % 8]);
    const cluster::Mail<cluster::Address> images =
        team.all_gather(std::vector(least.images.begin(), least.images.end()));
    const Graph small = gathered(team, least.slice);
    if (!team.is_root()) return;
    const auto image = [&](std::uint32_t state) { return images[state % team.size()][state / team.size()]; };
    const Graph both = disjoint_union(graph, small, {}, team.budget());
    const NaiveBisimulation naive(both, abstraction);
    EXPECT_TRUE(naive.equivalent(kInitial, id_at<StateId>(graph.state_count()))) << seed;
    for (std::uint32_t s = 0; s < graph.state_count(); ++s) {
      for (std::uint32_t t = 0; t < s; ++t)
        EXPECT_EQ(image(s) == image(t), naive.related(id_at<StateId>(s), id_at<StateId>(t))) << seed;
    }
  });
}

void expect_minimum_as_in_one_process(cluster::Team& team, const Graph& graph, Abstraction abstraction,
                                      const cluster::Schedule& schedule) {
  const Graph small =
      gathered(team, minimise(team, reachable_part(team, dealt(team, graph)), abstraction, schedule).slice);
  if (!team.is_root()) return;
  const Graph expected = minimise(reachable_part(graph, kInitial, team.budget()), abstraction, team.budget());
  EXPECT_EQ(small.state_count(), expected.state_count());
  EXPECT_EQ(small.edge_count(), expected.edge_count());
  EXPECT_TRUE(compare_graphs(small, expected, {}, Abstraction::kStrong, team.budget()).equivalent);
}

TEST(SpreadRefinement, GivesTheQuotientOfOneProcess) {
  for_each_seed(40, [](cluster::Team& team, std::uint32_t seed) {
    SCOPED_TRACE(seed);
    expect_minimum_as_in_one_process(team, random_system(seed % 3 == 0 ? 3 + seed % 5 : 120, seed),
                                     kSpreadAbstractions[seed / 8 % 5], kSchedules[seed % 8]);
  });
}

TEST(SpreadRefinement, GivesItWithThreadsInEachRank) {
  for (std::uint32_t seed = 0; seed < seed_count(5); ++seed) {
    // Far targets keep it shallow, and so quick. Under odd seeds silent edges may form cycles.
    constexpr std::uint32_t kStates = 70'000;
    std::mt19937 random(seed);
    Triples triples;
    for (std::uint32_t state = 1; state < kStates; ++state) {
      const auto other = static_cast<std::uint32_t>(random() % kStates);
      triples.push_back({state / 2, random() % 3 == 0 ? 0U : 2U, state});
      if (state % 3 == 0) triples.push_back({state, seed % 2 == 1 || other > state ? 0U : 3U, other});
    }
    const Graph graph = graph_of(kStates, triples);
    together(2, 3, [&](cluster::Team& team) {
      expect_minimum_as_in_one_process(team, graph, kSpreadAbstractions[(seed + 1) % 5], kSchedules[seed / 2 % 2 * 3]);
    });
  }
}

/// Each of a few silent stars has all of many labels, or lacks one. Sharing bits, the labels cannot tell them apart.
TEST(SpreadRefinement, TellsBlocksApartByOneOfManyExits) {
  for_each_seed(8, [](cluster::Team& team, std::uint32_t seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::uint32_t labels = 45 + seed * 83 % 350;
    Triples triples;
    std::uint32_t next = 1;
    for (std::uint32_t star = 0; star < 4; ++star, next += labels) {
      const std::uint32_t missing = star % 2 == 0 ? labels : random() % labels;
      triples.push_back({0, 2, next});
      for (std::uint32_t i = 0; i < labels; ++i) {
        triples.insert(triples.end(), {{next + i, 0, next}, {next, 0, next + i}});
        if (i != missing) triples.push_back({next + i, 2 + i, 0});
      }
    }
    expect_minimum_as_in_one_process(team, graph_of(next, triples), kSpreadAbstractions[1 + seed % 4],
                                     {.spare_exits = 2000});
  });
}

/// Copies of a small system, so that a sweep has many stretches and the quotient stays small.
TEST(SpreadRefinement, GivesItForALargeGraphWithFewClasses) {
  constexpr std::uint32_t kCopies = 3000;
  for (std::uint32_t seed = 0; seed < seed_count(6); ++seed) {
    SCOPED_TRACE(seed);
    const Graph small = random_system(14, seed);
    const auto size = static_cast<std::uint32_t>(small.state_count());
    std::mt19937 random(seed);
    Triples triples;
    for (std::uint32_t copy = 0; copy < kCopies; ++copy) {
      triples.push_back({copy / 2 * size, 5, copy * size});
      for (const auto& [source, label, target] : triples_of(small)) {
        const auto other = static_cast<std::uint32_t>(seed % 2 == 0 ? random() : copy + random() % 400);
        triples.push_back({copy * size + source, label, other % kCopies * size + target});
      }
      triples.push_back({copy * size, 5, 0});
    }
    const Graph graph = graph_of(kCopies * size, triples);
    together(2, 1 + seed % 2, [&](cluster::Team& team) {
      expect_minimum_as_in_one_process(team, graph, kSpreadAbstractions[1 + seed % 4], {});
    });
  }
}

/// The copies of a state have its moves in other numbers and orders, and only some have a silent loop. No silent edge
/// leads to a state with the same labels, so none is inert after the first round.
TEST(SpreadRefinement, FurtherRoundsPartNoRelatedStates) {
  constexpr std::uint32_t kStates = 300;
  constexpr std::uint32_t kCopies = 12;
  for (std::uint32_t seed = 0; seed < seed_count(10); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const auto below = [&](std::uint32_t bound) { return static_cast<std::uint32_t>(random() % bound); };
    Triples triples;
    for (std::uint32_t state = 0; state < kStates; ++state) {
      for (std::uint32_t moves = 1 + below(12); moves != 0; --moves) {
        const std::uint32_t target = below(kStates);
        const std::uint32_t label = state % 2 > target % 2 && moves % 2 == 0 ? 0 : 2 + state % 2 * 2 + below(2);
        for (std::uint32_t copy = 0; copy < kCopies; ++copy) {
          for (std::uint32_t times = 1 + below(1 + copy); times != 0; --times)
            triples.push_back({copy * kStates + state, label, below(kCopies) * kStates + target});
        }
      }
      triples.push_back({state, 0, state});
    }
    const Graph graph = graph_of(kCopies * kStates, triples);
    together(2, 1, [&](cluster::Team& team) {
      expect_minimum_as_in_one_process(team, graph, kSpreadAbstractions[seed % 5], {.most_coarse_rounds = 0});
    });
  }
}

/// A shift register shows one more bit in each round.
TEST(SpreadRefinement, FurtherRoundsSaveMessagesWhileManyStatesMove) {
  constexpr std::uint32_t kValues = 1 << 14;
  Triples triples;
  for (std::uint32_t value = 0; value < kValues; ++value)
    triples.insert(triples.end(), {{0, 2, 1 + value}, {1 + value, 3 + value % 2, 1 + value / 2}});
  const Graph graph = graph_of(1 + kValues, triples);
  const auto rounds_with = [&](const cluster::Schedule& schedule) {
    return together(2, 1, [&](cluster::Team& team) {
      EXPECT_EQ(minimise(team, dealt(team, graph), Abstraction::kStrong, schedule).slice.state_count(), 1 + kValues);
    });
  };
  EXPECT_LT(5 * rounds_with({}), 4 * rounds_with({.share_for_further_round = 1}));
}

TEST(SpreadRefinement, ComparesAsOneProcessDoes) {
  std::array<std::atomic<int>, 2> verdicts{};
  for_each_seed(30, [&](cluster::Team& team, std::uint32_t seed) {
    const Graph left = random_system(2 + seed % 9, seed);
    const Graph right = minimise(left, kAbstractions[seed % 6], team.budget());
    const Abstraction abstraction = kSpreadAbstractions[seed / 6 % 5];
    const bool related =
        are_related(team, dealt(team, left), cluster::scattered(team, team.is_root() ? &right : nullptr), {},
                    abstraction, kSchedules[seed % 7 % 4]);
    EXPECT_EQ(related, compare_graphs(left, right, {}, abstraction, team.budget()).equivalent) << seed;
    ++verdicts[related ? 1 : 0];
  });
  EXPECT_GT(verdicts[0] * verdicts[1], 0);
}

/// The states come in an order that says nothing of their neighbours.
Graph shuffled_chain(std::uint32_t states, FunctionRef<std::uint32_t(std::uint32_t)> label_at) {
  std::vector<std::uint32_t> order(states);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin() + 1, order.end(), std::mt19937(states));
  Triples triples;
  for (std::uint32_t i = 0; i + 1 < states; ++i) triples.push_back({order[i], label_at(i), order[i + 1]});
  return graph_of(states, triples);
}

TEST(SpreadRefinement, AChainTakesFarFewerRoundsThanItHasStates) {
  constexpr std::uint32_t kStates = 30'000;
  for (const std::uint32_t silent : {0U, 1U, kStates - 3}) {
    const Graph chain = shuffled_chain(kStates, [&](std::uint32_t i) { return i % (silent + 1) == silent ? 2 : 0; });
    const std::uint64_t rounds = together(2, 1, [&](cluster::Team& team) {
      const cluster::Slice slice = reachable_part(team, dealt(team, chain));
      EXPECT_EQ(minimise(team, slice, Abstraction::kDivbranching).slice.state_count(),
                1 + (kStates - 1) / (silent + 1));
    });
    EXPECT_LT(rounds, kStates / 8) << silent;
  }
}

TEST(SpreadRefinement, ASilentChainWithManyExitsTakesFarLessThanQuadraticTraffic) {
  constexpr std::uint32_t kExits = 8000;
  Triples triples;
  for (std::uint32_t i = 0; i < kExits; ++i) triples.insert(triples.end(), {{i, 0, i + 1}, {i, 2 + i, kExits}});
  const Graph chain = graph_of(kExits + 1, triples);
  together(2, 1, [&](cluster::Team& team) {
    EXPECT_EQ(minimise(team, reachable_part(team, dealt(team, chain)), Abstraction::kBranching).slice.state_count(),
              kExits + 1);
    EXPECT_LT(team.traffic().at("test").bytes, 1000 * kExits);
  });
}

TEST(SpreadCycles, AreThoseOfOneProcess) {
  for_each_seed(10, [](cluster::Team& team, std::uint32_t seed) {
    const std::uint32_t states = 2 + seed * 37 % 300;
    std::mt19937 random(seed);
    Triples triples;
    for (std::uint32_t i = 0; i < 2 * states; ++i) {
      const auto target = static_cast<std::uint32_t>(i / 2 + states - 2 + random() % (seed % 2 == 0 ? 7 : states));
      triples.push_back({i / 2, random() % 5 == 0 ? 2U : 0U, target % states});
    }
    const Graph graph = graph_of(states, triples);
    const Partition expected = silent_components(graph, team.budget());
    const Buffer<cluster::Address> mine = silent_components(team, dealt(team, graph));
    const cluster::Mail<cluster::Address> all = team.all_gather(std::vector(mine.begin(), mine.end()));
    std::set<StateId> roots;
    for (std::uint32_t state = 0; state < states; ++state) {
      const StateId root = state_at(team, all[state % team.size()][state / team.size()]);
      EXPECT_EQ(expected[root], expected[id_at<StateId>(state)]) << seed;
      roots.insert(root);
    }
    EXPECT_EQ(roots.size(), expected.block_count) << seed;
  });
}

TEST(SpreadCycles, AChainOfThemTakesFarFewerRoundsThanItHasStates) {
  constexpr std::uint32_t kStates = 40'000;
  Triples triples;
  for (std::uint32_t i = 1; i < kStates; ++i) triples.push_back({i - 1, 0, i});
  for (std::uint32_t i = 1; i < kStates; i += 2) triples.push_back({i, 0, i - 1});
  const Graph chain = graph_of(kStates, triples);
  const std::uint64_t rounds = together(2, 1, [&](cluster::Team& team) {
    const cluster::Slice slice = reachable_part(team, dealt(team, chain));
    EXPECT_EQ(contracted(team, slice, {slice.initial()}).slice.state_count(), kStates / 2 + 1);
  });
  EXPECT_LT(rounds, kStates / 8);
}

TEST(SpreadRefinement, ALongSilentCycleWithManyExitsTakesFarLessThanQuadraticTraffic) {
  constexpr std::uint32_t kExits = 4000;
  Triples triples;
  for (std::uint32_t i = 0; i < kExits; ++i)
    triples.insert(triples.end(), {{i, 0, (i + 1) % kExits}, {i, 2 + i, kExits}});
  const Graph ring = graph_of(kExits + 1, triples);
  together(2, 1, [&](cluster::Team& team) {
    EXPECT_EQ(minimise(team, reachable_part(team, dealt(team, ring)), Abstraction::kBranching).slice.state_count(), 2);
    EXPECT_LT(team.traffic().at("test").bytes, 1000 * kExits);
  });
}

/// Where `hops` lead from `start`, or `kNo` if they are no path.
StateId end_of(const cluster::Team& team, const Graph& graph, StateId start, std::span<const cluster::Hop> hops) {
  for (const cluster::Hop& hop : hops) {
    const StateId next = state_at(team, hop.target);
    if (std::ranges::count(graph.row(start), Edge{hop.label, next}) == 0) return kNo<StateId>;
    start = next;
  }
  return start;
}

TEST(SpreadPaths, AreShortestAndFindWhatOneProcessDoes) {
  for_each_seed(20, [](cluster::Team& team, std::uint32_t seed) {
    const Graph graph = random_system(40, seed);
    const cluster::Slice slice = dealt(team, graph);
    const auto goal = id_at<StateId>(seed % graph.state_count());
    const auto is_goal = [&](StateId state) { return state == goal; };
    const cluster::Address address = address_of(team, index(goal));
    const std::vector<StateId> goals(address.rank == team.rank() ? 1 : 0, address.state);

    const cluster::Path path = path_to(team, slice, goals, [](LabelId) { return true; });
    EXPECT_EQ(end_of(team, graph, kInitial, path.hops), goal) << seed;
    EXPECT_EQ(path.hops.size(), shortest_path(graph, kInitial, is_goal, team.budget()).value().size()) << seed;

    const Buffer<std::uint8_t> reaches = can_reach(team, slice, goals);
    for (std::size_t i = 0; i < slice.own_count(); ++i) {
      const StateId state = state_at(team, {team.rank(), id_at<StateId>(i)});
      EXPECT_EQ(reaches[i] != 0, shortest_path(graph, state, is_goal, team.budget()).has_value()) << seed;
    }

    const std::vector<bool> is_on_cycle = on_silent_cycles(graph, team.budget());
    const std::optional<cluster::Address> knot = on_a_cycle(team, slice, [](LabelId label) { return label == kTau; });
    EXPECT_TRUE(knot ? is_on_cycle[index(state_at(team, *knot))] : std::ranges::count(is_on_cycle, true) == 0) << seed;
  });
}

TEST(SpreadPaths, APathOfAQuotientIsLiftedToOneWithItsVisibleLabels) {
  for_each_seed(20, [](cluster::Team& team, std::uint32_t seed) {
    const Graph graph = random_system(40, seed);
    const cluster::Slice slice = dealt(team, graph);
    const Abstraction abstraction = kSpreadAbstractions[seed % 2];
    cluster::Minimum least = minimise(team, slice, abstraction);
    // The furthest that a search gets in the quotient.
    const cluster::Path route = find_path(team, least.slice, least.slice.initial(), 1,
                                          [](std::uint32_t, StateId, Edge) { return cluster::Turn::kFollow; });
    cluster::Lifting lifting(team, slice, least.images, {}, abstraction);
    lifting.follow(route.hops);
    lifting.come_to_rest();
    const std::vector<cluster::Hop>& hops = lifting.hops();
    EXPECT_NE(end_of(team, graph, kInitial, hops), kNo<StateId>) << seed;
    const auto word_of = [](std::span<const cluster::Hop> path) {
      std::vector<LabelId> word;
      for (const cluster::Hop& hop : path) word.insert(word.end(), hop.label == kTau ? 0 : 1, hop.label);
      return word;
    };
    EXPECT_EQ(word_of(hops), word_of(route.hops)) << seed;
    if (hops.empty() || hops.back().target.rank != team.rank()) return;
    EXPECT_EQ(least.images[index(hops.back().target.state)], route.hops.back().target) << seed;
  });
}

TEST(SpreadPaths, ASilentCycleOfAQuotientIsLiftedToOneThatCloses) {
  std::atomic<int> cycles = 0;
  for_each_seed(12, [&](cluster::Team& team, std::uint32_t seed) {
    const Graph graph = random_system(40, seed);
    const cluster::Slice slice = dealt(team, graph);
    const Abstraction abstraction = seed % 3 == 0 ? Abstraction::kStrong : Abstraction::kDivbranching;
    cluster::Minimum least = minimise(team, slice, abstraction);
    const auto is_silent = [](LabelId label) { return label == kTau; };
    const std::optional<cluster::Address> knot = on_a_cycle(team, least.slice, is_silent);
    if (!knot) return;
    const std::vector<StateId> goals(knot->rank == team.rank() ? 1 : 0, knot->state);
    cluster::Lifting lifting(team, slice, least.images, {}, abstraction);
    lifting.follow(path_to(team, least.slice, goals, [](LabelId) { return true; }).hops);
    const auto stays_silent = [&](StateId, Edge edge) { return is_silent(edge.label); };
    const std::size_t stem = lifting.go_round(path_into(team, least.slice, *knot, goals, stays_silent).hops);
    const std::span<const cluster::Hop> loop = std::span(lifting.hops()).subspan(stem);
    const StateId start = end_of(team, graph, kInitial, std::span(lifting.hops()).first(stem));
    EXPECT_TRUE(start != kNo<StateId> && !loop.empty() && end_of(team, graph, start, loop) == start) << seed;
    EXPECT_TRUE(std::ranges::all_of(loop, is_silent, &cluster::Hop::label)) << seed;
    ++cycles;
  });
  EXPECT_GT(cycles, 0);
}

}  // namespace
}  // namespace causeq::test
