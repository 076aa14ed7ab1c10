#include "causeq/base/digraph.hpp"

#include <gtest/gtest.h>

namespace causeq {
namespace {

TEST(Digraph, FinishesSuccessorsFirstAndFollowsArcsInTheirOrder) {
  Digraph::Nodes finished;
  std::vector<Digraph::Nodes> cycles;
  depth_first(
      {5, {{3, 2}, {0, 3}, {2, 3}, {0, 1}, {4, 4}, {1, 2}}}, [&](Digraph::Node node) { finished.push_back(node); },
      [&](const Digraph::Nodes& cycle) { cycles.push_back(cycle); }, nullptr);
  EXPECT_EQ(finished, (Digraph::Nodes{2, 3, 1, 0, 4}));
  EXPECT_EQ(cycles, (std::vector<Digraph::Nodes>{{3, 2}, {4}}));
}

TEST(Digraph, APathMayBeLongerThanTheStackIsDeep) {
  Digraph chain{300'000};
  for (Digraph::Node node = 1; node < chain.node_count; ++node) chain.arcs.emplace_back(node - 1, node);
  std::vector<bool> expected(chain.node_count, true);
  expected[0] = false;
  EXPECT_TRUE(reachable_from(chain, {7, 1}, nullptr) == expected);
}

}  // namespace
}  // namespace causeq
