// Formulas and the questions about states against their twin: each method, and the proof checker on its own.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/aptc/compile.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/net/net.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "random_runs.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

/// The last kind is Petri nets.
std::optional<Subject> subject_of_kind(std::size_t kind, Chance& chance) {
  return kind < kSharings ? random_threads(static_cast<Sharing>(kind), chance) : random_net(chance);
}

/// One property of a subject.
class Case {
 public:
  Case(const Subject& subject, const std::string& property, const std::string& assuming)
      : subject_(subject),
        parsed_(syntax::parse_model("test.aptc", subject.declarations,
                                    {.terms = {subject.term}, .property = property, .assuming = assuming})),
        property_(syntax::bind(parsed_.model, parsed_.property.value())),
        trace_(__FILE__, __LINE__,
               fmt::format("{}\n{}\n{} assuming {}", subject.declarations,
                           subject.net ? text_of(*subject.net) : subject.term, property, assuming)) {}

  Decision decide(const DecideOptions& options) {
    System system = fresh_system();
    Side side(system);
    return unrejected(causeq::decide(Question::kProperty, {&side, &side}, property_, options, budget_));
  }

  /// Whether the checker takes the formula to hold on evidence that is made up.
  bool is_certified_by_guess(Chance& chance) try {
    System system = fresh_system();
    system.net().expand_all(SIZE_MAX, budget_);
    std::vector<certify::FairRuns> graphs{{property_.formula.conjuncts(), std::nullopt, chance.below(2) == 0}};
    if (chance.below(2) == 0) {
      certify::Slice& slice = graphs.front().slice.emplace();
      while (slice.places.size() < system.net().place_count()) slice.places.push_back(chance.below(4) != 0);
      while (slice.variables.size() < system.net().variables.size()) slice.variables.push_back(chance.below(4) != 0);
      graphs.emplace_back();
    }
    certify::Meter meter(budget_);
    const Criterion criterion = property_;
    return by_fair_runs({Question::kProperty, {&system, &system}, criterion}, graphs, meter).has_value();
  } catch (const certify::Rejected&) {
    return false;
  }

  [[nodiscard]] bool is_formula() const { return property_.kind == Property::Kind::kTemporal; }

 private:
  System fresh_system() {
    if (subject_.net) return {*subject_.net, {}, budget_};
    return aptc::compile(parsed_.model, parsed_.terms[0],
                         {.watch = aptc::watch_for(parsed_.model, {&parsed_.property.value(), 1})}, budget_);
  }

  const Subject& subject_;
  syntax::ParsedModel parsed_;
  Property property_;
  Budget budget_{{.max_states = 100'000}};
  testing::ScopedTrace trace_;
};

/// How often each thing has happened, so that a test can tell whether it has tested anything.
using Counts = std::map<std::string, std::size_t>;

void expect_verdict(Case& asked, bool holds, Counts& counts) {
  const std::array<DecideOptions, 3> deciders{{{.reduction = false, .certify = true},
                                               {.certify = true, .method = Method::kExact},
                                               {.certify = true, .shortcuts_first = true}}};
  for (const DecideOptions& options : deciders) {
    const Decision decision = asked.decide(options);
    ASSERT_EQ(decision.verdict, verdict_of(Question::kProperty, holds)) << options.reduction << reason(decision);
    EXPECT_EQ(explanation(decision).empty(), holds);
    counts["reduced"] += decision.reduced ? 1 : 0;
  }
  ++counts[holds ? "holds" : "fails"];
}

class TemporalTwin : public testing::TestWithParam<std::size_t> {};

TEST_P(TemporalTwin, AgreesOnFormulas) {
  const std::uint32_t seeds = seed_count(400);
  Counts counts;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Chance chance(seed);
    const std::optional<Subject> subject = subject_of_kind(GetParam(), chance);
    for (int round = 0; round < 3 && subject; ++round) {
      const twin::Formula formula = random_formula(subject->conditions, chance);
      const twin::Fairness fairness = random_fairness(chance);
      const bool holds = twin::satisfies(subject->runs, formula, fairness);
      Case asked(*subject, formula.text(), fairness.text());
      expect_verdict(asked, holds, counts);
      if (!asked.is_formula()) continue;
      for (const Method method : {Method::kSlices, Method::kAllRuns, Method::kRandomRuns}) {
        // A search that finds nothing takes its time.
        if (method == Method::kRandomRuns && (holds || seed % 8 != 0)) continue;
        const Verdict verdict = asked.decide({.method = method}).verdict;
        EXPECT_NE(verdict, verdict_of(Question::kProperty, !holds)) << name(method);
        counts[std::string(name(method))] += verdict != Verdict::kUndecided ? 1 : 0;
      }
      EXPECT_TRUE(holds || !asked.is_certified_by_guess(chance));
      counts["fairness matters"] +=
          holds != twin::satisfies(subject->runs, formula, {.optional = {"a", "b", "c", "d", "tau"}}) ? 1 : 0;
    }
  }
  if (seeds < 400) return;
  for (const char* what : {"holds", "fails", "fairness matters", "all-runs", "random-runs"})
    EXPECT_GT(counts[what], 20) << what;
  EXPECT_TRUE(GetParam() != 0 || (counts["reduced"] > 20 && counts["slices"] > 20));
}

TEST_P(TemporalTwin, AgreesOnQuestionsAboutStates) {
  const std::uint32_t seeds = seed_count(100);
  Counts counts;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    Chance chance(seed);
    const std::optional<Subject> subject = subject_of_kind(GetParam(), chance);
    if (!subject) continue;
    const twin::Formula goal = random_atom(subject->conditions, chance);
    const std::string condition = chance.one_of(subject->conditions);
    const std::map<std::string, bool> truths{
        {fmt::format("always-possible({})", goal.head), is_always_possible(subject->runs, goal)},
        {fmt::format("reaches({})", goal.head), reaches(subject->runs, goal)},
        {fmt::format("ends({})", condition), ends(subject->runs, condition)},
        {fmt::format("always({})", condition), std::ranges::all_of(subject->runs.states, [&](const auto& state) {
           return state.facts.contains(condition);
         })}};
    for (const auto& [property, holds] : truths) {
      Case asked(*subject, property, "");
      expect_verdict(asked, holds, counts);
    }
  }
  EXPECT_TRUE(seeds < 100 || (counts["holds"] > 20 && counts["fails"] > 20));
}

INSTANTIATE_TEST_SUITE_P(Random, TemporalTwin, testing::Range<std::size_t>(0, kSharings + 1));

}  // namespace
}  // namespace causeq::test
