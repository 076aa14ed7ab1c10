// The twin of the state equation is the search of all states.
#include <gtest/gtest.h>

#include "causeq/certify/refutation.hpp"
#include "equation/dead_markings.hpp"
#include "support/chance.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

/// Each transition keeps the number of tokens, so the states are few.
PetriNet random_conservative_net(Chance& chance) {
  PetriNet net;
  net.places.resize(3 + chance.below(6));
  for (PetriNet::Place& place : net.places)
    place.tokens = static_cast<std::uint32_t>(chance.below(2) * (1 + chance.below(3)));
  const auto arcs_of = [&](std::size_t tokens) {
    std::map<std::uint32_t, std::uint32_t> weights;
    while (tokens-- > 0) ++weights[static_cast<std::uint32_t>(chance.below(net.places.size()))];
    std::vector<PetriNet::Arc> arcs;
    arcs.reserve(weights.size());
    for (const auto& [place, weight] : weights) arcs.push_back({place, weight});
    return arcs;
  };
  for (std::size_t left = net.places.size() + chance.below(8); left > 0; --left) {
    const std::size_t tokens = 1 + chance.below(3);
    net.transitions.push_back({"t", false, arcs_of(tokens), arcs_of(tokens)});
  }
  return net;
}

Verdict deadlock_freedom(const PetriNet& net, Method method) {
  Budget budget;
  System system(net, {}, budget);
  Side side(system);
  const DecideOptions options{.reduction = method != Method::kExact, .witness = false, .method = method};
  return unrejected(decide(Question::kProperty, {&side, &side}, Property{}, options, budget)).verdict;
}

TEST(StateEquation, ProvesOnlyWhatTheSearchDoes) {
  std::size_t free = 0;
  std::size_t proved = 0;
  for (std::uint32_t seed = 0; seed < seed_count(4000) && !HasFailure(); ++seed) {
    Chance chance(seed);
    const PetriNet net = random_conservative_net(chance);
    const bool is_free = deadlock_freedom(net, Method::kExact) == Verdict::kHolds;
    const Verdict verdict = deadlock_freedom(net, Method::kStateEquation);
    EXPECT_TRUE(verdict == Verdict::kUndecided || (is_free && verdict == Verdict::kHolds)) << seed;
    free += is_free ? 1 : 0;
    proved += verdict == Verdict::kHolds ? 1 : 0;
  }
  EXPECT_GT(proved, free / 2);
  EXPECT_GT(free, seed_count(4000) / 10);
}

TEST(StateEquation, NeedsNoStates) {
  PetriNet ring;
  constexpr std::uint32_t kStations = 50;
  for (std::uint32_t i = 0; i < kStations; ++i) {
    ring.places.insert(ring.places.end(), {{"full", i % 2 * 1000}, {"free", 1000}});
    const std::uint32_t next = (i + 1) % kStations;
    ring.transitions.push_back({"pass", false, {{2 * i, 3}, {2 * next + 1, 3}}, {{2 * i + 1, 3}, {2 * next, 3}}});
  }
  EXPECT_EQ(deadlock_freedom(ring, Method::kStateEquation), Verdict::kHolds);
}

/// A refutation for one net is shown for the same net with a token less, or with an arc changed.
TEST(StateEquation, AcceptsNoRefutationOfANetThatDeadlocks) {
  std::size_t rejected = 0;
  for (std::uint32_t seed = 0; seed < seed_count(4000) && !HasFailure(); ++seed) {
    Chance chance(seed);
    PetriNet net = random_conservative_net(chance);
    Budget budget;
    certify::Meter meter(budget);
    System original(net, {}, budget);
    const reduction::Dependencies tables(original.net(), budget);
    const std::optional<certify::Refutation> refutation = refute_dead_markings(tables, meter).finish();
    if (!refutation) continue;

    PetriNet::Transition& transition = net.transitions[chance.below(net.transitions.size())];
    switch (chance.below(3)) {
      case 0: net.places[chance.below(net.places.size())].tokens /= 2; break;
      case 1: transition.outputs.pop_back(); break;
      default: ++transition.inputs.back().weight;
    }
    if (deadlock_freedom(net, Method::kExact) == Verdict::kHolds) continue;
    System changed(net, {}, budget);
    const certify::Claim claim{Question::kProperty, {&changed, &changed}, Property{}};
    EXPECT_THROW(static_cast<void>(by_state_equation(claim, *refutation, meter)), certify::Rejected) << seed;
    ++rejected;
  }
  EXPECT_GT(rejected, seed_count(4000) / 100);
}

}  // namespace
}  // namespace causeq::test
