// Verdicts that the brute-force twin cannot check: on cycles, on endless systems, and between operands of two kinds.
#include <gmock/gmock.h>

#include "causeq/space/views.hpp"
#include "support/operands.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

using enum Verdict;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kLoops = R"(
  act a, b, c, r;
  proc A = a . A;
  proc AA = a . a . AA;
  proc B = b . B;
  proc Spin = tau . Spin + b;
  proc Whim = a . b . Whim + a . c . Whim + b . a . Whim;
  proc Whim2 = b . a . Whim2 + a . b . Whim2 + a . c . Whim2;
  proc Absorbing = ((a || (b + c)) + (a || b) + ((a + c) || b)) . r . Absorbing;
  proc Absorbed = ((a || (b + c)) + ((a + c) || b)) . r . Absorbed;
  proc Either = ((a || b) + a . b . c + a . b) . r . Either;
  proc Either2 = (a . b + a . b . c + (b || a)) . r . Either2;
)";

Verdict verdict(const std::string& left, const std::string& right, std::string_view name) {
  return Pair(kLoops, left, right).verdict(relation(name));
}

Decision decide_with(Side& left, Side& right, std::string_view name, Limits limits = {}) {
  Budget budget(std::move(limits));
  return decide(left, right, relation(name), {}, budget);
}

// A loop that starts each round with an action of its own is related to another just if one round is.
TEST(Cycles, ALoopIsDecidedAsItsRoundIs) {
  for (std::uint32_t seed = 0; seed < seed_count(120); ++seed) {
    const auto [left, right] = TermGenerator(grammar::basic(), seed).pair(4);
    const std::string loops = fmt::format("proc L = k . ({}) . L; proc R = k . ({}) . R;", left.text(), right.text());
    SCOPED_TRACE(loops);
    Pair cyclic(random_term_declarations() + loops, "L", "R");
    Pair round(random_term_declarations(), "k . (" + left.text() + ") . k", "k . (" + right.text() + ") . k");
    for (const Relation each : all_relations()) {
      if (each.base == Base::kHhp &&
          (seed % 8 != 0 || each.abstraction != kAbstractions[seed / 8 % kAbstractions.size()]))
        continue;
      const Verdict found = cyclic.verdict(each);
      if (each.base != Base::kHhp || found != kUndecided) {
        ASSERT_EQ(found, round.verdict(each)) << name(each);
      }
    }
  }
}

TEST(Cycles, VerdictsFollowTheInclusionsWithAndWithoutReduction) {
  for (std::uint32_t seed = 0; seed < seed_count(64); ++seed) {
    const Terms terms = random_cyclic_terms(seed);
    SCOPED_TRACE(terms.text());
    const auto pair = terms.pair();
    std::vector<Decision> decisions;
    for (const Relation each : all_relations()) {
      if (each.base == Base::kHhp) continue;
      decisions.push_back(pair->decide(each));
      ASSERT_NE(decisions.back().verdict, kUndecided) << name(each);
      ASSERT_EQ(decisions.back().verdict, pair->verdict(each, {.reduction = false})) << name(each);
    }
    for (const Decision& finer : decisions) {
      for (const Decision& coarser : decisions) {
        ASSERT_FALSE(implies(std::get<Relation>(finer.relation), std::get<Relation>(coarser.relation)) &&
                     finer.verdict == kEquivalent && coarser.verdict == kDifferent)
            << name(finer.relation) << " against " << name(coarser.relation);
      }
    }
  }
}

TEST(Cycles, DivergenceIsSeenUnderEveryBase) {
  for (const Base base : kBases) {
    Pair pair(kLoops, "(a || Spin) . c", "(a || b) . c");
    EXPECT_EQ(pair.verdict(Relation{Abstraction::kBranching, base}), kEquivalent) << name(base);
    EXPECT_EQ(pair.verdict(Relation{Abstraction::kDivbranching, base}), kDifferent) << name(base);
  }
}

// The `go`s form a chain, and each stays live, because the one key may go to the `end` that it causes.
TEST(Histories, MoreLiveEventsThanAWordHasBits) {
  const std::string model = R"(
    act go(0..69), end(0..69); message Key; mailbox Box;
    proc Go(i: 0..70) = [i < 70] . go(i) . (End(i) || Go(i + 1));
    proc End(i: 0..69) = Box ? Key . end(i);
    proc Odd(i: 0..70) = [i < 70] . go(i) . ([i != 66] . (End(i) || Odd(i + 1)) + [i == 66] . Late);
    proc Late = (End(66) || Go(67)) + go(67) . (End(66) || End(67) || Go(68));
  )";
  const auto ladder = [](const std::string& top) { return "hide({Key}, Box ! Key || " + top + ")"; };
  EXPECT_EQ(Pair(model, ladder("Go(0)"), ladder("tau . Go(0)")).verdict(relation("bhp")), kEquivalent);
  Pair odd(model, ladder("Go(0)"), ladder("Odd(0)"));
  EXPECT_EQ(odd.verdict(relation("bs")), kEquivalent);
  EXPECT_EQ(odd.verdict(relation("bp"), {.witness = false}), kDifferent);
  EXPECT_EQ(odd.verdict(relation("bhp")), kDifferent);
}

TEST(Hereditary, IsProvedOnCyclesWithoutConcurrency) {
  EXPECT_EQ(verdict("A", "AA", "hhp"), kEquivalent);
  EXPECT_EQ(verdict("Whim", "Whim2", "hhp"), kEquivalent);
  EXPECT_EQ(verdict("r . (tau || Whim)", "r . Whim2", "rbhhp"), kEquivalent);
  EXPECT_EQ(verdict("tau . Whim", "Whim2", "weak-hhp"), kEquivalent);
}

TEST(Hereditary, IsProvedOnCyclesWherePomsetsSettleTheState) {
  EXPECT_EQ(verdict("A || B", "B || AA", "hhp"), kEquivalent);
  EXPECT_EQ(verdict("A || A", "A || tau . AA", "bhhp"), kEquivalent);
}

TEST(Hereditary, IsRefutedOnCyclesByABoundedAttack) {
  EXPECT_EQ(verdict("r . r . Absorbing", "r . r . Absorbed", "hp"), kEquivalent);
  EXPECT_EQ(verdict("r . r . Absorbing", "r . r . Absorbed", "hhp"), kDifferent);
}

TEST(Hereditary, IsOtherwiseUndecidedOnCyclesUnlessTheSystemIsTheSame) {
  Pair pair(kLoops, "Either", "Either2");
  const Decision decision = pair.decide(relation("hhp"));
  EXPECT_EQ(decision.verdict, kUndecided);
  EXPECT_THAT(reason(decision), testing::ContainsRegex("depth of [1-9][0-9]* events"));
  EXPECT_EQ(decide_with(pair.side(Hand::kLeft), pair.side(Hand::kLeft), "hhp").verdict, kEquivalent);
}

TEST(Hereditary, DoesNotFollowFromHpJustBecauseVisibleEventsAreSequential) {
  // Undoing `a` leaves the `tau`, which has ruled out `c`.
  EXPECT_EQ(verdict("(a || tau) + c", "tau . a + a + c", "bhp"), kEquivalent);
  EXPECT_EQ(verdict("(a || tau) + c", "tau . a + a + c", "bhhp"), kDifferent);
  // Undoing `a` shows the state just before the answer, which a weak answer need not keep related.
  EXPECT_EQ(verdict("tau . a + a + b", "tau . a + b", "weak-hp"), kEquivalent);
  EXPECT_EQ(verdict("tau . a + a + b", "tau . a + b", "weak-hhp"), kDifferent);
}

const std::string kEndless = R"(
  act ask, reply, oops; message Job; mailbox Box;
  proc Flood = ask . Box ! Job . reply . Flood;
  proc Count(n: 0..50) = [n < 50] . ask . reply . Count(n + 1) + [n == 50] . oops;
  proc Faulty = hide({Job}, Count(0) || Noise);
  proc Noise = Box ! Job . Noise;
  proc Service = ask . reply . Service;
)";

TEST(EndlessSystems, AreRefutedByARunOnEitherSide) {
  for (const Hand endless : kHands) {
    for (const bool reduction : {true, false}) {
      Both<std::string> terms{"Service", "Service"};
      terms[endless] = "Faulty";
      const Relation unrooted{Abstraction::kBranching, Base::kHp};
      const Decision decision = Pair(kEndless, terms.left, terms.right).decide(unrooted, {.reduction = reduction});
      ASSERT_EQ(decision.verdict, kDifferent);
      EXPECT_FALSE(decision.sizes[endless].complete);
      EXPECT_EQ(decision.witness.value().holds_on, endless);
      EXPECT_EQ(decision.witness.value().run.size(), 100U);
    }
  }
}

TEST(EndlessSystems, AreRefutedByTheRowsMadeBeforeALimit) {
  Pair pair(kEndless, "hide({Job}, Flood)", "ask . reply . ask");
  const Decision decision = decide_with(pair.side(Hand::kLeft), pair.side(Hand::kRight), "rbhp", {.max_states = 20});
  EXPECT_EQ(decision.verdict, kDifferent);
  EXPECT_THAT(decision.witness.value().run, ElementsAre("ask", "reply", "ask"));
}

TEST(EndlessSystems, AreEquivalentIfTheyHaveTheSameStructure) {
  Pair pair(kEndless, "hide({Job}, Flood)", "Service");
  const Decision decision = decide_with(pair.side(Hand::kLeft), pair.side(Hand::kRight), "rbhp", {.max_states = 500});
  EXPECT_EQ(decision.verdict, kEquivalent);
  EXPECT_EQ(decision.method, Method::kSameStructure);
}

TEST(EndlessSystems, AreOtherwiseUndecidedWithWhatGrows) {
  Pair pair(kEndless + "var x: Bool = false;", "hide({Job}, oops{x := false} . Flood || [x] . Box ? Job)",
            "oops . Service");
  const Decision decision = decide_with(pair.side(Hand::kLeft), pair.side(Hand::kRight), "rbhp", {.max_states = 500});
  EXPECT_EQ(decision.verdict, kUndecided);
  EXPECT_TRUE(decision.reached(Limit::kStates));
  EXPECT_THAT(reason(decision), testing::AllOf(HasSubstr("500"), HasSubstr("Job"), HasSubstr("Box")));
  EXPECT_TRUE(decision.growth.left && !decision.growth.right);
}

TEST(EndlessSystems, AnInterruptLeavesThemUndecided) {
  const std::atomic<bool> stop = true;
  Pair pair(kEndless, "hide({Job}, Flood)", "Service");
  EXPECT_TRUE(decide_with(pair.side(Hand::kLeft), pair.side(Hand::kRight), "rbhp", {.interrupt = &stop})
                  .reached(Limit::kInterrupt));
}

TEST(MixedOperands, AGraphWithoutStepsIsASequentialSystem) {
  Stored diamond(aut("(0,a,1) (0,b,2) (1,b,3) (2,a,3) (3,Terminate,4)"));
  Pair terms(kLoops, "a . b + b . a", "a || b");
  for (const Relation each : all_relations()) {
    EXPECT_EQ(decide_with(diamond.side, terms.side(Hand::kLeft), name(each)).verdict, kEquivalent) << name(each);
    EXPECT_EQ(decide_with(terms.side(Hand::kRight), diamond.side, name(each)).verdict,
              each.base == Base::kInterleaving ? kEquivalent : kDifferent);
  }
}

TEST(MixedOperands, AGraphWithStepsIsComparedUpToStep) {
  Stored steps(aut("(0,a,1) (0,b,2) (1,b,3) (2,a,3) (0,\"b|a\",3) (3,Terminate,4)"));
  Pair terms(kLoops, "a . b + b . a", "a || b");
  EXPECT_EQ(decide_with(steps.side, terms.side(Hand::kLeft), "interleaving").verdict, kEquivalent);
  EXPECT_EQ(decide_with(steps.side, terms.side(Hand::kLeft), "step").verdict, kDifferent);
  EXPECT_EQ(decide_with(terms.side(Hand::kRight), steps.side, "rbs").verdict, kEquivalent);
  EXPECT_THROW((void)decide_with(steps.side, terms.side(Hand::kRight), "pomset"), InputError);

  Budget budget;
  const Spectrum table = spectrum(steps.side, terms.side(Hand::kRight), {}, budget);
  EXPECT_EQ(table.decisions.size(), 2 * kAbstractions.size());
  EXPECT_THAT(table.finest, ElementsAre(relation("step")));
  EXPECT_TRUE(table.ends_at_step);
}

TEST(MixedOperands, AStepThatCannotBeTakenApartIsNeverIgnored) {
  Stored joint(aut("(0,\"a|b\",1)"));
  Stored padded(aut("(0,\"a|tau\",1) (1,Terminate,2)"));
  Pair terms(kLoops, "delta", "a");
  EXPECT_EQ(decide_with(joint.side, terms.side(Hand::kLeft), "interleaving").verdict, kDifferent);
  EXPECT_EQ(decide_with(padded.side, terms.side(Hand::kRight), "rbs").verdict, kEquivalent);
  EXPECT_EQ(decide_with(padded.side, terms.side(Hand::kRight), "step").verdict, kDifferent);
}

TEST(MixedOperands, AStepGraphStandsForItsModel) {
  for (std::uint32_t seed = 0; seed < seed_count(60); ++seed) {
    const Terms terms = seed % 2 == 0 ? random_finite_terms(seed) : random_cyclic_terms(seed / 2);
    SCOPED_TRACE(terms.text());
    const auto pair = terms.pair();
    Budget budget;
    Stored exported(step_graph(pair->side(Hand::kLeft), budget));
    for (const Relation each : all_relations()) {
      if (each.base > Base::kStep) continue;
      ASSERT_EQ(decide(exported.side, pair->side(Hand::kLeft), each, {}, budget).verdict, kEquivalent) << name(each);
      ASSERT_EQ(decide(pair->side(Hand::kRight), exported.side, each, {}, budget).verdict, pair->verdict(each))
          << name(each);
    }
  }
}

TEST(Spectrum, AgreesWithEachRelationAlone) {
  for (std::uint32_t seed = 0; seed < seed_count(60); ++seed) {
    const Terms terms = random_finite_terms(seed);
    SCOPED_TRACE(terms.text());
    const auto pair = terms.pair();
    Budget budget;
    const Spectrum table = spectrum(pair->side(Hand::kLeft), pair->side(Hand::kRight), {}, budget);
    ASSERT_EQ(table.decisions.size(), all_relations().size());
    for (std::size_t i = 0; i < table.decisions.size(); ++i) {
      const Decision& decision = table.decisions[i];
      ASSERT_EQ(std::get<Relation>(decision.relation), all_relations()[i]);
      ASSERT_EQ(decision.verdict, pair->verdict(decision.relation, {.witness = false})) << name(decision.relation);
      ASSERT_EQ(decision.witness.has_value(), decision.verdict == kDifferent);
    }
  }
}

TEST(Spectrum, NamesWhereEquivalenceEnds) {
  Pair pair(kLoops, "(a || b) . tau", "(a || b) + a . b");
  Budget budget;
  const Spectrum table = spectrum(pair.side(Hand::kLeft), pair.side(Hand::kRight), {}, budget);
  EXPECT_THAT(table.finest, ElementsAre(relation("rooted-divbranching-step")));
  EXPECT_THAT(table.coarsest_failing, ElementsAre(relation("interleaving"), relation("weak-pomset")));
}

TEST(Side, KeepsWhatItHasExplored) {
  Pair pair(kEndless, "Count(0)", "Count(0) + Count(0)");
  EXPECT_EQ(pair.verdict(relation("step")), kEquivalent);
  const auto again = [&] {
    Budget budget({.max_states = 9});
    return decide(pair.side(Hand::kLeft), pair.side(Hand::kRight), relation("hp"), {.method = Method::kExact}, budget);
  };
  EXPECT_EQ(again().verdict, kEquivalent);
  pair.side(Hand::kLeft).forget();
  EXPECT_EQ(again().verdict, kUndecided);
}

}  // namespace
}  // namespace causeq::test
