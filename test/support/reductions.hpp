// A reduced graph against the whole one.
#pragma once

#include <gtest/gtest.h>

#include "causeq/graph/operations.hpp"
#include "causeq/refine/refine.hpp"
#include "support/explored.hpp"

namespace causeq::test {

/// Explores the system of `whole`, which is complete, with `options`. The result must be equivalent and pass the proof
/// checker, and its last state and one more must have runs that can be replayed. Returns its number of states.
inline std::size_t expect_equivalent(Explored& whole, ExploreOptions options) {
  StateSpace space(whole.system, options, whole.budget);
  space.finish(whole.budget);
  const Abstraction kept = options.reduce ? Abstraction::kRootedDivbranching : Abstraction::kStrong;
  EXPECT_TRUE(compare_graphs(whole.graph(), space.graph(), {}, kept, whole.budget).equivalent)
      << "with confluence_test " << static_cast<int>(options.confluence_test);
  certify::Meter meter(whole.budget);
  EXPECT_NO_THROW(space.check_reduction(Relation{}, meter));
  for (const std::size_t goal : {space.state_count() - 1, space.state_count() / 2}) {
    const auto is_goal = [&](StateId state) { return index(state) == goal; };
    const std::vector<Edge> path = shortest_path(space.graph(), kInitial, is_goal, whole.budget).value();
    EXPECT_NO_THROW(static_cast<void>(space.replay(path, whole.budget)));
  }
  return space.state_count();
}

/// The same for both confluence tests, and without reduction in a fitted layout. Returns the states of the static test.
inline std::size_t expect_equivalent_in_every_way(Explored& whole) {
  EXPECT_EQ(expect_equivalent(whole, {.confluence_test = ConfluenceTest::kStatic}), whole.graph().state_count());
  expect_equivalent(whole, {.reduce = true, .confluence_test = ConfluenceTest::kDynamic});
  return expect_equivalent(whole, {.reduce = true, .confluence_test = ConfluenceTest::kStatic});
}

}  // namespace causeq::test
