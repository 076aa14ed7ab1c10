// Complete runs at a guess, for systems that are too wide for a search to close a loop in.
#include <fmt/core.h>

#include <bit>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/temporal/round_robin.hpp"

namespace causeq {

Task<Outcome> methods::fair_runs(Query query) {
  System& system = query.system(Hand::kLeft);
  temporal::Assumptions assumptions(system.net(), query.property().fairness);
  for (std::size_t turn = 0; turn < tuning::kFairRuns; ++turn) {
    const std::size_t rounds =
        std::min(tuning::kRoundsOfFirstFairRun << std::countr_one(turn), tuning::kRoundsOfFairRun);
    const std::size_t random_events = turn % 3 * rounds;
    try {
      const temporal::Run run = fair_run(system, assumptions, {turn, rounds, random_events}, query.budget);
      if (std::optional<Violation> violation = check_and_explain(system, query.property(), run, query.budget))
        co_return Outcome::refuted(Method::kRandomRuns, std::move(*violation));
    } catch (const InputError& fault) {
      co_return Outcome::gave_up(fault);
    }
    co_yield Pause{};
  }
  co_return Outcome::gave_up(fmt::format("it found nothing in {} fair runs", tuning::kFairRuns));
}

}  // namespace causeq
