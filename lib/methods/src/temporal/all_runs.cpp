// A formula that needs no fairness is decided on a graph with all the reduction that an invariant gets. That keeps
// divbranching bisimilarity, and so what is true of every run that goes on as long as it must.
#include "../exact/exploring.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/temporal/run_search.hpp"

namespace causeq {
namespace {

Task<Outcome> search_all_runs(Query query) {
  System& system = query.system(Hand::kLeft);
  const Property& property = query.property();
  const reduction::Observer observer = temporal::observer_of_all_runs(property);
  StateSpace space(system, {.reduce = true, .observer = &observer}, query.budget);
  for (std::uint64_t round = first_round(query.options).work / tuning::kRoundGrowthOfFormulas;;) {
    space.grow({.work = std::min(round, space.work() + next_piece(space.work(), query.options))}, query.budget);
    if (space.complete() || space.work() >= round) {
      if (temporal::has_false_run(space, property, query.budget))
        co_return Outcome::gave_up("without fairness, some run makes the formula false");
      if (space.complete()) break;
      round = space.work() * tuning::kRoundGrowthOfFormulas;
    }
    co_yield Pause{};
  }
  certify::Meter meter(query.budget);
  // Where a condition counts mail, the checker lets none be dropped, and for that it asks that causes be kept.
  const auto looks_further = [](const Invariant& condition) { return condition.looks != Looks::kAtValues; };
  const net::Tracking tracking =
      std::ranges::any_of(property.formula.conditions, looks_further) ? net::Tracking::kCauses : net::Tracking::kCounts;
  certify::Certificate certificate = by_all_runs(query.claim(), space.reducer(tracking, query.budget), meter).value();
  query.findings.idle_premises = temporal::idle_premises(space, property, property.formula.whole(), query.budget);
  co_return Outcome::proved(Method::kAllRuns, std::move(certificate),
                            {space.state_count(), space.graph().edge_count()});
}

}  // namespace

Task<Outcome> methods::all_runs(Query query) {
  if (!query.options.reduction) co_return Outcome::gave_up("it skips orders of events, which --no-reduction forbids");
  if (query.moves_in_steps(Hand::kLeft))
    co_return Outcome::gave_up("a graph or a lockstep system has no concurrent events");
  try {
    co_return co_await search_all_runs(query);
  } catch (const InputError& fault) {
    co_return Outcome::gave_up(fault);
  }
}

}  // namespace causeq
