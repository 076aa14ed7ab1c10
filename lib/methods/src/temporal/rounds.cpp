#include "rounds.hpp"

#include "../exact/exploring.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

using Finding = temporal::RunSearch::Finding;

/// Returns the limit on the graph that it has reached, if any.
std::optional<LimitReached> grow(EventGraph& graph, std::uint64_t work, FairRunFindings& findings, Budget& budget) {
  const auto note = [&] {
    findings.growth = graph.growth();
    findings.explored = {{graph.state_count(), graph.graph().edge_count(), graph.complete()},
                         graph.work(),
                         graph.has_skipped(),
                         graph.complete()};
  };
  try {
    graph.grow({.work = work}, budget);
  } catch (const LimitReached& limit) {
    note();
    if (!limit.is_local()) throw;
    return limit;
  }
  note();
  return std::nullopt;
}

Task<Finding> look_at_each(temporal::RunSearch& search, Budget& budget) {
  Finding all{.holds = true};
  const certify::FairRuns plan = search.evidence();
  for (const temporal::PartId conjunct : plan.conjuncts) {
    Finding finding = search.look(conjunct, budget);
    if (finding.run) co_return finding;
    all.holds = all.holds && finding.holds;
    co_yield Pause{};
  }
  co_return all;
}

Task<Finding> search_in_rounds(Query query, temporal::RunSearch& search, FairRunFindings& findings) {
  EventGraph& graph = search.graph();
  for (std::uint64_t round = first_round(query.options).work / tuning::kRoundGrowthOfFormulas;;) {
    const std::uint64_t goal = std::min(round, graph.work() + next_piece(graph.work(), query.options));
    const std::optional<LimitReached> limit = grow(graph, goal, findings, query.budget);
    if (limit || graph.complete() || graph.work() >= round) {
      Finding finding = co_await look_at_each(search, query.budget);
      if (finding.run || graph.complete()) co_return finding;
      if (limit) throw LimitReached(*limit);
      round = graph.work() * tuning::kRoundGrowthOfFormulas;
    }
    co_yield Pause{};
  }
}

}  // namespace

Task<Finding> search_for_run(Query query, temporal::Assumptions& assumptions, certify::FairRuns plan,
                             FairRunFindings& findings) {
  for (;; plan.skips = false) {
    temporal::RunSearch search(query.system(Hand::kLeft), query.property(), assumptions, plan,
                               query.options.shortcuts_first, query.budget);
    Finding finding = co_await search_in_rounds(query, search, findings);
    if (finding.holds) {
      findings.evidence = search.evidence();
      for (const temporal::PartId conjunct : plan.conjuncts)
        append(findings.idle_premises, search.idle_premises(conjunct, query.budget));
    }
    if (finding.holds || finding.run) co_return finding;
    assert(plan.skips);
  }
}

}  // namespace causeq
