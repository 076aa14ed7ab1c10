// Which way of reducing a search goes on with. Work is counted, so none of this depends on a clock.
#include "causeq/base/parallel.hpp"
#include "causeq/explore/census.hpp"
#include "causeq/net/net.hpp"
#include "support/graphs.hpp"
#include "support/reductions.hpp"

namespace causeq {
namespace {

/// Beside three-way choices, receives that only a proof in each state shows to be confluent.
constexpr const char* kRounds = R"(
  const N = 6;
  act a(1..N);
  message Go, Done(1..N); mailbox Boss, Worker(1..N);
  proc Work(i: 1..N) = Worker(i) ? Go . Boss ! Done(i) . Work(i);
  proc Round = par(i: 1..N, Worker(i) ! Go . Boss ? Done(i)) . a(1) . Round;
  proc Count(i: 1..N, k: 0..3) = a(i) . Count(i, (k + 1) % 4) + [k == 0] . a(1) . Count(i, k);
  proc System = hide({Go, Done}, Round || par(i: 1..N, Work(i) || Count(i, 0)));
)";

std::size_t states_with(ConfluenceTest confluence_test, const std::string& text, const syntax::ParseOptions& parsing) {
  return test::Explored(text, parsing, {.reduce = true, .confluence_test = confluence_test}).graph().state_count();
}

TEST(AdaptiveExploration, GoesOnWithProofsThatPay) {
  const syntax::ParseOptions parsing{.terms = {"System"}};
  const std::size_t dynamic_states = states_with(ConfluenceTest::kDynamic, kRounds, parsing);
  EXPECT_GT(dynamic_states, 4000);
  EXPECT_EQ(states_with(ConfluenceTest::kAdaptive, kRounds, parsing), dynamic_states);
  test::Explored with_static_test(kRounds, parsing, {.reduce = true, .confluence_test = ConfluenceTest::kStatic});
  EXPECT_FALSE(with_static_test.space.grow({.states = 4 * dynamic_states}, with_static_test.budget));
}

/// Only an exploration without proofs fits its layout.
TEST(AdaptiveExploration, GivesUpProofsThatFailInTheSameWayOnAnyNumberOfThreads) {
  const syntax::ParseOptions parsing{.definitions = {{"W", "3"}, {"TOP", "8"}}};
  std::optional<test::Triples> first;
  for (const unsigned threads : {1U, 4U}) {
    with_threads(threads, [&] {
      test::Explored window(test::workload("protocols/sliding_window"), parsing, {.reduce = true});
      const test::Triples triples = test::triples_of(window.graph());
      EXPECT_EQ(window.space.layout().head_words(), 1);
      EXPECT_GT(window.system.net().layout().head_words(), 1);
      EXPECT_EQ(triples, first.value_or(triples));
      first = triples;
    });
  }
  test::Explored whole(test::workload("protocols/sliding_window"), parsing, {});
  static_cast<void>(whole.graph());
  test::expect_equivalent(whole, {.reduce = true});
}

TEST(AdaptiveExploration, BreaksASilentCycleThatEveryRunWouldGoRound) {
  test::Explored whole(R"(act a(1..4), b(1..4); message Ping; mailbox Box;
      proc Beat = Box ! Ping . Box ? Ping . Beat;
      proc Count(i: 1..4, k: 0..7) = a(i) . Count(i, (k + 1) % 8) + b(i) . Count(i, 0);)",
                       {.terms = {"hide({Ping}, Beat || par(i: 1..4, Count(i, 0)))"}}, {});
  static_cast<void>(whole.graph());
  test::expect_equivalent(whole, {.reduce = true});
  StateSpace space(whole.system, {.reduce = true}, whole.budget);
  space.finish(whole.budget);
  EXPECT_LE(space.trace(space.graph().row(kInitial).last(1), whole.budget).entries.size(), 2);
}

TEST(Packing, KeepsOneSinkBesideAVariableThatNothingWrites) {
  test::Explored whole("act a; var x: 0..3 = 2;", {.terms = {"eps + a . a . a . a . a . a"}}, {});
  EXPECT_EQ(whole.graph().state_count(), 8);
  test::expect_equivalent_in_every_way(whole);
}

TEST(Census, CountsLocalStatesContentsAndChoices) {
  test::Explored counter(R"(act a, b; message M; mailbox Box; var x: 0..2 = 0;
      proc Count(k: 0..3) = [k < 3] . a . Box ! M . Count(k + 1) + [k == 3] . delta;
      proc Flip = b{x := 1 - x} . Flip;)",
                         {.terms = {"Count(0) || Flip"}}, {});
  static_cast<void>(counter.graph());
  const Census census = take_census(counter.space).value();
  EXPECT_EQ(census.states, 14);
  EXPECT_EQ(census.sampled, 14);
  ASSERT_EQ(census.processes.size(), 2);
  EXPECT_EQ(std::pair(census.processes[0].name, census.processes[0].local_states),
            std::pair(std::string("Count"), 6UL));
  ASSERT_EQ(census.mailboxes.size(), 1);
  EXPECT_EQ(std::pair(census.mailboxes[0].contents, census.mailboxes[0].most_messages), std::pair(4UL, 3UL));
  ASSERT_EQ(census.variables.size(), 1);
  EXPECT_EQ(census.variables[0].values, 2);
  ASSERT_EQ(census.choices.size(), 2);
  EXPECT_EQ(std::pair(census.choices[0].origin.line, census.choices[0].events), std::pair(2U, 12UL));
  EXPECT_EQ(census.events, 24);
}

}  // namespace
}  // namespace causeq
