#include "causeq/net/unfolding.hpp"

#include <gmock/gmock.h>

#include <set>

#include "causeq/causal/event_structure.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

const std::string kModel = "act a, b, c, d; proc A = a . A;";

std::size_t count_configurations(System& system) {
  Budget budget;
  Unfolding unfolding(system);
  std::set<std::vector<EventId>> seen{{}};
  for (std::vector<Configuration> pending{unfolding.initial(budget)}; !pending.empty();) {
    const Configuration configuration = std::move(pending.back());
    pending.pop_back();
    for (Extension& extension : unfolding.extensions(configuration, budget)) {
      if (seen.insert(extension.target.events).second) pending.push_back(std::move(extension.target));
    }
  }
  return seen.size();
}

TEST(Unfolding, TellsEventsApartAndKnowsThemAgain) {
  for (const auto& [term, configurations] :
       {std::pair{"a || a", 4U}, {"(a || b) + ((a + c) || b)", 9U}, {"(a || b) . (c || d) + d", 8U}}) {
    Pair pair(kModel, term, "eps");
    EXPECT_EQ(count_configurations(pair.side(Hand::kLeft).system()), configurations) << term;
  }
}

TEST(Unfolding, TellsTheTokensOfAPlaceApart) {
  Budget budget;
  System system(PetriNet{{{"p", 4}}, {{"t", false, {{0, 2}}, {}}}}, {}, budget);
  std::set<std::vector<std::uint32_t>> pairs;
  for (const Event& event : system.events(system.initial(), budget))
    EXPECT_TRUE(pairs.insert(event.flow.depends_on).second);
  EXPECT_EQ(pairs.size(), 6U);
  EXPECT_EQ(count_configurations(system), 1U + 6U + 3U);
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
