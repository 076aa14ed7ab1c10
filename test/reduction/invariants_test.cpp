// The invariants that are found, against the markings that a net really reaches.
#include "causeq/reduction/invariants.hpp"

#include <gtest/gtest.h>

#include <set>

#include "support/random_systems.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

using TokenCounts = IdVector<net::PlaceId, std::uint32_t>;

reduction::Incidence incidence_of(const PetriNet& net) {
  reduction::Incidence incidence;
  for (const PetriNet::Place& place : net.places) incidence.tokens.push_back(place.tokens);
  for (const PetriNet::Transition& transition : net.transitions) {
    auto& [takes, puts] = incidence.transitions.emplace_back();
    for (const PetriNet::Arc arc : transition.inputs) takes.push_back({id_at<net::PlaceId>(arc.place), arc.weight});
    for (const PetriNet::Arc arc : transition.outputs) puts.push_back({id_at<net::PlaceId>(arc.place), arc.weight});
  }
  return incidence;
}

/// The first few hundred.
std::vector<TokenCounts> markings_of(const reduction::Incidence& net) {
  std::vector<TokenCounts> markings{net.tokens};
  std::set<TokenCounts> seen{net.tokens};
  for (std::size_t i = 0; i < markings.size() && i < 200; ++i) {
    for (const auto& [takes, puts] : net.transitions) {
      TokenCounts next = markings[i];
      if (std::ranges::any_of(takes, [&](net::Arc arc) { return next[arc.place] < arc.weight; })) continue;
      for (const net::Arc arc : takes) next[arc.place] -= arc.weight;
      for (const net::Arc arc : puts) next[arc.place] += arc.weight;
      if (seen.insert(next).second) markings.push_back(next);
    }
  }
  return markings;
}

TEST(Invariants, HoldInEveryMarking) {
  const std::uint32_t seeds = std::max(200U, seed_count(1000));
  std::uint32_t bounds = 0;
  std::uint32_t shadows = 0;
  for (std::uint32_t seed = 0; seed < seeds; ++seed) {
    const reduction::Incidence net = incidence_of(random_nets(seed).right);
    const std::vector<TokenCounts> markings = markings_of(net);
    Budget budget;
    reduction::InvariantFinder finder(net, budget);
    for (std::size_t i = 0; i < net.tokens.size(); ++i) {
      const auto place = id_at<net::PlaceId>(i);
      const auto bound = finder.bound(place, [](net::PlaceId) { return true; });
      const auto shadow = finder.shadow(place, [](net::PlaceId) { return true; });
      bounds += bound.empty() ? 0 : 1;
      shadows += shadow.empty() ? 0 : 1;
      ASSERT_EQ(std::ranges::count(bound, place), bound.empty() ? 0 : 1) << seed;
      ASSERT_EQ(std::ranges::count(shadow, place), 0) << seed;
      for (const TokenCounts& marking : markings) {
        const auto tokens_on = [&](const std::vector<net::PlaceId>& places) {
          std::uint32_t sum = 0;
          for (const net::PlaceId each : places) sum += marking[each];
          return sum;
        };
        ASSERT_LE(tokens_on(bound), 1) << seed;
        ASSERT_LE(tokens_on(shadow), marking[place]) << seed;
      }
    }
  }
  EXPECT_GT(bounds, 2 * seeds);
  EXPECT_GT(shadows, seeds / 10);
}

}  // namespace
}  // namespace causeq::test
