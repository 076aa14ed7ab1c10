#include "verdicts.hpp"

#include "equivalence/equivalence.hpp"
#include "equivalence/trace_refutation.hpp"
#include "examination.hpp"
#include "refinement/refinement.hpp"
#include "stepping.hpp"

namespace causeq {
namespace {

void explain(const Query& query, Question question, const Outcome& outcome, Decision& decision) {
  Both<Refinements> found;
  if (const auto* const refutation = std::get_if<Outcome::Refutation>(&outcome.evidence())) {
    const auto run = outcome.method() == Method::kStateGraphs ? plain_run(query, *refutation, found) : std::nullopt;
    decision.witness = witness_of(query, run ? *run : *refutation);
  } else {
    decision.witness = std::get<Witness>(outcome.evidence());
  }
  if (question != Question::kEquivalence || !query.options.survey) return;
  decision.witness->refinements = std::move(found);
  if (!side_with_steps(query, query.tau())) survey_refinements(query, decision.witness->refinements);
}

void conclude(const Query& query, Question question, const Outcome& outcome, Decision& decision) {
  decision.verdict = outcome.is_settled() ? verdict_of(question, outcome.is_proved()) : Verdict::kUndecided;
  decision.method = outcome.method();
  decision.depth_searched = outcome.depth_searched();
  if (const std::optional<Size> stored = outcome.stored()) decision.sizes = {*stored, *stored};
  if (!outcome.is_refuted() || !query.options.witness) return;
  try {
    explain(query, question, outcome, decision);
  } catch (const LimitReached& limit) {
    if (!decision.witness) decision.witness_limit = limit;
  }
}

/// A side that moves in steps has only those left that count.
void compare_and_conclude(const Query& query, Question question, Decision& decision) {
  const std::optional<Hand> stepping = side_with_steps(query, query.tau());
  if (stepping) query.system(other(*stepping)).require_causes("a comparison with a system that moves in steps");
  const Query rest = stepping ? query.under({query.relation.abstraction, Base::kStep}) : query;
  if (const auto* const preorder = std::get_if<Preorder>(&decision.relation)) {
    const auto implementations = std::span(kHands).first(question == Question::kRefinement ? 1 : 2);
    return conclude(rest, question, compare_by_preorder(rest, *preorder, implementations), decision);
  }
  conclude(rest, question, stepping ? compare_with_steps(rest, *stepping) : compare_systems(rest), decision);
}

}  // namespace

void decide_on_both(const Query& query, Question question, Decision& decision) {
  if (query.relation.base != Base::kInterleaving) {
    for (const Hand hand : kHands) query.system(hand).require_causes(name(decision.relation));
  }
  const std::optional<Hand> stepping = side_with_steps(query, Tau::kVisible);
  if (!stepping) return compare_and_conclude(query, question, decision);
  compare_and_conclude(IndivisibleSteps(query, *stepping, decision.relation).query(), question, decision);
}

}  // namespace causeq
