// Whether a term has a fault: the net, which is split and may be reduced, against the twin, which is neither.
#include <gtest/gtest.h>

#include "families.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"
#include "twin.hpp"

namespace causeq::test {
namespace {

/// `x` starts at 0, so the guards have a fault only after an assignment.
std::vector<Family> faulty_families() {
  using namespace grammar;
  const Grammar base =
      basic() + endings() +
      Grammar{{"[1 / (1 - x) > 0]", "[1 / (1 - x) > 1]", "[x == 0]", "tau{x := 1}", "a{x := 1}",
               "(tau{x := 1} . tau{x := 0})"},
              {"([1 / (1 - x) > 0] . $)", "([x == 0] . $)", "(tau{x := 1} . $ . tau{x := 0} || $)", "block({b}, $)"}};
  const Grammar receives{{"Box ! V(0)", "Box ! V(1)", "Q ! V(0)", "([1 / (1 - x) > 0] . Q ? V(0))",
                          "(Box ? V(v: 0..1) when 1 / v > 0)", "sum(v: 0..1, [1 / v > 0] . Take(v))",
                          "([1 / 0 > 0] . Box ? V(0))", "sum(v: 0..1, ([1 / (v + 1 - x) > 0] + eps) . Box ? V(v))"},
                         {}};
  return {{"Guards", base},
          {"Communication", base + communication() + shadows()},
          {"Receives", base + receives},
          {"Creation", base + creation()},
          {"Interrupts", base + interrupts()},
          {"Lockstep", base + communication(), 300, true}};
}

std::optional<bool> twin_finds_a_fault(const std::string& declarations, const std::string& term) {
  const syntax::ParsedModel parsed = syntax::parse_model("test.aptc", declarations, {.terms = {term}});
  try {
    static_cast<void>(twin::structure_of(parsed.model, parsed.terms.front()));
    return false;
  } catch (const InputError&) {
    return true;
  } catch (const twin::TooLarge&) {
    return std::nullopt;
  }
}

class Faults : public testing::TestWithParam<Family> {};

TEST_P(Faults, AreThoseOfTheTwin) {
  const Family& family = GetParam();
  const std::string declarations = random_term_declarations(family.lockstep);
  const std::uint32_t seeds = std::max(100U, seed_count(2 * family.pairs));
  std::uint32_t faulty = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string term = TermGenerator(family.grammar, seed).term(2 + seed % 5).text();
    const std::optional<bool> expected = twin_finds_a_fault(declarations, term);
    if (!expected) continue;
    faulty += *expected ? 1 : 0;
    for (const bool reduction : {false, true}) {
      const DecideOptions options{.reduction = reduction, .shortcuts_first = true};
      EXPECT_EQ(decide_property(declarations, term, "error-free", options).verdict,
                *expected ? Verdict::kFails : Verdict::kHolds)
          << term << (reduction ? "" : ", unreduced");
    }
  }
  EXPECT_GT(faulty, seeds / 40);
  EXPECT_LT(faulty, seeds / 2);
}

INSTANTIATE_TEST_SUITE_P(Random, Faults, testing::ValuesIn(faulty_families()), testing::PrintToStringParamName());

}  // namespace
}  // namespace causeq::test
