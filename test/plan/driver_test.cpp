// Who gets how many turns. All of it is in counted work, and none in time.
#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "causeq/base/parallel.hpp"
#include "methods.hpp"

namespace causeq::test {
namespace {

std::string workload(const std::string& name, const std::map<std::string, std::string>& replacements) {
  std::ostringstream file;
  file << std::ifstream(CAUSEQ_SOURCE_DIR "/benchmarks/workloads/sharing/" + name + ".aptc").rdbuf();
  std::string text = file.str();
  for (const auto& [before, after] : replacements) text.replace(text.find(before), before.size(), after);
  return text;
}

const Attempt& attempt_of(const Decision& decision, Method method) {
  const auto found = std::ranges::find(decision.attempts, method, &Attempt::method);
  if (found == decision.attempts.end()) throw std::runtime_error("no turn for " + std::string(name(method)));
  return *found;
}

Work work_of(const Decision& decision) {
  Work work = 0;
  for (const Attempt& attempt : decision.attempts) work += attempt.work;
  return work;
}

TEST(Plan, LeavesASmallSystemToTheExactEngine) {
  const Decision decision = Pair("act a, b;", "a || b", "a . b + b . a").decide(relation("hp"));
  EXPECT_EQ(decision.method, Method::kStepGraphs);
  EXPECT_EQ(attempt_of(decision, Method::kExact).result, Attempt::Result::kRefuted);
  EXPECT_THROW(attempt_of(decision, Method::kRandomRuns), std::runtime_error);
}

TEST(Plan, HasNoCliffOnAPoolOfWorkers) {
  for (const char* size : {"N = 6", "N = 7", "N = 12", "N = 40"}) {
    const Decision decision = Pair(workload("pool", {{"N = 3", size}}), "Pool", "Batch").decide(relation("rbhp"));
    EXPECT_EQ(decision.verdict, Verdict::kDifferent) << size;
    EXPECT_LT(work_of(decision), 20'000'000) << size;
  }
}

TEST(Plan, FindsABugAtTheEndOfALongRelay) {
  Pair pair(workload("relay", {{"N = 2", "N = 20"}, {"BUG = false", "BUG = true"}}),
            "show({take, give}, par(s: Stage, Replicated(s)))", "show({take, give}, par(s: Stage, Plain(s)))");
  const Decision decision = pair.decide(relation("bhp"), {.method = Method::kRandomRuns});
  EXPECT_EQ(decision.witness.value().run.size(), 1);
}

TEST(Plan, FindsADifferenceInBranchingAmongFewOfManyThreads) {
  Pair pair(workload("switchboard", {{"N = 2", "N = 60"}}),
            "show({dial, speak, hear}, Operator || par(i: Id, Caller(i)))", "par(i: Id, Direct(i))");
  EXPECT_EQ(pair.verdict(relation("branching-interleaving"), {.method = Method::kSmallInstances}), Verdict::kDifferent);
}

TEST(Plan, GivesEachSearchItsShareAndTheSameTurnsForAnyNumberOfThreads) {
  // Only the exact engine can prove this, since the sides choose differently, share a variable and compute with ids.
  const std::string model = R"(
    act a(1..7), b(1..7); var x: 0..3 = 0;
    proc P(i: 1..7) = a(i){x := (x + 1) % 4} . b(i){x := x + 0 * i} . tau{x := x} . P(i);
    proc Q(i: 1..7) = a(i){x := (x + 1) % 4} . b(i){x := x + 0 * i} . tau{x := x} . Q(i) + [x == 0] . a(i){x := (x + 1) % 4} . b(i){x := x + 0 * i} . tau{x := x} . P(i);)";
  std::vector<std::vector<Work>> works;
  for (const unsigned threads : {1, 3}) {
    with_threads(threads, [&] {
      const Decision decision =
          Pair(model, "par(i: 1..7, P(i))", "Q(1) || Q(2) || Q(3) || par(i: 4..7, P(i))")
              .decide(relation("interleaving"), {.is_guess = true});  // or checking would count too
      ASSERT_EQ(decision.verdict, Verdict::kEquivalent);
      for (const Method method : {Method::kTraces, Method::kRandomRuns, Method::kSmallInstances, Method::kProbe}) {
        const Attempt& attempt = attempt_of(decision, method);
        EXPECT_TRUE(attempt.obstruction || attempt.work > work_of(decision) / 50) << name(method);
      }
      std::vector<Work>& each = works.emplace_back();
      for (const Attempt& attempt : decision.attempts) each.push_back(attempt.work);
    });
  }
  EXPECT_EQ(works.front(), works.back());
}

TEST(Plan, TriesNothingAfterAnInterrupt) {
  Pair pair(workload("pool", {{"N = 3", "N = 12"}}), "Pool", "Batch");
  std::atomic<bool> interrupt = false;
  std::size_t later_polls = 0;
  Budget budget({.interrupt = &interrupt, .on_poll = [&] { later_polls += interrupt ? 1 : 0; }});
  Task<Decision> task = start_deciding(Question::kEquivalence, {&pair.side(Hand::kLeft), &pair.side(Hand::kRight)},
                                       relation("rbhp"), {}, budget);
  ASSERT_FALSE(task.resume());
  interrupt = true;
  EXPECT_TRUE(task.finish().reached(Limit::kInterrupt));
  EXPECT_EQ(later_polls, 1);
}

TEST(Plan, NamesTheSubsystemsThatItCannotProve) {
  Pair pair("act a, c; proc Cs = c . Cs; proc Once = a . a; proc Stuck = a . a . delta;", "Once || Cs", "Stuck || Cs");
  EXPECT_NE(
      reason(pair.decide(relation("hp"), {.method = Method::kSubsystems})).find("the subsystem of `Once` differs"),
      std::string::npos);
}

TEST(Plan, SaysWhereAMethodGaveUp) {
  const std::string model = "act a, b;\nproc Twice = a . b\n + a . b . tau;";
  const Decision decision = Pair(model, "Twice", "a . b").decide(relation("bhp"), {.method = Method::kOneOrder});
  EXPECT_EQ(decision.verdict, Verdict::kUndecided);
  const Obstruction& obstruction = attempt_of(decision, Method::kOneOrder).obstruction.value();
  EXPECT_EQ(obstruction.hand, Hand::kLeft);
  EXPECT_GE(obstruction.origin.line, 2);
  EXPECT_FALSE(obstruction.advice.empty());
}

}  // namespace
}  // namespace causeq::test
