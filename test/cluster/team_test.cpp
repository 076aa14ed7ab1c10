#include <numeric>

#include "support/ranks.hpp"

namespace causeq::test {
namespace {

using cluster::Mail;
using cluster::Rank;
using cluster::Team;

TEST(Team, AnswersComeInTheOrderOfTheQuestions) {
  together(3, 1, [](Team& team) {
    const std::vector<std::uint32_t> questions{7, 3, 8, 3, team.rank()};
    const auto answer_all = [&](const Mail<std::uint32_t>& asked) {
      return cluster::answers(asked, [&](std::uint32_t number) { return 10 * number + team.rank(); });
    };
    EXPECT_EQ(team.ask(
                  questions, [](std::uint32_t number) { return number % 3; }, answer_all),
              (std::vector<std::uint32_t>{71, 30, 82, 30, 11 * team.rank()}));
  });
}

TEST(Team, AnErrorInAnyRoundReachesAllRanksAndLeavesThemInStep) {
  on_ranks(3, 1, [](Team& team) {
    Budget budget;
    for (Rank failing = 0; failing < team.size(); ++failing) {
      for (int round = 0; round <= 3; ++round) {
        const auto work = [&] {
          for (int i = 0; i <= 3; ++i) {
            if (i == round && team.rank() >= failing)
              throw InputError(Diagnostic{.line = team.rank(), .message = "bad", .notes = {"a", "b"}});
            if (i < 3) std::ignore = team.all_gather(std::vector<int>(1000, i));
          }
        };
        try {
          team.together("test", budget, work);
          ADD_FAILURE() << "rank " << team.rank() << " heard of no error";
        } catch (const InputError& error) {
          EXPECT_EQ(error.diagnostics().front().line, failing);
          EXPECT_EQ(error.diagnostics().front().notes, (std::vector<std::string>{"a", "b"}));
        }
        EXPECT_EQ(team.tally({team.rank()}).sum(), 3);
      }
    }
  });
}

TEST(Team, ALimitOfOneRankEndsTheWorkOfAll) {
  on_ranks(3, 1, [](Team& team) {
    int polls = 0;
    std::atomic<bool> interrupt = false;
    Budget budget({.interrupt = &interrupt, .on_poll = [&] { interrupt = team.rank() == 2 && ++polls > 5; }});
    try {
      team.together("test", budget, [&] {
        while (true) team.tally({});
      });
    } catch (const LimitReached& limit) {
      EXPECT_EQ(limit.limit(), Limit::kInterrupt);
    }
  });
}

// No test can hold so many states. This is the one place where a state of the whole has a number.
TEST(Numbering, GoesBeyondThirtyTwoBits) {
  const std::vector<std::uint64_t> counts{4'000'000'000, 17, 3'999'999'999, 0, 2'500'000'001};
  const cluster::Address initial{2, id_at<StateId>(3'000'000'000)};
  const cluster::Numbering numbering(counts, initial);
  const std::uint64_t total = std::reduce(counts.begin(), counts.end());
  EXPECT_EQ(numbering.number(initial), 0);
  EXPECT_EQ(numbering.number({0, id_at<StateId>(3'999'999'999)}),
            total - 1 - (3'999'999'999 % cluster::Numbering::kRun));
  std::mt19937_64 random(1);
  for (int i = 0; i < 10'000; ++i) {
    const std::uint64_t number = i < 100 ? total - 1 - i : random() % total;
    const cluster::Address address = numbering.address(number);
    ASSERT_LT(index(address.state), counts.at(address.rank));
    ASSERT_EQ(numbering.number(address), number);
  }
}

}  // namespace
}  // namespace causeq::test
