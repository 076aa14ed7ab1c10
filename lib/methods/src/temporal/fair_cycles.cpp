// The exact engine for a formula about runs.
#include "causeq/methods/methods.hpp"
#include "rounds.hpp"

namespace causeq {

Task<Outcome> methods::fair_cycles(Query query) {
  System& system = query.system(Hand::kLeft);
  const Property& property = query.property();
  co_yield Pause{.foreseen = system.net().breadth * system.net().move_count()};

  temporal::Assumptions assumptions(system.net(), property.fairness);
  const certify::FairRuns plan{property.formula.conjuncts(), std::nullopt, query.options.reduction};
  FairRunFindings& findings = query.findings.fair_runs.emplace();
  const temporal::RunSearch::Finding finding = co_await search_for_run(query, assumptions, plan, findings);
  if (finding.holds) {
    query.findings.idle_premises = findings.idle_premises;
    co_return Outcome::proved(Method::kFairCycles);
  }
  std::optional<Violation> violation = check_and_explain(system, property, finding.run.value(), query.budget);
  if (!violation) throw InternalError("the run that was found does not make the formula false");
  co_return Outcome::refuted(Method::kFairCycles, std::move(*violation));
}

}  // namespace causeq
