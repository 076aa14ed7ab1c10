// The preorders against their twin, and the laws that hold between them.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/report/explanation.hpp"
#include "cyclic_graphs.hpp"
#include "families.hpp"
#include "support/operands.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// How often each preorder has held and failed, so that a test can tell whether it has tested anything.
class Coverage {
 public:
  void expect(const Decision& decision, bool holds) {
    EXPECT_EQ(decision.verdict, verdict_of(Question::kRefinement, holds))
        << name(decision.relation) << reason(decision);
    EXPECT_EQ(decision.witness.has_value(), !holds) << witness_note(decision);
    EXPECT_TRUE(holds || !explanation(decision).empty());
    seen_.emplace(name(decision.relation), holds);
  }

  void expect_both_verdicts(std::uint32_t seeds) const {
    if (seeds < 40) return;
    EXPECT_EQ(seen_.size(), 2 * all_preorders().size());
  }

 private:
  std::set<std::pair<std::string, bool>> seen_;
};

DecideOptions options_of_a_game(std::uint32_t seed) {
  return {.reduction = seed % 4 != 0,
          .method = seed % 3 == 2 ? std::optional(Method::kExact) : std::nullopt,
          .shortcuts_first = seed % 3 != 0};
}

class PreorderTwin : public testing::TestWithParam<Family> {};

TEST_P(PreorderTwin, AgreesOnFiniteTerms) {
  const Family& family = GetParam();
  const std::uint32_t seeds = seed_count(family.pairs / 4);
  Coverage coverage;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const auto [left, right] = TermGenerator(family.grammar, seed).pair(2 + seed % 4);
    SCOPED_TRACE(fmt::format("seed {}: {}  and  {}", seed, left.text(), right.text()));
    Pair pair(random_term_declarations(family.lockstep), left.text(), right.text());
    try {
      const twin::Judge judge(pair.parsed().model, pair.parsed().terms[0], pair.parsed().terms[1]);
      for (const Preorder each : all_preorders()) {
        for (const Hand hand : kHands)
          coverage.expect(pair.refines(each, options_of_a_game(seed), hand), judge.refines(each, hand));
      }
    } catch (const twin::TooLarge&) {
      continue;
    } catch (const InputError& error) {
      EXPECT_TRUE(error.diagnostics().front().is_beyond_limits) << error.what();
    }
  }
  coverage.expect_both_verdicts(seeds);
}

INSTANTIATE_TEST_SUITE_P(Random, PreorderTwin, testing::ValuesIn(families()), testing::PrintToStringParamName());

// Without concurrency the causal preorders are the plain ones, and a fresh action in parallel on both sides keeps that
// so.
TEST(PreorderTwinWithCycles, AgreesOnVerdictsAndOnTheShortestRun) {
  const std::uint32_t seeds = seed_count(400);
  Coverage coverage;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    TermGenerator random({}, seed);
    const twin::Structure left = random_graph(random);
    const Both<twin::Structure> graphs{
        left, seed % 5 == 0 ? random_graph(random) : with_detour(with_detour(left, random), random)};
    const std::string text = equations(graphs.left, "L") + equations(graphs.right, "R");
    const std::string context = seed % 2 == 0 ? "" : " || c";
    SCOPED_TRACE(fmt::format("seed {}: {}{}", seed, text, context));
    Pair pair("act a, b, c;" + text, "L0" + context, "R0" + context);
    for (const Preorder each : all_preorders()) {
      if (each.observes_refusals() && !context.empty()) continue;
      for (const Hand hand : kHands) {
        const Decision decision = pair.refines(each, options_of_a_game(seed), hand);
        coverage.expect(decision, twin::refines(graphs[hand], graphs[other(hand)], each.without_causes()));
        const bool is_whole =
            decision.method == Method::kAntichains && decision.sizes.left.complete && decision.sizes.right.complete;
        if (!decision.witness || each.observation != Observation::kTrace || !context.empty() || !is_whole) continue;
        EXPECT_EQ(decision.witness->run.size() + 1,
                  twin::shortest_extra_run(graphs[hand], graphs[other(hand)], each.tau));
      }
    }
  }
  coverage.expect_both_verdicts(seeds);
}

TEST(Preorders, AreReflexiveAndTransitive) {
  std::size_t chains = 0;
  for (std::uint32_t seed = 0; seed < seed_count(60) && !HasFailure(); ++seed) {
    TermGenerator random(grammar::basic() + grammar::endings(), seed);
    std::vector<RandomTerm> terms{random.term(3)};
    while (terms.size() < 3) terms.push_back(random.rewrite(terms.back()));
    std::string declarations = random_term_declarations();
    for (std::size_t i = 0; i < terms.size(); ++i)
      declarations += fmt::format("proc P{0} = ({1}) . (tau . P{0} + c);", i, terms[i].text());
    SCOPED_TRACE(declarations);
    std::map<std::pair<std::size_t, std::size_t>, std::vector<bool>> holds;
    for (std::size_t i = 0; i < 9; ++i) {
      Pair pair(declarations, fmt::format("P{}", i / 3), fmt::format("P{}", i % 3));
      for (const Preorder each : all_preorders())
        holds[{i / 3, i % 3}].push_back(pair.refines(each, options_of_a_game(seed)).verdict == Verdict::kHolds);
    }
    for (std::size_t each = 0; each < all_preorders().size(); ++each) {
      for (std::size_t i = 0; i < 27; ++i) {
        const auto [x, y, z] = std::array{i / 9, i / 3 % 3, i % 3};
        EXPECT_TRUE((holds[{x, x}][each]));
        if (x == y || y == z || x == z || !holds[{x, y}][each] || !holds[{y, z}][each]) continue;
        EXPECT_TRUE((holds[{x, z}][each])) << name(all_preorders()[each]) << x << y << z;
        ++chains;
      }
    }
  }
  EXPECT_GT(chains, 0);
}

/// Decides all with and without reduction.
void expect_inclusions(Pair& pair, std::uint32_t seed, std::set<std::pair<std::string, std::string>>& strict) {
  std::vector<std::pair<Preorder, bool>> verdicts;
  for (const Preorder each : all_preorders()) {
    const Decision decision = pair.refines(
        each, {.method = options_of_a_game(seed).method, .shortcuts_first = options_of_a_game(seed).shortcuts_first});
    ASSERT_NE(decision.verdict, Verdict::kUndecided) << name(each) << ": " << reason(decision);
    EXPECT_EQ(decision.verdict, pair.refines(each, {.reduction = false, .witness = false}).verdict) << name(each);
    verdicts.emplace_back(each, decision.verdict == Verdict::kHolds);
    EXPECT_TRUE(verdicts.back().second || pair.verdict(preserving(each), {.witness = false}) == Verdict::kDifferent)
        << name(each);
  }
  for (const auto& [finer, finer_holds] : verdicts) {
    for (const auto& [coarser, coarser_holds] : verdicts) {
      if (!finer_holds || coarser_holds) continue;
      EXPECT_FALSE(implies(finer, coarser)) << name(finer) << " without " << name(coarser);
      strict.emplace(name(finer), name(coarser));
    }
  }
}

TEST(Preorders, KeepTheirInclusionsOnCyclicAndConcurrentSystems) {
  const std::uint32_t seeds = seed_count(180);
  std::set<std::pair<std::string, std::string>> strict;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const Terms terms =
        seed % 6 != 0 ? random_cyclic_terms(seed)
                      : Terms{random_wide_model(kFlavours[seed / 6 % kFlavours.size()], seed).text, "Left", "Right"};
    SCOPED_TRACE(terms.text());
    const auto pair = terms.pair();
    const auto is_small = [&](Hand hand) {
      Budget budget;
      return pair->side(hand).space({}, budget).grow({.states = 200}, budget) &&
             pair->side(hand).find_space({})->state_count() <= 200;
    };
    try {
      if (std::ranges::all_of(kHands, is_small)) expect_inclusions(*pair, seed, strict);
    } catch (const InputError& error) {
      EXPECT_TRUE(error.diagnostics().front().is_beyond_limits) << error.what();
    }
  }
  if (seeds < 180) return;
  for (const char* finer : {"step-trace", "subsumption", "pomset-trace", "simulation", "hp-simulation"}) {
    EXPECT_TRUE(strict.contains({"trace", finer})) << finer;
  }
}

}  // namespace
}  // namespace causeq::test
