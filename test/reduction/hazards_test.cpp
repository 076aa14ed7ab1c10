// Reduced graphs against whole ones, each from a net of its own. A net that has been explored has all its copies of
// regions, so a reduction of that never meets a place that is newer than its tables.
#include "support/hazards.hpp"

#include <gtest/gtest.h>

#include "causeq/graph/operations.hpp"
#include "causeq/refine/refine.hpp"
#include "support/explored.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// Nothing if the system has a fault.
std::optional<LabelledGraph> graph_of_left(const WideModel& model, ExploreOptions options) {
  Explored explored(model.text, {.terms = {"Left"}}, options);
  try {
    Budget budget;
    return LabelledGraph{reachable_part(explored.graph(), kInitial, budget), explored.system.labels()};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

class ReductionOfHazards : public testing::TestWithParam<Hazard> {};

TEST_P(ReductionOfHazards, KeepsTheBehaviourAndTheFaults) {
  std::uint32_t reduced = 0;
  for (std::uint32_t seed = 0; seed < std::max(100U, seed_count(300)) && !HasFailure(); ++seed) {
    const WideModel model = random_hazard(GetParam(), seed);
    SCOPED_TRACE(model.text);
    std::optional<LabelledGraph> whole = graph_of_left(model, {});
    for (const Diligence diligence : {Diligence::kQuick, Diligence::kThorough}) {
      const std::optional<LabelledGraph> small = graph_of_left(model, {.reduce = true, .diligence = diligence});
      EXPECT_EQ(small.has_value(), whole.has_value());
      if (!small || !whole) continue;
      Budget budget;
      const std::vector<LabelId> labels = merge_labels(whole->labels, small->labels);
      EXPECT_TRUE(
          compare_graphs(whole->graph, small->graph, labels, Abstraction::kRootedDivbranching, budget).equivalent);
      reduced += small->graph.state_count() < whole->graph.state_count() ? 1 : 0;
    }
  }
  EXPECT_GE(reduced, 10);
}

INSTANTIATE_TEST_SUITE_P(Random, ReductionOfHazards, testing::ValuesIn(kHazards), testing::PrintToStringParamName());

}  // namespace
}  // namespace causeq::test
