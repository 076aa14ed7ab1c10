#include "causeq/decide/views.hpp"

#include <gmock/gmock.h>

#include <set>

#include "decide/operands.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

using testing::ElementsAre;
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

/// Each event as its action, its causes after `<`, and its conflicts after `#`, all by action.
std::vector<std::string> events_of(const std::string& term, std::uint32_t depth, bool complete) {
  Pair pair(kModel, term, "eps");
  Budget budget;
  const EventStructure structure = event_structure(pair.side(Hand::kLeft).system(), depth, budget);
  EXPECT_EQ(structure.complete, complete);
  std::vector<std::multiset<std::string>> links(structure.events.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    const EventStructure::Node& node = structure.events[i];
    for (const std::uint32_t cause : node.causes) links[i].insert("<" + structure.events[cause].event.action);
    for (const std::uint32_t rival : node.conflicts) {
      links[i].insert("#" + structure.events[rival].event.action);
      links[rival].insert("#" + node.event.action);
    }
  }
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < links.size(); ++i) {
    lines.push_back(structure.events[i].event.action);
    for (const std::string& link : links[i]) lines.back() += link;
  }
  return lines;
}

TEST(EventStructure, HasOnlyDirectCausesAndConflicts) {
  EXPECT_THAT(events_of("(a . b || c) . d", 9, true), UnorderedElementsAre("a", "b<a", "c", "d<b<c"));
  EXPECT_THAT(events_of("(a . d || b) + c", 9, true), UnorderedElementsAre("a#c", "b#c", "c#a#b", "d<a"));
  EXPECT_THAT(events_of("(a + b) . c", 9, true), UnorderedElementsAre("a#b", "b#a", "c<a", "c<b"));
}

TEST(EventStructure, StopsAtItsDepth) {
  EXPECT_THAT(events_of("A", 3, false), ElementsAre("a", "a<a", "a<a"));
  EXPECT_THAT(events_of("A || b", 1, false), UnorderedElementsAre("a", "b"));
}

}  // namespace
}  // namespace causeq::test
