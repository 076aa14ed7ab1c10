// Colour refinement against its definition, and the edits that `same-structure` must see through.
#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <random>

#include "causeq/base/hash.hpp"
#include "structure/colour_refinement.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

using Successors = std::vector<std::vector<std::size_t>>;

template <class ColourOf>
std::vector<std::size_t> colours_after(const std::vector<std::size_t>& successors, const ColourOf& colour_of) {
  std::vector<std::size_t> colours(successors.size());
  std::ranges::transform(successors, colours.begin(), colour_of);
  std::ranges::sort(colours);
  return colours;
}

/// All nodes are split by the colours of their successors, as often as there are nodes.
std::vector<std::size_t> naive_colours(const Successors& graph) {
  std::vector<std::size_t> colours(graph.size());
  for (std::size_t round = 0; round < graph.size(); ++round) {
    std::map<std::pair<std::size_t, std::vector<std::size_t>>, std::size_t> numbers;
    const std::vector<std::size_t> before = colours;
    for (std::size_t node = 0; node < graph.size(); ++node) {
      const auto after = colours_after(graph[node], [&](std::size_t next) { return before[next]; });
      colours[node] = numbers.try_emplace({before[node], after}, numbers.size()).first->second;
    }
  }
  return colours;
}

TEST(ColourRefinement, GivesTheCoarsestStableColours) {
  using Node = ColourRefinement::Node;
  for (std::uint32_t seed = 0; seed < seed_count(500); ++seed) {
    std::mt19937 random(seed);
    Successors graph(2 + random() % 30);
    for (std::size_t edges = random() % (2 * graph.size()); edges-- > 0;)
      graph[random() % graph.size()].push_back(random() % graph.size());
    Budget budget;
    ColourRefinement fast({graph.size() / 2, graph.size() - graph.size() / 2}, budget);
    const auto colour_of = [&](std::size_t node) -> std::size_t { return index(fast[id_at<Node>(node)]); };
    const auto touch_predecessors = [&](Node changed, ColourRefinement::Colour) {
      for (std::size_t node = 0; node < graph.size(); ++node) {
        if (std::ranges::count(graph[node], index(changed)) != 0) fast.touch(id_at<Node>(node));
      }
    };
    while (!fast.is_stable())
      fast.refine([&](Node node) { return SequenceHash{}(colours_after(graph[index(node)], colour_of)); },
                  touch_predecessors);
    const std::vector<std::size_t> naive = naive_colours(graph);
    for (std::size_t one = 0; one < graph.size(); ++one) {
      for (std::size_t two = 0; two < one; ++two)
        ASSERT_EQ(colour_of(one) == colour_of(two), naive[one] == naive[two]) << seed;
    }
  }
}

Decision by_structure(Pair& pair, std::string_view name) {
  return pair.decide(relation(name), {.method = Method::kSameStructure});
}

/// With a transition twice, a silent one after another, and all in a new order.
PetriNet disguised(PetriNet net, std::mt19937& random) {
  net.transitions.push_back(PetriNet::Transition(net.transitions[random() % net.transitions.size()]));
  const auto between = static_cast<std::uint32_t>(net.places.size());
  net.places.push_back({"between"});
  PetriNet::Transition delay{.silent = true, .inputs = {{between, 1}}};
  delay.outputs = std::exchange(net.transitions[random() % net.transitions.size()].outputs, delay.inputs);
  net.transitions.push_back(delay);

  std::vector<std::uint32_t> numbers(net.places.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::shuffle(numbers, random);
  const std::vector<PetriNet::Place> places = net.places;
  for (std::size_t i = 0; i < places.size(); ++i) net.places[numbers[i]] = places[i];
  for (PetriNet::Transition& transition : net.transitions) {
    for (std::vector<PetriNet::Arc>* arcs : {&transition.inputs, &transition.outputs}) {
      for (PetriNet::Arc& arc : *arcs) arc.place = numbers[arc.place];
      std::ranges::sort(*arcs, {}, &PetriNet::Arc::place);
    }
  }
  std::ranges::shuffle(net.transitions, random);
  return net;
}

TEST(SameStructure, SeesThroughADisguiseOfANet) {
  const std::uint32_t seeds = std::max(200U, seed_count(1000));
  std::uint32_t proved = 0;
  for (std::uint32_t seed = 0; seed < seeds; ++seed) {
    std::mt19937 random(seed);
    const PetriNet net = random_nets(seed).left;
    Pair pair(Both<PetriNet>{net, disguised(net, random)});
    proved += by_structure(pair, "rooted-divbranching-hp").certificate ? 1 : 0;
  }
  // A silent transition on a silent cycle stays.
  EXPECT_GT(proved, seeds / 100 * 98);
}

TEST(SameStructure, SeesThroughRewritingsOfAModel) {
  const std::string model = R"(
    act a, b, c, s, r, k, out(0..2); comm s | r -> k; message M, N; mailbox Box, Other;
    var x: 0..2 = 0; var y: Bool = false; var v: Bool = false; var u: 1..3 = 1;
    proc Retry = tau . Retry + tau;
    proc Once = a . Box ! M . Once;
    proc Twice = a . Other ! N . a . tau . Other ! N . Twice;
    actor Child(i: 0..1) = self ? M . block({s, r}, s . a || r . b);
    actor Kid(i: 0..1) = self ? N . block({s, r}, r . b || s . tau . a);)";
  for (const auto& [left, right] : std::vector<std::pair<std::string, std::string>>{
           {"Once || Box ? M . b", "Other ? N . b || Twice"},
           {"a . (Box ! M || Box ! N) . b || Box ? M . Box ? N . c",
            "a . Box ! N . Box ! M . b || Box ? M . Box ? N . c"},
           {"c . (a || b || c) . a + b", "b + c . (c || a . tau || b) . a + b"},
           {"a{x := (x + 1) % 3} || [x == 1 && !y] . b{y := true}",
            "[!(v || u != 2)] . b{v := !v} || a{u := u % 3 + 1}"},
           {"a . (tau . (b + c) + b) || c . Retry . a", "a . (b + c) || c . a"},
           {"a{x := x + 1} . out(x)", "a{x := 1 + x} . tau . out(x)"},
           {"a . create(Child(0)) . Child(0) ! M", "a . create(Kid(1)) . Kid(1) ! N"}}) {
    Pair pair(model, "hide({M, N}, " + left + ")", "hide({M, N}, " + right + ")");
    const Decision decision = by_structure(pair, "rbhp");
    EXPECT_TRUE(decision.certificate) << left << ": " << reason(decision);
  }
}

TEST(SameStructure, TakesALockThatIsAProcessForOneThatIsAMessage) {
  const std::string model = R"(
    act use(0..1), take, lend, taken, drop, back, dropped; comm take | lend -> taken, drop | back -> dropped;
    message Key; mailbox Hook;
    proc Lock = lend . back . Lock;
    proc ByHand(i: 0..1) = take . use(i) . drop . ByHand(i);
    proc ByMail(i: 0..1) = Hook ? Key . use(i) . Hook ! Key . ByMail(i);)";
  Pair pair(model, "show({use}, block({take, lend, drop, back}, Lock || ByHand(0) || ByHand(1)))",
            "show({use}, Hook ! Key || ByMail(0) || ByMail(1))");
  const Decision decision = by_structure(pair, "bhp");
  EXPECT_TRUE(decision.certificate) << reason(decision);
}

TEST(UsedStructure, LeavesOutWhatNeverHappens) {
  const std::string model = R"(
    act a, b, out(0..1000000); message Tick; mailbox Box; var x: 0..1000000 = 0; var y: 5..2000000 = 5;
    proc Count(n: 0..1000000) = Box ? Tick . out(n) . Count(n + 1);)";
  for (const auto& [left, right] : std::vector<std::pair<std::string, std::string>>{
           {"hide({Tick}, Box ! Tick || Count(0))", "hide({Tick}, Box ? Tick . out(0) . Box ? Tick . a || Box ! Tick)"},
           {"a{x := x + 1} || [x == 1] . b", "a{y := y + 2} || ([y == 7] . b + [y == 9] . a)"}}) {
    Pair pair(model, left, right);
    const Decision decision = pair.decide(relation("hp"), {.method = Method::kUsedStructure});
    EXPECT_TRUE(decision.certificate) << left << ": " << reason(decision);
  }
}

TEST(SameStructure, NeedsARunWithoutFaults) {
  Pair pair("act a; var x: 0..2 = 0; proc Up = a{x := x + 1} . Up;", "Up", "Up + Up");
  EXPECT_NE(reason(by_structure(pair, "hp")).find("the structure is the same, but"), std::string::npos);
}

}  // namespace
}  // namespace causeq::test
