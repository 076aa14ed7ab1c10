// Whole questions on ranks that are threads. test/cli/mpi_*.py has far more of them, but without assertions.
#include "causeq/cluster/job.hpp"

#include <fstream>

#include "causeq/property/violations.hpp"
#include "causeq/run/checks.hpp"
#include "support/ranks.hpp"

namespace causeq::test {
namespace {

/// Spreads every graph, however small.
void on_root_rank(cluster::Rank ranks, unsigned threads, FunctionRef<void(Inputs&, Report&, Budget&)> command) {
  on_ranks(ranks, threads, [&](cluster::Team& team) {
    const cluster::Settings settings;
    if (!team.is_root()) return cluster::serve(team, settings);
    const std::unique_ptr<cluster::Coordinator> coordinator = cluster::Coordinator::of(team, settings);
    {
      Budget budget;
      Report report;
      Inputs inputs({.backend = coordinator.get()}, report);
      EXPECT_NO_THROW(command(inputs, report, budget));
    }
    const std::vector<cluster::PhaseTraffic> phases = coordinator->dismiss().phases;
    EXPECT_TRUE(std::ranges::any_of(
        phases, [](const auto& phase) { return phase.phase == "exploring" && phase.transitions > 0; }));
  });
}

class Conformance : public testing::TestWithParam<const char*> {};

TEST_P(Conformance, HoldsOnThreeRanks) {
  on_root_rank(3, 2, [](Inputs& inputs, Report& report, Budget& budget) {
    const std::string path = std::string(CAUSEQ_SOURCE_DIR "/test/conformance/") + GetParam() + ".aptc";
    run_checks({&path, 1}, {}, inputs, report, budget);
    EXPECT_EQ(report.exit_code(), ExitCode::kPassed);
  });
}

INSTANTIATE_TEST_SUITE_P(Ranks, Conformance,
                         testing::Values("lockstep", "protocols", "questions", "silent", "spectrum"));

/// Each round of one search falls between two rounds of every other, and of an exploration for a comparison.
TEST(Ranks, LetSearchesOnOneSideTakeTurns) {
  const std::string path = testing::TempDir() + "turns.aptc";
  std::ofstream(path) << R"(act a, b, c;
      var x: 0..250 = 0;
      var y: 0..250 = 0;
      proc X = [x < 250] . a{x := x + 1} . X + [x == 250] . c;
      proc Y = [y < 250] . b{y := y + 1} . Y;)";
  using enum Property::Kind;
  const std::vector<std::pair<Property, bool>> cases{
      {{.kind = kNever, .text = "never({c})", .events = {{"c"}}}, false},
      {{.kind = kDeadlockFree, .text = "deadlock-free"}, false},
      {{.kind = kReaches, .text = "reaches({c})", .events = {{"c"}}}, true},
      {{.kind = kCauses, .text = "causes({b}, {c})", .causes = {{"b"}}, .events = {{"c"}}}, false},
      {{.kind = kErrorFree, .text = "error-free"}, true},
      {{.kind = kExclusive, .text = "exclusive({a, b})", .events = {{"a"}, {"b"}}}, false}};
  for (const bool reduce : {false, true}) {
    on_root_rank(2, 1, [&](Inputs& inputs, Report&, Budget& budget) {
      const std::string operand = path + ":X || Y";
      Side& side = inputs.operands({&operand, 1}, budget).front().side(budget);
      std::vector<std::unique_ptr<PropertySearch>> searches;
      searches.reserve(cases.size());
      for (const auto& [property, holds] : cases) searches.push_back(side.search(property, {.reduce = reduce}, budget));
      EXPECT_FALSE(side.search(cases[1].first, {}, budget)->go_on({.work = 1}, budget).is_settled());
      for (std::uint64_t work = 1; std::count(searches.begin(), searches.end(), nullptr) != std::ssize(cases);
           work *= 8) {
        for (std::size_t i = 0; i < cases.size(); ++i) {
          const SearchResult found = searches[i] ? searches[i]->go_on({.work = work}, budget) : SearchResult{};
          if (!found.is_settled()) continue;
          EXPECT_EQ(found.holds, cases[i].second) << cases[i].first.text;
          if (found.violation) std::ignore = check_and_explain(*found.violation, budget);
          searches[i].reset();
        }
        side.grow({}, {.work = work}, budget);
      }
      EXPECT_TRUE(side.grow({}, {}, budget));
      EXPECT_EQ(side.explored({}).size.states, 252U * 251U);
      EXPECT_FALSE(side.space({}, budget).complete());
    });
  }
}

TEST(Ranks, RefuseToStartWithAnotherReleaseOrOtherArguments) {
  on_ranks(3, 1, [](cluster::Team& team) {
    const auto complaint = [&](std::string_view release, const std::vector<std::string>& arguments) -> std::string {
      try {
        cluster::agree_to_start(team, release, arguments);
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
