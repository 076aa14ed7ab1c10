// What the plan does with the answers of the proof checker.
#include <gtest/gtest.h>

#include "causeq/methods/certification.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

/// Has the graph of another side for its own, as a faulty engine might.
class Impostor final : public Side {
 public:
  Impostor(System& system, Side& other) : Side(system), other_(other) {}

  const StateSpace& whole(View view, Budget& budget) override { return other_.whole(view, budget); }

 private:
  Side& other_;
};

TEST(Confirmation, ARejectedProofIsNoVerdictAndTheOtherMethodsGoOn) {
  Pair pair("act a, b, c;", "a . b", "a . c");
  Impostor impostor(pair.side(Hand::kLeft).system(), pair.side(Hand::kRight));
  Budget budget;
  const Decision alone = decide(impostor, pair.side(Hand::kRight), Relation{}, {.method = Method::kExact}, budget);
  EXPECT_EQ(alone.verdict, Verdict::kUndecided);
  EXPECT_EQ(reason(alone), "the proof checker rejected it: the state graphs are not bisimilar");

  const Decision decision = decide(impostor, pair.side(Hand::kRight), Relation{}, {}, budget);
  EXPECT_EQ(decision.verdict, Verdict::kDifferent);
  EXPECT_EQ(decision.attempts.front().result, Attempt::Result::kRejected);
  EXPECT_TRUE(decision.shows_attempts);
  EXPECT_NE(remark_sentences(decision).at(0).find("please report this model"), std::string::npos);
}

TEST(Confirmation, TheCheckerMayNeedFinerGraphsThanTheMethod) {
  Pair pair("act a, b, c; message M; mailbox Box;",
            "hide({M}, a . Box ! M . Box ! M . tau . Box ? M . b . Box ? M . c)", "a . b . c");
  ASSERT_EQ(pair.decide(relation("branching-interleaving")).verdict, Verdict::kEquivalent);
  Findings findings;
  Budget budget;
  const Criterion criterion = relation("bhp");
  const Query query{Question::kEquivalence,
                    {&pair.side(Hand::kLeft), &pair.side(Hand::kRight)},
                    criterion,
                    relation("bhp"),
                    {},
                    budget,
                    findings,
                    nullptr};
  certify::Meter meter(budget);
  EXPECT_TRUE(certify_by_graphs(query, Method::kHistoryGraphs, meter).covers(query.claim()));
}

TEST(Confirmation, ALargeGraphIsCertifiedOnlyOnRequest) {
  const std::string model = "act a(1..17); proc All = par(i: 1..17, a(i));";
  for (const bool certify : {false, true}) {
    const Decision decision = Pair(model, "All", "All + All")
                                  .decide(relation("interleaving"), {.certify = certify, .method = Method::kExact});
    EXPECT_EQ(decision.verdict, Verdict::kEquivalent);
    EXPECT_EQ(decision.certificate.has_value(), certify);
  }
}

TEST(Confirmation, EachMethodAndStageHasARule) {
  struct Case {
    Method method;
    std::string criterion;
    std::string left;
    std::string right;
  };
  const std::string model = "act a, b, c; message M; mailbox Box; proc As = a . As; proc Bs = b . Bs;";
  const std::vector<Case> cases{
      {Method::kStateGraphs, "weak-interleaving", "a . (tau . b + c) + a . b", "a . (tau . b + c)"},
      {Method::kSequential, "rbhp", "a . tau . b", "a . b"},
      {Method::kStepGraphs, "step", "(a || b) + a . b", "a || b"},
      {Method::kHistoryGraphs, "weak-hp", "a || b . ((tau . b + c) + b)", "b . (tau . b + c) || a"},
      {Method::kPomsetGraphs, "pomset", "a . (b + c) + (a || b)", "a . (b + c) + (a || b) + a . b"},
      {Method::kHpImpliesHhp, "hhp", "As || Bs", "Bs || a . As"},
      {Method::kUndoingGame, "hhp", "(a . b + a . c) || c", "c || (a . c + a . b)"},
      {Method::kAntichains, "pomset-trace", "a . (b || c) + a . b", "a . b + a . (c || b)"},
      {Method::kSimulationGame, "hp-simulation", "a . (b || c) + a . (b || delta)", "a . (c || b)"},
      {Method::kLabelOrder, "hp", "a . c || Bs", "Bs || a . c"},
      {Method::kOneOrder, "bhhp", "As || tau . Bs", "Bs || a . As"},
      {Method::kSameStructure, "hhp", "As || Bs", "Bs || a . As"},
      {Method::kUsedStructure, "bhp", "hide({M}, a . (b + Box ? M . c) || Box ! M . Box ? M . Box ? M . c)",
       "hide({M}, Box ! M . Box ? M . delta || a . (Box ? M . c + b))"},
      {Method::kSubsystems, "bhp", "(a + a . tau) || b", "a || b"},
      {Method::kGathering, "bhp", "hide({M}, a . Box ! M || b . Box ! M || Box ? M . Box ? M . c)", "(a || b) . c"}};
  for (const auto& [method, criterion, left, right] : cases) {
    SCOPED_TRACE(name(method));
    const Decision decision =
        Pair(model, left, right).decide(find_relation(criterion).value(), {.method = method_named(name(method))});
    EXPECT_EQ(decision.method, method);
    EXPECT_TRUE(decision.certificate.has_value());
  }
}

}  // namespace
}  // namespace causeq::test
