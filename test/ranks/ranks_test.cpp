// Whole questions on ranks that are threads. test/cli/mpi_*.py has far more of them, but without assertions.
#include "causeq/ranks/ranks.hpp"

#include "causeq/run/checks.hpp"
#include "support/ranks.hpp"

namespace causeq::test {
namespace {

/// Spreads every graph, however small.
void lead(cluster::Rank ranks, unsigned threads, FunctionRef<void(Inputs&, Report&, Budget&)> command) {
  on_ranks(ranks, threads, [&](cluster::Team& team) {
    const ranks::Settings settings;
    if (!team.leads()) return ranks::serve(team, settings);
    const std::unique_ptr<ranks::Leader> leader = ranks::Leader::of(team, settings);
    {
      Budget budget;
      Report report;
      Inputs inputs({.cluster = leader.get()}, report);
      EXPECT_NO_THROW(command(inputs, report, budget));
    }
    const std::vector<ranks::PhaseTraffic> phases = leader->dismiss().phases;
    EXPECT_TRUE(std::ranges::any_of(
        phases, [](const auto& phase) { return phase.phase == "exploring" && phase.transitions > 0; }));
  });
}

class Conformance : public testing::TestWithParam<const char*> {};

TEST_P(Conformance, HoldsOnThreeRanks) {
  lead(3, 2, [](Inputs& inputs, Report& report, Budget& budget) {
    const std::string path = std::string(CAUSEQ_SOURCE_DIR "/test/conformance/") + GetParam() + ".aptc";
    run_checks({&path, 1}, {}, inputs, report, budget);
    EXPECT_EQ(report.exit_code(), ExitCode::kPassed);
  });
}

INSTANTIATE_TEST_SUITE_P(Ranks, Conformance,
                         testing::Values("lockstep", "protocols", "questions", "silent", "spectrum"));

TEST(Ranks, RefuseToStartWithAnotherReleaseOrOtherArguments) {
  on_ranks(3, 1, [](cluster::Team& team) {
    const auto complaint = [&](std::string_view release, const std::vector<std::string>& arguments) -> std::string {
      try {
        ranks::agree_to_start(team, release, arguments);
        return {};
      } catch (const InputError& error) {
        return error.what();
      }
    };
    EXPECT_EQ(complaint("1", {"a", "b"}), "");
    EXPECT_TRUE(complaint(team.rank() == 2 ? "2" : "1", {}).starts_with("ranks 0 and 2 run different releases"));
    EXPECT_EQ(
        complaint("1", team.rank() == 1 ? std::vector<std::string>{"ab", ""} : std::vector<std::string>{"a", "b"}),
        "ranks 0 and 1 were given different arguments");
  });
}

}  // namespace
}  // namespace causeq::test
