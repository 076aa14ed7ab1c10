// The game with causes. Each pair that must not be related differs only in what one of its conditions sees.
#include "asking.hpp"

namespace causeq::test {
namespace {

const std::string kJobs = R"(
type Job = 1..3;
act start, done, a, run(Job), stop(Job);
message Task(Job), Finished(Job);
mailbox Queue, Tray;
proc Worker = Queue ? Task(j: Job) . run(j) . Tray ! Finished(j) . Worker;
proc Once = Queue ? Task(j: Job) . run(j) . Tray ! Finished(j) . delta;
proc Boss(n: 0..3) = start . for(j: Job, Queue ! Task(j)) . for(k: 1..n, Tray ? Finished(_)) . done . delta;
proc Pool(workers: 1..3) = hide({Task, Finished}, Boss(3) || par(w: 1..workers, Worker));
proc Batch = start . par(j: Job, run(j)) . done . delta;
proc Spin = tau . Spin;
proc Dither(j: Job) = run(j) . delta + tau . (run(j) . delta + tau . Dither(j));
)";

Verdict verdict_on(const std::string& model, const std::vector<std::string>& sides, const std::string& relation,
                   const DecideOptions& options = kBySymmetry) {
  const Criterion criterion = find_relation(relation).value();
  const Question question =
      std::holds_alternative<Preorder>(criterion) ? Question::kRefinement : Question::kEquivalence;
  return Asking(model, sides).compare(question, criterion, options).value().verdict;
}

void expect_parted(const std::string& left, const std::string& right, const std::string& coarser,
                   const std::string& finer) {
  SCOPED_TRACE(left + " and " + right);
  EXPECT_TRUE(is_positive(verdict_on(kJobs, {left, right}, coarser)));
  EXPECT_FALSE(is_positive(verdict_on(kJobs, {left, right}, finer)));
  const Verdict truth = verdict_on(kJobs, {left, right}, finer, kWithoutSymmetry);
  EXPECT_TRUE(truth == Verdict::kDifferent || truth == Verdict::kFails);
}

TEST(SymmetricGames, SeeHowWideAStepCanBe) {
  expect_parted("Batch", "Pool(2)", "weak-trace", "weak-step-trace");
  expect_parted("Pool(1)", "Pool(1) + tau . Pool(3)", "weak-trace", "weak-step");
}

TEST(SymmetricGames, SeeThatAWorkerLinksItsJobs) {
  expect_parted("Pool(3)", "Batch", "branching-step", "branching-pomset");
  expect_parted("Pool(3)", "Batch", "weak-subsumption", "weak-pomset-trace");
  expect_parted("Batch", "Pool(2)", "weak-simulation", "weak-subsumption");
}

TEST(SymmetricGames, TellTheTokensOfAJoinFromThoseOfAnother) {
  expect_parted("par(j: Job, run(j) . stop(j)) . a", "par(j: Job, (run(j) || tau) . stop(j)) . a", "branching-hp",
                "hp");
  expect_parted("par(j: Job, run(j)) . par(j: Job, stop(j))", "par(j: Job, run(j) . stop(j))", "subsumption",
                "pomset-trace");
}

TEST(SymmetricGames, DoNotPoolMessagesThatMayBeLeftOver) {
  expect_parted("hide({Task, Finished}, Boss(3) || par(w: Job, Once))",
                "hide({Task, Finished}, Boss(2) || par(w: Job, Once))", "weak-trace", "weak-pomset-trace");
}

TEST(SymmetricGames, KeepTheRootAndDivergence) {
  expect_parted("par(j: Job, run(j))", "tau . par(j: Job, run(j))", "divbranching-hp", "rooted-branching-hp");
  expect_parted("par(j: Job, run(j) . delta)", "par(j: Job, run(j) . Spin)", "branching-hp", "divbranching-hp");
  expect_parted("par(j: Job, run(j) . tau . tau . Spin)", "par(j: Job, run(j) . delta)", "branching-interleaving",
                "divbranching-interleaving");
  expect_parted("par(j: Job, Dither(j))", "par(j: Job, run(j) . delta)", "branching-hp", "divbranching-hp");
  EXPECT_EQ(verdict_on(kJobs, {"par(j: Job, run(j) . Spin)", "par(j: Job, run(j) . tau . Spin)"}, "divbranching-hp"),
            Verdict::kEquivalent);
}

/// Their history graphs have more than 17! nodes, and the join is a tree.
TEST(SymmetricGames, CountEqualThreadsWithPermutedPastsOnce) {
  const std::string model = R"(act a, b, done;
    proc Left = par(w: 1..17, a . b) . done; proc Right = par(w: 1..17, a . tau . b) . done;
    proc Forever = a . b . Forever; proc Slower = a . tau . b . Slower;)";
  EXPECT_EQ(verdict_on(model, {"Left", "Right"}, "branching-hp"), Verdict::kEquivalent);
  const Decision decision = Asking(model, {"par(w: 1..12, Forever)", "par(w: 1..12, Slower)"})
                                .compare(Question::kEquivalence, relation("branching-hp"), kBySymmetry)
                                .value();
  EXPECT_EQ(decision.verdict, Verdict::kEquivalent);
  EXPECT_EQ(decision.interchangeable.at(0).size(), 12U);
  EXPECT_LT(decision.sizes.left.states, 1000U);
}

}  // namespace
}  // namespace causeq::test
