// Nets with special arcs, capacities and final markings, against a token game that is written from the definition.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <bit>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include "causeq/graph/operations.hpp"
#include "causeq/refine/refine.hpp"
#include "support/graphs.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

using Counts = std::vector<std::uint32_t>;

std::optional<Counts> naive_firing(const PetriNet& net, const PetriNet::Transition& transition, Counts counts) {
  const auto is_there = [&](PetriNet::Arc arc) { return counts[arc.place] >= arc.weight; };
  if (!std::ranges::all_of(transition.inputs, is_there) || !std::ranges::all_of(transition.reads, is_there) ||
      std::ranges::any_of(transition.inhibitors, is_there)) {
    return std::nullopt;
  }
  for (const PetriNet::Arc arc : transition.inputs) counts[arc.place] -= arc.weight;
  for (const PetriNet::Arc arc : transition.resets) counts[arc.place] = 0;
  for (const PetriNet::Arc arc : transition.outputs) counts[arc.place] += arc.weight;
  for (std::size_t place = 0; place < counts.size(); ++place) {
    if (counts[place] > net.places[place].capacity.value_or(UINT32_MAX)) return std::nullopt;
  }
  return counts;
}

Counts initial_counts(const PetriNet& net) {
  Counts counts;
  for (const PetriNet::Place& place : net.places) counts.push_back(place.tokens);
  return counts;
}

/// Nothing if there are more than `most` states. The one after termination has no places.
std::optional<LabelledGraph> naive_graph(const PetriNet& net, std::size_t most = 400) {
  std::vector<Counts> states{initial_counts(net)};
  std::map<Counts, std::uint32_t> numbers{{states.front(), 0}};
  Labels labels;
  Triples triples;
  for (std::uint32_t source = 0; source < states.size() && states.size() <= most; ++source) {
    const Counts counts = states[source];
    if (counts.empty()) continue;
    const auto add = [&](LabelId label, const Counts& target) {
      const auto [entry, added] = numbers.emplace(target, states.size());
      if (added) states.push_back(target);
      triples.push_back({source, index(label), entry->second});
    };
    for (const PetriNet::Transition& transition : net.transitions) {
      const std::optional<Counts> target = naive_firing(net, transition, counts);
      if (target) add(transition.silent ? kTau : labels.action(transition.label), *target);
    }
    for (const std::vector<PetriNet::Arc>& marking : net.final_markings) {
      Counts wanted(counts.size());
      for (const PetriNet::Arc arc : marking) wanted[arc.place] = arc.weight;
      if (counts == wanted) add(kTerminate, {});
    }
  }
  if (states.size() > most) return std::nullopt;
  return LabelledGraph{graph_of(states.size(), triples), labels};
}

bool related(const LabelledGraph& left, const Graph& right, const Labels& right_labels, Abstraction abstraction) {
  Budget budget;
  Labels labels = left.labels;
  return compare_graphs(left.graph, right, merge_labels(labels, right_labels), abstraction, budget).equivalent;
}

/// Makes the same changes to nets that are alike, since its choices go by the labels of the transitions.
class Extender {
 public:
  explicit Extender(std::uint32_t seed) : seed_(seed), places_(random_nets(seed).left.places.size()) {}

  [[nodiscard]] PetriNet with_contexts(PetriNet net) const {
    for (PetriNet::Transition& transition : net.transitions) {
      std::mt19937 random(seed_ * 1000 + std::hash<std::string>{}(transition.label) % 1000);
      for (auto* const arcs : {&transition.reads, &transition.inhibitors, &transition.resets}) {
        const PetriNet::Arc arc{below(random, places_), below(random, 4) == 0 ? 2U : 1U};
        if (below(random, 8) == 0) arcs->push_back(arc);
      }
      // Something that piles up, unless an arc or a capacity stops it.
      const PetriNet::Arc extra{below(random, places_), 1 + below(random, 2)};
      const bool is_new = std::ranges::count(transition.outputs, extra.place, &PetriNet::Arc::place) == 0;
      if (below(random, 8) == 0 && is_new) transition.outputs.push_back(extra);
      transition.silent = transition.silent || below(random, 4) == 0;
    }
    std::mt19937 random(seed_);
    for (PetriNet::Place& place : net.places) {
      if (below(random, 5) == 0) place.capacity = std::max(place.tokens, 1 + below(random, 3));
    }
    return net;
  }

  /// Both get the ends of two random runs of the left net.
  [[nodiscard]] Both<PetriNet> with_final_markings(Both<PetriNet> nets) const {
    std::mt19937 random(seed_);
    Counts counts = initial_counts(nets.left);
    for (int run = 0; run < 2; ++run) {
      for (std::uint32_t tries = below(random, 12); tries > 0; --tries) {
        const PetriNet::Transition& transition = nets.left.transitions[below(random, nets.left.transitions.size())];
        counts = naive_firing(nets.left, transition, counts).value_or(counts);
      }
      std::vector<PetriNet::Arc> marking;
      for (std::uint32_t place = 0; place < counts.size(); ++place) {
        if (counts[place] != 0) marking.push_back({place, counts[place]});
      }
      nets.left.final_markings.push_back(marking);
      if (run == 0 || below(random, 4) != 0) nets.right.final_markings.push_back(marking);
    }
    return nets;
  }

  /// Even seeds have contexts. The odd ones, and a third of the even, have final markings.
  [[nodiscard]] Both<PetriNet> nets() const {
    Both<PetriNet> nets = random_nets(seed_);
    if (seed_ % 2 == 0) nets = for_both([&](Hand hand) { return with_contexts(nets[hand]); });
    return seed_ % 6 == 0 || seed_ % 6 == 2 ? nets : with_final_markings(nets);
  }

 private:
  static std::uint32_t below(std::mt19937& random, std::size_t bound) { return random() % bound; }

  std::uint32_t seed_;
  std::size_t places_;
};

/// Adds `count` places that each lose their token, which doubles the states each time.
PetriNet widened(PetriNet net, std::uint32_t count) {
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto place = static_cast<std::uint32_t>(net.places.size());
    net.places.push_back({fmt::format("q{}", i), 1});
    net.transitions.push_back({.label = fmt::format("w{}", i), .inputs = {{place}}});
  }
  return net;
}

void expect_naive_graph(const PetriNet& net, const LabelledGraph& expected) {
  Budget budget;
  System system(net, {}, budget);
  StateSpace space(system, {}, budget);
  space.finish(budget);
  EXPECT_EQ(space.state_count(), expected.graph.state_count());
  EXPECT_EQ(space.graph().edge_count(), expected.graph.edge_count());
  EXPECT_TRUE(related(expected, space.graph(), space.labels(), Abstraction::kStrong));
}

TEST(PetriTwin, GraphsAreThoseOfTheDefinitionWithAndWithoutReduction) {
  std::size_t reduced_with_contexts = 0;
  for (std::uint32_t seed = 0; seed < seed_count(3000); ++seed) {
    SCOPED_TRACE(seed);
    const PetriNet net = Extender(seed).nets().left;
    const std::optional<LabelledGraph> expected = naive_graph(net);
    if (!expected) continue;
    expect_naive_graph(net, *expected);
    Budget budget;
    System system(net, {}, budget);
    StateSpace space(system, {.reduce = true}, budget);
    space.finish(budget);
    ASSERT_TRUE(related(*expected, space.graph(), space.labels(), Abstraction::kRootedDivbranching));
    StateSpace fitted(system, {.reduce = true, .confluence_test = ConfluenceTest::kStatic}, budget);
    fitted.finish(budget);
    ASSERT_TRUE(related(*expected, fitted.graph(), fitted.labels(), Abstraction::kStrong));
    reduced_with_contexts += space.reduced() && !system.has_causes() ? 1 : 0;
  }
  EXPECT_GT(reduced_with_contexts, seed_count(3000) / 100);
}

// Beyond a thousand states, a small net is compiled to masks.
TEST(PetriTwin, LargerGraphsAreToo) {
  std::size_t compared = 0;
  for (std::uint32_t seed = 0; seed < seed_count(150); ++seed) {
    SCOPED_TRACE(seed);
    const PetriNet net = Extender(seed).nets().left;
    const std::optional<LabelledGraph> small = naive_graph(net, 40);
    if (!small || small->graph.state_count() < 4) continue;
    const PetriNet wide = widened(net, 13 - std::bit_width(small->graph.state_count()));
    expect_naive_graph(wide, naive_graph(wide, SIZE_MAX).value());
    ++compared;
  }
  EXPECT_GT(compared, seed_count(150) / 4);
}

// The simulator and the traces of witnesses fire events in place, and follow tokens.
TEST(PetriTwin, EventsAreThoseOfTheDefinition) {
  for (std::uint32_t seed = 0; seed < seed_count(600); seed += 2) {
    const PetriNet net = Extender(seed).nets().left;
    Budget budget;
    System system(net, {}, budget);
    State state = system.initial();
    Counts counts = initial_counts(net);
    for (std::uint32_t step = 0; step < 8; ++step) {
      std::set<Counts> expected;
      for (const PetriNet::Transition& transition : net.transitions) {
        if (const std::optional<Counts> target = naive_firing(net, transition, counts)) expected.insert(*target);
      }
      std::map<Counts, State> targets;
      for (const Event& event : system.events(state, budget)) {
        Counts target(counts.size());
        for (const auto& [place, tokens] : system.describe(event.target, budget).values) {
          target[std::stoul(place.substr(1))] = std::stoul(tokens);
        }
        ASSERT_TRUE(expected.contains(target)) << seed;
        ASSERT_EQ(event.flow.targets.size(), std::accumulate(target.begin(), target.end(), 0U)) << seed;
        targets.emplace(target, event.target);
      }
      ASSERT_EQ(targets.size(), expected.size()) << seed;
      if (targets.empty()) break;
      std::tie(counts, state) = *std::next(targets.begin(), (seed / 2 + step) % std::ssize(targets));
    }
  }
}

TEST(PetriTwin, VerdictsAreThoseOfTheNaiveGraphs) {
  std::map<Verdict, std::size_t> verdicts;
  for (std::uint32_t seed = 0; seed < seed_count(900); ++seed) {
    const Both<PetriNet> nets = Extender(seed).nets();
    const auto graphs = for_both([&](Hand hand) { return naive_graph(nets[hand]); });
    if (!graphs.left || !graphs.right) continue;
    const Abstraction abstraction = kAbstractions[seed / 6 % kAbstractions.size()];
    const bool holds = related(*graphs.left, graphs.right->graph, graphs.right->labels, abstraction);
    const Verdict expected = holds ? Verdict::kEquivalent : Verdict::kDifferent;
    for (const DecideOptions options : {DecideOptions{}, {.reduction = false}, {.shortcuts_first = true}}) {
      const Decision decision = Pair(nets).decide(Relation{abstraction, Base::kInterleaving}, options);
      ASSERT_EQ(decision.verdict, expected) << seed;
      ASSERT_EQ(decision.witness.has_value(), !holds) << seed;
    }
    ++verdicts[expected];
  }
  EXPECT_GT(std::min(verdicts[Verdict::kEquivalent], verdicts[Verdict::kDifferent]), seed_count(900) / 10);
}

TEST(PetriTwin, ShortcutsHeedFinalMarkingsUnderTheCausalRelations) {
  std::size_t by_one_order = 0;
  for (std::uint32_t seed = 1; seed < seed_count(900); seed += 2) {
    const Both<PetriNet> nets = Extender(seed).nets();
    if (!naive_graph(nets.left, 40) || !naive_graph(nets.right, 40)) continue;
    const Relation relation{kAbstractions[seed / 2 % kAbstractions.size()], seed % 5 < 2 ? Base::kStep : Base::kHp};
    const Decision fast = Pair(nets).decide(relation, {.shortcuts_first = true});
    ASSERT_EQ(fast.verdict, Pair(nets).verdict(relation, {.reduction = false, .method = Method::kExact})) << seed;
    by_one_order += fast.method == Method::kOneOrder ? 1 : 0;
  }
  EXPECT_GT(by_one_order, seed_count(900) / 100);
}

TEST(PetriTwin, OnlyInfiniteNetsAreSaidToGrow) {
  std::size_t found = 0;
  for (std::uint32_t seed = 0; seed < seed_count(2000); seed += 2) {
    const PetriNet net = Extender(seed).nets().left;
    Budget budget;
    System system(net, {}, budget);
    StateSpace space(system, {.reduce = seed % 4 == 0}, budget);
    if (space.grow({.states = 6}, budget) || !space.growth()) continue;
    ASSERT_FALSE(naive_graph(net, 500)) << seed;
    found += system.has_causes() ? 0 : 1;
  }
  EXPECT_GT(found, seed_count(2000) / 100);
}

TEST(PetriTwin, WhatNeedsCausesIsRefused) {
  const PetriNet net{.places = {{"p", 1, 1}}, .transitions = {{.label = "a", .inputs = {{0}}}}, .file = "n.pnml"};
  Pair pair({net, net});
  for (const Relation relation : all_relations()) {
    try {
      EXPECT_EQ(pair.verdict(relation), Verdict::kEquivalent);
      EXPECT_EQ(relation.base, Base::kInterleaving);
    } catch (const InputError& error) {
      const std::string_view message = error.what();
      EXPECT_NE(relation.base, Base::kInterleaving);
      EXPECT_NE(message.find("the capacities of n.pnml"), std::string_view::npos);
      EXPECT_TRUE(message.ends_with(" " + name(Relation{relation.abstraction, Base::kInterleaving}))) << message;
    }
  }
}

}  // namespace
}  // namespace causeq::test
