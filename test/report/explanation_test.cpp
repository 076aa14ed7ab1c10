#include "causeq/report/explanation.hpp"

#include <gmock/gmock.h>

#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Witness witness_of(const std::string& left, const std::string& right, std::string_view name) {
  const std::string model = R"(
    act a, b, c, request, response, map(1..2), s, r, k; comm s | r -> k; var x: 0..1 = 0;
    message Payment12, Payment21, Order(1..2), Note; mailbox Bank;
    proc Spin = tau . Spin + b;
    actor Store = Store ? Payment21 . response;
    actor Depot = Depot ? Order(1) . response;
  )";
  return Pair(model, left, right).decide(relation(name)).witness.value();
}

std::string explanation(const std::string& left, const std::string& right, std::string_view name) {
  return causeq::explanation(witness_of(left, right, name));
}

TEST(Explanations, SayWhatIsConcurrent) {
  const Witness witness =
      witness_of("request . tau . (map(1) || map(2))", "request . (map(1) . map(2) + map(2) . map(1))", "rbhp");
  EXPECT_EQ(witness.formula, "<<request>><<map(1) | map(2)>>true");
  EXPECT_EQ(causeq::explanation(witness),
            "After request, the left side can do map(1) and map(2) concurrently. "
            "On the right, one always causes the other.");
  EXPECT_THAT(witness.run, ElementsAre("request"));
  // Each trace ends in the two events, with the causes that they have on that side.
  ASSERT_EQ(witness.traces.left.entries.size(), 4U);
  EXPECT_THAT(witness.traces.left.entries[3].causes, ElementsAre(1));
  ASSERT_EQ(witness.traces.right.entries.size(), 3U);
  EXPECT_THAT(witness.traces.right.entries[2].causes, ElementsAre(1));
}

TEST(Explanations, BlameAReceiveOfAnyValueOnlyIfItCannotHappen) {
  const auto near_misses = [](const std::string& condition) {
    const std::string system = "Bank ! Order(1) . (a + Bank ? Order(i: 1..2) when " + condition + ")";
    return witness_of(system, "Bank ! Order(1) . (a + b + Bank ? Order(1))", "interleaving").blocked.near_misses.count;
  };
  EXPECT_EQ(near_misses("i == 1"), 0);
  EXPECT_EQ(near_misses("i == 2"), 1);
}

TEST(Explanations, SayWhatCausesWhat) {
  EXPECT_EQ(explanation("a || b", "(a || b) + a . b", "pomset"),
            "At the start, the right side can do a and b so that the first causes the second. "
            "On the left, the first never causes the second.");
  EXPECT_EQ(explanation("a || b", "(a || b) + a . b", "hp"),
            "After a, the right side can do b as a result of a. On the left, b never depends on a.");
}

TEST(Explanations, SayWhenASideHasChosen) {
  EXPECT_EQ(explanation("a . (b + c)", "a . b + a . c", "rbs"),
            "After a, the left side can always do c. "
            "The right side can end up in a state where it cannot: it can only do b.");
}

TEST(Explanations, ListAllThatASideCanDoInstead) {
  EXPECT_EQ(explanation("a . b + a . c", "a . b + a . c + a . s", "rbs"),
            "After a, the right side can do s. The left side cannot: it can only do b or c.");
}

TEST(Explanations, SayWhatTheRelationSees) {
  EXPECT_THAT(explanation("tau . a", "a", "rbhp"), HasSubstr("A rooted relation compares first events exactly"));
  EXPECT_THAT(explanation("a . tau . b", "a . b", "hp"), HasSubstr("This relation counts silent events"));
  EXPECT_EQ(explanation("a . Spin", "a . b", "divbranching-step"),
            "After a, the left side can stay silent for ever. It repeats tau (Spin, line 4). The right side cannot.");
  EXPECT_EQ(explanation("a", "a . delta", "rbhp"),
            "After a, the left side can terminate. The right side cannot: it does nothing more.");
}

TEST(Explanations, ShowWhatIsUndone) {
  const Witness witness =
      witness_of("(a || (b + c)) + (a || b) + ((a + c) || b)", "(a || (b + c)) + ((a + c) || b)", "hhp");
  EXPECT_THAT(witness.run, testing::Contains(testing::StartsWith("undo ")));
}

std::vector<std::string> stuck(const std::string& system) {
  const Witness witness =
      witness_of("show({request, response}, request . (" + system + "))", "request . response", "rbhp");
  EXPECT_THAT(stuck_sentences(witness, Hand::kRight), IsEmpty());
  return stuck_sentences(witness, Hand::kLeft);
}

TEST(StuckReports, PointOutNearMisses) {
  EXPECT_THAT(stuck("create(Store) . Store ! Payment12"),
              ElementsAre("Store (line 5) waits for Payment21; its mailbox holds Payment12"));
  EXPECT_THAT(stuck("create(Depot) . Depot ! Order(2)"),
              ElementsAre("Depot (line 6) waits for Order(1); its mailbox holds Order(2)"));
  EXPECT_THAT(stuck("create(Store) . Bank ! Payment21").at(0),
              "Store (line 5) waits for Payment21; one lies in the mailbox of Bank");
}

TEST(StuckReports, ListWhoWaitsAndWhatLiesUndelivered) {
  EXPECT_THAT(stuck("create(Store) . create(Depot) . Store ! Note . Bank ! Note . Bank ! Note"),
              ElementsAre("Store (line 5) waits for Payment21; its mailbox holds only Note",
                          "The mailbox of Bank holds 2 copies of Note, which nobody is ready to receive",
                          "Depot (line 6) waits for Order(1)"));
  EXPECT_THAT(stuck("[x == 1] . response"), ElementsAre(HasSubstr("x = 0")));
  EXPECT_THAT(stuck("block({s, r}, s . response)"), ElementsAre(HasSubstr("is ready for s")));
}

}  // namespace
}  // namespace causeq::test
