// The methods that only refute, on properties and refinements, against the exact engine. agreement_test.cpp has them on
// equivalences.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "methods.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// Nothing if the method has found nothing within some milliseconds.
std::optional<Decision> search_for(const std::string& model, const std::string& term, const std::string& property,
                                   Method method, Work work = 1 << 14) {
  const syntax::ParsedModel parsed = syntax::parse_model("test.aptc", model, {.terms = {term}, .property = property});
  Budget budget({.max_states = 2000});
  System system = aptc::compile(parsed.model, parsed.terms[0], {}, budget);
  Side side(system);
  std::optional<Decision> decision =
      decide_within(work, Question::kProperty, {&side, &side}, syntax::bind(parsed.model, *parsed.property),
                    {.method = method}, budget);
  return decision && decision->verdict != Verdict::kUndecided ? decision : std::nullopt;
}

class Searches : public testing::TestWithParam<Method> {};

TEST_P(Searches, FindMostViolationsAndInventNone) {
  std::map<std::string, std::size_t> violated;
  std::map<std::string, std::size_t> found;
  const std::uint32_t seeds = seed_count(120);
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string model = random_wide_model(kFlavours[seed % kFlavours.size()], seed).text;
    const std::string term = seed % 2 == 0 ? "Left" : "show({a, b}, Left || assert(x <= y))";
    for (const std::string property : {"deadlock-free", "divergence-free", "never({b(1)})", "reaches({a(0), b})",
                                       "always(x <= y)", "exclusive({a})", "causes({a}, {b})", "error-free"}) {
      SCOPED_TRACE(fmt::format("{}{} satisfies {}", model, term, property));
      try {
        const std::optional<Decision> exact = search_for(model, term, property, Method::kExact, 1 << 18);
        if (!exact) continue;
        const std::optional<Decision> searched = search_for(model, term, property, GetParam());
        violated[property] += exact->verdict == Verdict::kFails ? 1 : 0;
        if (!searched) continue;
        ++found[property];
        EXPECT_EQ(exact->verdict, Verdict::kFails);
        EXPECT_EQ(searched->method, GetParam());
        ASSERT_TRUE(searched->violation.has_value());
      } catch (const InputError&) {
        continue;
      }
    }
  }
  for (const auto& [property, count] : seeds < 120 ? decltype(violated){} : violated) {
    fmt::print("{}: {} of {}\n", property, found[property], count);
    EXPECT_GT(2 * found[property], count) << property;
  }
}

TEST_P(Searches, RefuteOnlyRefinementsThatFail) {
  std::size_t found = 0;
  const std::uint32_t seeds = seed_count(600);
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string model = random_wide_model(kFlavours[seed % kFlavours.size()], seed).text;
    const Preorder asked = all_preorders()[seed / kFlavours.size() % all_preorders().size()];
    SCOPED_TRACE(model + name(asked));
    try {
      Pair pair(model, "Left", "Right");
      const Both<Side*> sides{&pair.side(Hand::kLeft), &pair.side(Hand::kRight)};
      Budget budget({.max_states = 2000});
      const auto searched = decide_within(1 << 15, Question::kRefinement, sides, asked, {.method = GetParam()}, budget);
      if (!searched || searched->verdict == Verdict::kUndecided) continue;
      ++found;
      EXPECT_EQ(searched->verdict, Verdict::kFails);
      EXPECT_EQ(searched->witness.value().holds_on, Hand::kLeft);
      EXPECT_NE(
          decide(Question::kRefinement, sides, asked, {.witness = false, .method = Method::kExact}, budget).verdict,
          Verdict::kHolds);
    } catch (const InputError&) {
      continue;
    }
  }
  EXPECT_GE(found, seeds / 20);
}

INSTANTIATE_TEST_SUITE_P(Random, Searches, testing::Values(Method::kRandomRuns, Method::kSmallInstances),
                         [](const auto& info) { return info.index == 0 ? "RandomRuns" : "SmallInstances"; });

TEST(RandomRuns, TakeNoFaultForAnEvent) {
  Pair pair("act a, b; var x: 0..1 = 0;", "a . assert(x == 1) . b", "a . [x == 1] . b");
  const Decision decision = pair.decide(relation("interleaving"), {.method = Method::kRandomRuns});
  EXPECT_EQ(decision.verdict, Verdict::kUndecided);
  EXPECT_NE(reason(decision).find("fault"), std::string::npos);
}

TEST(RandomRuns, FindTwoEventsOfWhichOneChangesTheMovesOfTheOther) {
  const auto decision = search_for("act a, b, v(0..1); var x: 0..1 = 0;", "a{x := 1} || (v(x) + b)",
                                   "exclusive({a, b})", Method::kRandomRuns);
  EXPECT_EQ(decision.value().verdict, Verdict::kFails);
}

TEST(RandomRuns, AreShortenedToWhatTheViolationNeeds) {
  const std::string model = R"(
    act up, spin(1..9), turn(1..9), bang; var n: 0..40 = 0;
    proc Noise(i: 1..9) = spin(i) . turn(i) . Noise(i) + [n == 40] . tau . delta;
    proc Climb = [n < 40] . up{n := n + 1} . Climb + [n == 40] . bang . delta;
    proc All = Climb || par(i: 1..9, Noise(i));)";
  const auto length_of = [&](const std::string& property) {
    return search_for(model, "All", property, Method::kRandomRuns, 1 << 24).value().violation.value().run.size();
  };
  EXPECT_EQ(length_of("never({bang})"), 41);
  EXPECT_EQ(length_of("always(n < 30)"), 30);
  EXPECT_EQ(length_of("deadlock-free"), 41);
}

}  // namespace
}  // namespace causeq::test
