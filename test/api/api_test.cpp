#include <gtest/gtest.h>

#include <fstream>
#include <future>

#include "causeq/causeq.hpp"

namespace causeq {
namespace {

const std::string kModel = CAUSEQ_SOURCE_DIR "/models/map_reduce.aptc";

std::string file_with(const std::string& name, const std::string& text) {
  std::string path = testing::TempDir() + name;
  std::ofstream(path) << text;
  return path;
}

TEST(Api, ACheckGivesTheRunOfItsFailure) {
  const std::vector<Result> results = check(file_with("causeq_api_runs.aptc", R"(act a, b, c;
      check "stuck": a . b . delta satisfies deadlock-free;
      check "refuses": a . b <= a . (b + c) by failures;
      check "fine": a satisfies deadlock-free;)"));
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[0].run, (std::vector<std::string>{"a", "b"}));
  EXPECT_EQ(results[1].run, std::vector<std::string>{"a"});
  EXPECT_TRUE(results[2].run.empty());
}

TEST(Api, ChoosesChecksAndTheirRelations) {
  const std::string path =
      file_with("causeq_api_only.aptc", R"(act a, b; check "x": a ~ a; check "y": a || b ~ a . b + b . a;)");
  const std::vector<Result> results = check(path, {.only = {"y"}, .relations = {"interleaving", "step"}});
  ASSERT_EQ(results.size(), 2);
  EXPECT_EQ(results[0].verdict, Answer::kEquivalent);
  EXPECT_EQ(results[1].verdict, Answer::kDifferent);
  EXPECT_FALSE(results[1].formula.empty());
  EXPECT_EQ(check(path, {.witness = false}).back().formula, "");
  EXPECT_EQ(check(path, {.method = "traces"}).front().verdict, Answer::kUndecided);
  EXPECT_THROW(std::ignore = check(path, {.method = "guess"}), Error);
  EXPECT_THROW(static_cast<void>(check(path, {.only = {"z"}})), Error);
  EXPECT_THROW(static_cast<void>(check(path, {.relations = {"no relation"}})), Error);
}

TEST(Api, ReplacesTheSemantics) {
  const std::string term = file_with("causeq_api_semantics.aptc", "act a, b;") + ":a ||_ b";
  EXPECT_THROW(static_cast<void>(compare(term, term, "step", {.semantics = Semantics::kCausal})), Error);
  EXPECT_TRUE(compare(term, term, "step", {.semantics = Semantics::kLockstep}).passed);
}

TEST(Api, IgnoresAHeaderOnRequest) {
  const std::string graph = file_with("causeq_api_header.aut", "des (0,2,1)\n(0,a,0)\n");
  EXPECT_THROW(static_cast<void>(satisfies(graph, "deadlock-free")), Error);
  EXPECT_TRUE(satisfies(graph, "deadlock-free", {.ignore_header = true}).passed);
}

TEST(Api, DecidesARefinementAndGivesItsRun) {
  const std::string model = CAUSEQ_SOURCE_DIR "/test/conformance/questions.aptc:";
  EXPECT_EQ(refines(model + "a . b", model + "a . (b + c)").verdict, Answer::kHolds);
  const Finding refusal = refines(model + "a . b", model + "a . (b + c)", "failures");
  EXPECT_EQ(refusal.verdict, Answer::kFails);
  EXPECT_EQ(refusal.run, std::vector<std::string>{"a"});
  EXPECT_THROW(static_cast<void>(refines(model + "a", model + "a", "hp")), Error);
}

TEST(Api, DecidesAPropertyAndGivesItsRun) {
  const std::string model = CAUSEQ_SOURCE_DIR "/test/conformance/questions.aptc:";
  EXPECT_TRUE(satisfies(model + "Locked", "exclusive({write})").passed);
  const Finding deadlock = satisfies(model + "a . (b . delta + c)", "deadlock-free");
  EXPECT_EQ(deadlock.verdict, Answer::kFails);
  EXPECT_EQ(deadlock.run, (std::vector<std::string>{"a", "b"}));
  EXPECT_THROW(static_cast<void>(satisfies(model + "a", "<a>true")), Error);
}

TEST(Api, ChecksAModel) {
  const std::vector<Result> results = check(kModel, {.constants = {{"M", "3"}}});
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[2].relation, "rooted-branching-hp");
  EXPECT_EQ(results[2].verdict, Answer::kEquivalent);
  EXPECT_TRUE(results[2].passed);
}

TEST(Api, ExplainsADifference) {
  const Result result = compare(kModel + ":request . plan", kModel + ":request . response", "step");
  EXPECT_EQ(result.verdict, Answer::kDifferent);
  EXPECT_FALSE(result.passed);
  EXPECT_NE(result.formula.find("request"), std::string::npos);
  EXPECT_FALSE(result.explanation.empty());
}

TEST(Api, HidesAndWarns) {
  const Result result =
      compare(kModel + ":request . plan", kModel + ":request", "rbs", {.hidden = {"plan", "nothing"}});
  EXPECT_EQ(result.verdict, Answer::kEquivalent);
  ASSERT_EQ(result.warnings.size(), 1);
  EXPECT_NE(result.warnings[0].find("nothing"), std::string::npos);
}

TEST(Api, ALimitIsNoError) {
  const Result result = check(kModel, {.reduction = false, .max_states = 5}).front();
  EXPECT_EQ(result.verdict, Answer::kUndecided);
  EXPECT_NE(result.explanation.find("5 states"), std::string::npos);
}

TEST(Api, ThrowsForBadInput) {
  EXPECT_THROW(static_cast<void>(check("no such file.aptc")), Error);
  EXPECT_THROW(static_cast<void>(compare(kModel + ":Service", kModel + ":Service", "no relation")), Error);
}

TEST(Api, AFaultInOneCheckKeepsTheOtherResults) {
  try {
    static_cast<void>(check(CAUSEQ_SOURCE_DIR "/test/faults/files/fault_loses_verdicts.aptc"));
    FAIL() << "the fault was not thrown";
  } catch (const CheckError& error) {
    EXPECT_NE(std::string(error.what()).find("the check `fault`"), std::string::npos);
    ASSERT_EQ(error.results().size(), 2);
    EXPECT_EQ(error.results()[1].name, "third");
  }
}

TEST(Api, CountsFinalMarkingsUnlessOneSideLacksThem) {
  const std::string net = CAUSEQ_SOURCE_DIR "/test/faults/files/final.pnml";
  EXPECT_TRUE(satisfies(net, "deadlock-free").passed);
  EXPECT_FALSE(satisfies(net, "deadlock-free", {.final_markings = false}).passed);
  const std::string term = CAUSEQ_SOURCE_DIR "/test/conformance/questions.aptc:a";
  const Result aside = compare(net, term, "step");
  EXPECT_EQ(aside.verdict, Answer::kDifferent);
  EXPECT_EQ(aside.remarks.size(), 1);
  EXPECT_EQ(compare(net, term, "step", {.final_markings = true}).verdict, Answer::kEquivalent);
}

TEST(Api, CallsRunAtTheSameTime) {
  const auto against = [](const std::string& term) {
    const Options options{.constants = {{"M", "4"}}, .reduction = false, .threads = 2};
    return compare(kModel + ":show({request, response}, Master)", kModel + ":" + term, "rbhp", options).verdict;
  };
  auto first = std::async(std::launch::async, against, "Service");
  auto second = std::async(std::launch::async, against, "request . response");
  EXPECT_EQ(first.get(), Answer::kEquivalent);
  EXPECT_EQ(second.get(), Answer::kDifferent);
}

}  // namespace
}  // namespace causeq
