#include "causeq/space/views.hpp"

#include <gmock/gmock.h>

#include "support/operands.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

using testing::UnorderedElementsAre;

const std::string kModel = "act a, b, c, d; proc A = a . A;";

std::vector<std::string> first_labels(const LabelledGraph& system) {
  std::vector<std::string> labels;
  for (const Edge edge : system.graph.row(kInitial)) labels.emplace_back(system.labels.text(edge.label));
  return labels;
}

TEST(StepGraph, HasAnEdgeForEachSetOfConcurrentEvents) {
  Pair pair(kModel, "(a . c || b || tau) + d", "A || A || A");
  Budget budget;
  EXPECT_THAT(first_labels(step_graph(pair.side(Hand::kLeft), budget)),
              UnorderedElementsAre("a", "b", "tau", "d", "a|b", "a|tau", "b|tau", "a|b|tau"));
  const LabelledGraph loops = step_graph(pair.side(Hand::kRight), budget);
  EXPECT_THAT(first_labels(loops), UnorderedElementsAre("a", "a|a", "a|a|a"));
  EXPECT_EQ(loops.graph.state_count(), 1U);
}

TEST(StepGraph, RefusesStepsWithoutBound) {
  Budget budget;
  System source(PetriNet{.transitions = {{.label = "a"}}}, {}, budget);
  Side side(source);
  EXPECT_THROW((void)step_graph(side, budget), LimitReached);
}

TEST(MinimalGraph, IsRelatedToItsSystemAndHasTheSizeOfAnyRelatedOne) {
  for (std::uint32_t seed = 0; seed < seed_count(150); ++seed) {
    const Terms terms = seed % 3 == 0 ? random_cyclic_terms(seed / 3) : random_finite_terms(seed);
    SCOPED_TRACE(terms.text());
    const auto pair = terms.pair();
    Budget budget;
    for (const Relation each : all_relations()) {
      if (each.base > Base::kStep) continue;
      SCOPED_TRACE(name(each));
      Stored left(minimal_graph(pair->side(Hand::kLeft), each, true, budget));
      ASSERT_EQ(decide(left.side, pair->side(Hand::kLeft), each, {}, budget).verdict, Verdict::kEquivalent);
      if (pair->verdict(each) == Verdict::kDifferent) continue;
      const LabelledGraph right = minimal_graph(pair->side(Hand::kRight), each, false, budget);
      ASSERT_EQ(left.system.stored_graph()->state_count(), right.graph.state_count());
    }
  }
}

TEST(MinimalGraph, IsRefusedAboveStep) {
  Pair pair(kModel, "a || b", "a");
  Budget budget;
  EXPECT_THROW((void)minimal_graph(pair.side(Hand::kLeft), relation("pomset"), true, budget), InputError);
}

}  // namespace
}  // namespace causeq::test
