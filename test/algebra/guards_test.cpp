// When a guard is evaluated: the examples of the rule in docs/language.md, under each way of deciding.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

constexpr std::string_view kGuardDeclarations = R"(
  act a, b, p, q, r; comm p | q -> r; var x: 0..3 = 0;
  proc Faulty = [6 / x > 1];
  proc Stop = delta;
)";
constexpr std::string_view kGuardMail = "message M(0..3); mailbox A; fifo mailbox Q; proc Take = A ? M(1);";

void expect_error_free(const std::string& declarations, const std::string& term, Verdict expected) {
  // A fork makes the rules split the term and analyse its choices.
  for (const std::string& whole : {term, fmt::format("(({}) || tau . a) . a", term)}) {
    for (const bool reduction : {false, true}) {
      const DecideOptions options{.reduction = reduction, .shortcuts_first = true};
      EXPECT_EQ(decide_property(declarations, whole, "error-free", options).verdict, expected) << whole;
    }
  }
}

TEST(Guards, AreEvaluatedWhereverAThreadStandsAtThem) {
  for (const char* semantics : {"semantics causal;", "semantics lockstep;"}) {
    const std::string declarations = fmt::format("{}{}", semantics, kGuardDeclarations);
    for (const char* term : {"Faulty", "Faulty . delta", "Faulty . Stop", "Faulty . [false] . a", "delta || Faulty",
                             "block({b}, a + Faulty . b)", "block({p}, Faulty . p)", "[x == 1] || Faulty",
                             "Faulty || [x == 1]", "([x == 1] || Faulty) . a", "(Faulty . p) | b", "eps + Faulty"}) {
      expect_error_free(declarations, term, Verdict::kFails);
    }
    for (const char* term : {"[x > 0] . Faulty", "[x > 0] . (Faulty || [x == 1])", "delta . Faulty",
                             "([x == 0] || [x == 1]) . Faulty", "block({b}, b . Faulty)", "[false] . Faulty"}) {
      expect_error_free(declarations, term, Verdict::kHolds);
    }
  }
}

TEST(Guards, BeforeReceivesWaitForTheirMail) {
  const std::string declarations = fmt::format("{}{}", kGuardDeclarations, kGuardMail);
  for (const char* receiver :
       {"[6 / x > 1] . A ? M(1)", "[6 / 0 > 1] . A ? M(1)", "[6 / x > 1] . Take", "a + [6 / x > 1] . Take",
        "[6 / x > 1] . (Take + Q ? M(0))", "A ? M(v: 0..3) when 6 / (v - 1) > 1",
        "sum(v: 0..3, [6 / (v - 1) > 1] . A ? M(v + 0))"}) {
    expect_error_free(declarations, fmt::format("A ! M(2) . ({})", receiver), Verdict::kHolds);
    expect_error_free(declarations, fmt::format("A ! M(1) . ({})", receiver), Verdict::kFails);
  }
  expect_error_free(declarations, "Q ! M(0) . Q ! M(1) . [6 / x > 1] . Q ? M(1)", Verdict::kHolds);
  for (const char* term : {"[6 / x > 1] . (Take + a)", "Faulty . Take", "sum(v: 0..3, ([6 / v > 1] + eps) . A ? M(v))",
                           "let(z = 0, sum(v: 0..6 / z, A ? M(v)))"}) {
    expect_error_free(declarations, term, Verdict::kFails);
  }
}

/// Over `x`, `y`, `i` and the family `m`, with numbers that are apt to overflow.
std::string random_number(std::mt19937& random, unsigned depth) {
  constexpr std::array kLeaves{"x", "y", "0", "1", "2", "(-1)", "m(1)", "m(1 + 1)", "i", "(2000000000 * 2000000000)"};
  constexpr std::array kOperators{"({} + {})", "({} - {})",   "({} * {})",         "({} / {})",
                                  "({} % {})", "min({}, {})", "if(x == 0, {}, {})"};
  if (depth == 0 || random() % 4 == 0) return kLeaves[random() % kLeaves.size()];
  const std::string left = random_number(random, depth - 1);
  const std::string right = random_number(random, depth - 1);
  return fmt::format(fmt::runtime(kOperators[random() % kOperators.size()]), left, right);
}

// A guard that leads nowhere is kept only if it may have a fault. Before `a` it is evaluated in any case.
TEST(Guards, AreDroppedOnlyIfTheyCannotFail) {
  const std::string declarations = "act a; var x: -1..2 = 0; var y: 0..3 = 1; var m(0..1): 0..1 = 1;";
  const std::uint32_t seeds = std::max(100U, seed_count(1'000));
  std::uint32_t faulty = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    const std::string start =
        fmt::format("sum(i: -1..2, j: 0..3, a{{x := i, y := j}} . [x < {}]", random_number(random, 3));
    const Verdict expected = decide_property(declarations, start + " . a)", "error-free").verdict;
    EXPECT_EQ(decide_property(declarations, start + " . delta)", "error-free").verdict, expected) << start;
    faulty += expected == Verdict::kFails ? 1 : 0;
  }
  EXPECT_GT(faulty, seeds / 5);
  EXPECT_LT(faulty, seeds / 5 * 4);
}

}  // namespace
}  // namespace causeq::test
