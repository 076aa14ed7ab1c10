#include "causeq/space/views.hpp"

#include <gmock/gmock.h>

#include "support/graphs.hpp"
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

/// Each call gets a budget that ends with it.
TEST(Side, BuildsStepsAndHistoriesInPiecesAsItDoesAtOnce) {
  const std::string term = "a . b . c . d || b . c . a || c . d . a || d . tau . b";
  Pair pair(kModel, term, term);
  Side& in_pieces = pair.side(Hand::kLeft);
  Side& at_once = pair.side(Hand::kRight);
  const View view{Tau::kSilent};
  Budget budget;
  const auto calls_of = [](FunctionRef<bool(Budget&)> grow) {
    int calls = 1;
    while (!grow(*std::make_unique<Budget>())) ++calls;
    return calls;
  };
  EXPECT_EQ(in_pieces.explored({.causes = true}).size.states, 0U);
  EXPECT_FALSE(in_pieces.grow_steps(view, 10, budget));
  EXPECT_FALSE(in_pieces.explored({.causes = true}).finished);
  EXPECT_TRUE(in_pieces.grow({.causes = true}, {}, budget));

  EXPECT_GT(calls_of([&](Budget& own) { return in_pieces.grow_steps(view, 10, own); }), 1);
  EXPECT_EQ(triples_of(in_pieces.steps(view, budget).graph), triples_of(at_once.steps(view, budget).graph));

  const Colours colours(in_pieces.system().labels().size());
  Budget tiny({.max_states = 2});
  EXPECT_THROW(in_pieces.grow_history(view, colours, UINT64_MAX, tiny), LimitReached);
  EXPECT_GT(calls_of([&](Budget& own) { return in_pieces.grow_history(view, colours, 10, own); }), 1);
  EXPECT_EQ(triples_of(in_pieces.history(view, colours, budget).graph),
            triples_of(at_once.history(view, colours, budget).graph));
}

TEST(Side, LetsASearchGoOnAfterItHasForgotten) {
  Pair pair(kModel, "a . a . a . a . a . a . b", "a");
  Side& side = pair.side(Hand::kLeft);
  const Property never{.kind = Property::Kind::kNever, .text = "never({b})", .events = {{"b"}}};
  Budget budget;
  const std::unique_ptr<PropertySearch> search = side.search(never, {}, budget);
  EXPECT_FALSE(search->go_on({.states = 1}, budget).is_settled());
  side.forget();
  EXPECT_TRUE(search->go_on({}, budget).violation.has_value());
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
