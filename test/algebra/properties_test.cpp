// The properties of events and variables against their twin, with and without reduction.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/report/explanation.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "cyclic_graphs.hpp"
#include "families.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

constexpr DecideOptions kUnreduced{.reduction = false};
constexpr DecideOptions kReduced{.shortcuts_first = true};

class PropertyTally {
 public:
  /// `shortest` is the number of events that a violation takes, if there is one.
  void expect(const std::string& declarations, const std::string& term, const std::string& property,
              std::optional<std::size_t> shortest) {
    SCOPED_TRACE(property);
    for (const DecideOptions& options : {kUnreduced, kReduced}) {
      const Decision decision = decide_property(declarations, term, property, options);
      ASSERT_EQ(decision.verdict, verdict_of(Question::kProperty, !shortest)) << options.reduction << reason(decision);
      ASSERT_EQ(decision.violation.has_value(), shortest.has_value());
      reduced_ += decision.reduced ? 1 : 0;
      if (!shortest) continue;
      EXPECT_FALSE(explanation(decision).empty());
      if (!options.reduction && *shortest != kAnyLength) {
        const Violation& violation = *decision.violation;
        EXPECT_EQ(violation.loop.value_or(violation.trace.entries.size()) + (violation.terminates ? 1 : 0), *shortest);
      }
    }
    seen_.emplace(property.substr(0, property.find('(')), shortest.has_value());
  }

  void expect_as_the_twin(const std::string& declarations, const std::string& term, const twin::Structure& structure,
                          const std::string& property) {
    const syntax::ParsedModel parsed =
        syntax::parse_model("test.aptc", declarations, {.terms = {term}, .property = property});
    expect(declarations, term, property,
           twin::shortest_violation(structure, syntax::bind(parsed.model, *parsed.property)));
  }

  [[nodiscard]] std::size_t kinds_and_verdicts() const { return seen_.size(); }
  [[nodiscard]] std::size_t reduced() const { return reduced_; }

  static constexpr std::size_t kAnyLength = SIZE_MAX;

 private:
  std::set<std::pair<std::string, bool>> seen_;
  std::size_t reduced_ = 0;
};

twin::Structure structure_of(const std::string& declarations, const std::string& term) {
  const syntax::ParsedModel parsed = syntax::parse_model("test.aptc", declarations, {.terms = {term}});
  return twin::structure_of(parsed.model, parsed.terms[0]);
}

class PropertyTwin : public testing::TestWithParam<Family> {};

TEST_P(PropertyTwin, AgreesOnFiniteTerms) {
  const Family& family = GetParam();
  const std::string declarations = random_term_declarations(family.lockstep);
  const std::uint32_t seeds = seed_count(family.pairs / 5);
  PropertyTally tally;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string term = TermGenerator(family.grammar, seed).term(3 + seed % 6).text();
    SCOPED_TRACE(term);
    try {
      const twin::Structure structure = structure_of(declarations, term);
      for (const char* property : {"deadlock-free", "never({b})", "reaches({a, c})", "exclusive({a, b})",
                                   "causes({a, c}, {b, c})", "independent({a, c}, {b, c})"}) {
        tally.expect_as_the_twin(declarations, term, structure, property);
      }
    } catch (const twin::TooLarge&) {
      continue;
    } catch (const InputError& error) {
      EXPECT_TRUE(error.diagnostics().front().is_beyond_limits) << error.what();
    }
  }
  if (seeds < 60) return;
  EXPECT_GE(tally.kinds_and_verdicts(), 11);
  EXPECT_EQ(tally.reduced() == 0, family.lockstep);
}

INSTANTIATE_TEST_SUITE_P(Random, PropertyTwin, testing::ValuesIn(families()), testing::PrintToStringParamName());

// A structure has no values. An expression is ever false just if a watcher beside the term can raise an alarm, and the
// twin throws at a fault.
TEST(PropertyTwinWithValues, AgreesOnInvariantsAndErrors) {
  const std::string declarations = random_term_declarations() + " act alarm; var n: 0..2 = 0;";
  const Grammar base = grammar::basic() + grammar::variables() + grammar::mail();
  const Grammar faulty =
      base + Grammar{{"tau{n := n + 1}", "a{n := n + 1}", "assert(x == y)", "b{y := 1 / (1 - x)}"}, {}};
  const Property alarm{.kind = Property::Kind::kNever, .events = {{"alarm"}}};
  const std::uint32_t seeds = seed_count(200);
  PropertyTally tally;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string term = TermGenerator(seed % 2 == 0 ? base : faulty, seed).term(3 + seed % 5).text();
    SCOPED_TRACE(term);
    try {
      const auto watched = twin::shortest_violation(structure_of(declarations, term + " || [x > y] . alarm"), alarm);
      tally.expect(declarations, term, "always(x <= y)", watched ? std::optional(*watched - 1) : std::nullopt);
      tally.expect(declarations, term, "error-free", std::nullopt);
    } catch (const twin::TooLarge&) {
      continue;
    } catch (const InputError&) {
      tally.expect(declarations, term, "error-free", PropertyTally::kAnyLength);
    }
  }
  EXPECT_TRUE(seeds < 200 || tally.kinds_and_verdicts() == 4);
}

TEST(PropertyTwinWithCycles, AgreesOnGraphs) {
  const std::uint32_t seeds = seed_count(300);
  PropertyTally tally;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    TermGenerator random({}, seed);
    const twin::Structure graph = with_detour(with_detour(random_graph(random), random), random);
    const std::string declarations = "act a, b;" + equations(graph, "P");
    SCOPED_TRACE(declarations);
    for (const char* property : {"deadlock-free", "divergence-free", "never({b})", "reaches({a})"}) {
      tally.expect_as_the_twin(declarations, "P0", graph, property);
    }
  }
  EXPECT_TRUE(seeds < 300 || tally.kinds_and_verdicts() == 8);
}

TEST(Properties, DoNotDependOnReductionInSystemsWithThreadsAndLoops) {
  const std::uint32_t seeds = seed_count(180);
  PropertyTally tally;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string model = random_wide_model(kFlavours[seed % kFlavours.size()], seed).text;
    const std::string term = seed % 2 == 0 ? "Left" : "show({a, b}, Left)";
    SCOPED_TRACE(model + term);
    try {
      Pair pair(model, term, term);
      Budget budget;
      if (!pair.side(Hand::kLeft).space({}, budget).grow({.states = 1000}, budget)) continue;
      for (const char* property :
           {"deadlock-free", "divergence-free", "never({b(1)})", "reaches({a(0), b})", "always(x <= y)",
            "exclusive({a})", "causes({a}, {b})", "independent({a}, {b})", "always-possible({a})", "ends(x == y)",
            "leads-to({a}, {b})", "always(eventually(x == y || {a}))"}) {
        const bool fails =
            decide_property(model, term, property, {.reduction = false, .witness = false}).verdict == Verdict::kFails;
        tally.expect(model, term, property, fails ? std::optional(PropertyTally::kAnyLength) : std::nullopt);
      }
    } catch (const InputError& error) {
      EXPECT_TRUE(error.diagnostics().front().is_beyond_limits) << error.what();
    }
  }
  EXPECT_TRUE(seeds < 180 || (tally.kinds_and_verdicts() == 22 && tally.reduced() > seeds));
}

}  // namespace
}  // namespace causeq::test
