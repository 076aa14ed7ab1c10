// The turns that the checks of a file take. Time runs out by the work that is counted, not by the clock.
#include <gtest/gtest.h>

#include <fstream>

#include "causeq/base/tuning.hpp"
#include "causeq/run/checks.hpp"

namespace causeq::test {
namespace {

TEST(Turns, ASlowCheckDoesNotKeepTheNextFromItsVerdict) {
  const std::string path = testing::TempDir() + "slow.aptc";
  std::ofstream(path) << R"(
    act a(1..40), b(1..40), c, d; var x: 0..1 = 0;
    proc P(i: 1..40) = a(i){x := (x + i) % 2} . b(i){x := 1 - x} . P(i);
    check "slow": par(i: 1..40, P(i)) satisfies always(x < 2);
    check "quick": c || d !~ c . d + d . c;)";
  std::optional<Budget> budget;
  budget.emplace(Limits{.on_poll = [&] {
    if (budget->spent() > 2 * tuning::kWorkOfTurnOfCheck) throw LimitReached(Limit::kTime, "time is up");
  }});
  std::vector<std::string> reported;
  Report report;
  Inputs inputs({}, report);
  run_checks({&path, 1}, {.on_decision = [&](const Claim& claim) { reported.push_back(claim.name); }}, inputs, report,
             *budget);

  ASSERT_EQ(reported, (std::vector<std::string>{"slow", "quick"}));
  EXPECT_TRUE(report.claims[0].decisions.at(0).reached(Limit::kTime));
  EXPECT_EQ(report.claims[1].decisions.at(0).verdict, Verdict::kDifferent);
}

}  // namespace
}  // namespace causeq::test
