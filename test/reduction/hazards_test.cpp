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

std::optional<LabelledGraph> graph_unless_faulty(const WideModel& model, const std::string& term,
                                                 ExploreOptions options) {
  Explored explored(model.text, {.terms = {term}}, options);
  try {
    Budget budget;
    return LabelledGraph{reachable_part(explored.graph(), kInitial, budget), explored.system.labels()};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void expect_alike(const std::optional<LabelledGraph>& one, const std::optional<LabelledGraph>& other,
                  Abstraction abstraction) {
  EXPECT_EQ(one.has_value(), other.has_value()) << "only one has a fault";
  if (!one || !other) return;
  Budget budget;
  Labels all = one->labels;
  const std::vector<LabelId> labels = merge_labels(all, other->labels);
  EXPECT_TRUE(compare_graphs(one->graph, other->graph, labels, abstraction, budget).equivalent);
}

class ReductionOfHazards : public testing::TestWithParam<Hazard> {};

TEST_P(ReductionOfHazards, KeepsTheBehaviourAndTheFaults) {
  std::uint32_t reduced = 0;
  for (std::uint32_t seed = 0; seed < std::max(100U, seed_count(300)) && !HasFailure(); ++seed) {
    const WideModel model = random_hazard(GetParam(), seed);
    SCOPED_TRACE(model.text);
    const std::optional<LabelledGraph> whole = graph_unless_faulty(model, "Left", {});
    for (const ConfluenceTest confluence_test : {ConfluenceTest::kStatic, ConfluenceTest::kDynamic}) {
      const std::optional<LabelledGraph> small =
          graph_unless_faulty(model, "Left", {.reduce = true, .confluence_test = confluence_test});
      expect_alike(whole, small, Abstraction::kRootedDivbranching);
      reduced += small && whole && small->graph.state_count() < whole->graph.state_count() ? 1 : 0;
    }
  }
  EXPECT_GE(reduced, 10);
}

// A sequence that waits for what may end or go on is one thread, to which the rules apply as a whole.
TEST_P(ReductionOfHazards, StartsFromANetThatIsLikeTheUnsplitTerm) {
  for (std::uint32_t seed = 0; seed < std::max(50U, seed_count(300)) && !HasFailure(); ++seed) {
    const WideModel model = random_hazard(GetParam(), seed);
    SCOPED_TRACE(model.text);
    expect_alike(graph_unless_faulty(model, "Left", {}),
                 graph_unless_faulty(model, "(Left || (eps + eps)) . (eps + eps)", {}), Abstraction::kStrong);
  }
}

INSTANTIATE_TEST_SUITE_P(Random, ReductionOfHazards, testing::ValuesIn(kHazards), testing::PrintToStringParamName());

}  // namespace
}  // namespace causeq::test
