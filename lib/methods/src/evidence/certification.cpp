#include "causeq/methods/certification.hpp"

#include "advisor.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/methods/stepping.hpp"

namespace causeq {
namespace {

using certify::Keeps;

certify::Verdict by_preorder(const Query& query, Method method, certify::Advisor& advisor, certify::Meter& meter) {
  const certify::Claim claim = query.claim();
  const std::optional<Hand> stepping = side_with_steps(query, query.tau());
  if (stepping && query.question == Question::kEquivalence) {
    // Each direction needs graphs of its own.
    const auto refinement = [&](Hand hand) {
      Query half = query;
      half.question = Question::kRefinement;
      half.sides = {query.sides[hand], query.sides[other(hand)]};
      return certify_by_graphs(half, method, meter);
    };
    return by_both_refinements(claim, {refinement(Hand::kLeft), refinement(Hand::kRight)});
  }
  if (method == Method::kSequential) {
    if (certify::Verdict verdict = by_games(claim, Base::kInterleaving, advisor, meter)) return verdict;
  }
  return by_games(claim, stepping == Hand::kLeft ? Base::kStep : claim.bisimilarity().base, advisor, meter);
}

/// The checker's tests for concurrency are not quite the engine's. Where they fail, it goes on to finer graphs.
certify::Verdict by_bisimilarity(const Query& query, Method method, certify::Advisor& advisor, certify::Meter& meter) {
  const certify::Claim claim = query.claim();
  if (method == Method::kUndoingGame) return by_configurations(claim, advisor, meter);
  if (method == Method::kLabelOrder) return by_label_order(claim, advisor, meter);
  certify::Verdict verdict;
  if (method == Method::kHpImpliesHhp) verdict = by_identity(claim);
  if (!verdict && (method <= Method::kSequential || method == Method::kHpImpliesHhp))
    verdict = by_state_graphs(claim, advisor, meter);
  if (!verdict && method == Method::kHpImpliesHhp) verdict = by_label_order(claim, advisor, meter);
  if (verdict) return verdict;
  return claim.bisimilarity().base <= Base::kStep ? by_step_graphs(claim, advisor, meter)
                                                  : by_history_graphs(claim, advisor, meter);
}

}  // namespace

std::optional<Work> work_to_certify(const Query& query) {
  if (const std::optional<FairRunFindings>& found = query.findings.fair_runs) {
    return found->explored.size.transitions *
           (tuning::kWorkToCertifyEdge + found->evidence.conjuncts.size() * tuning::kWorkToCertifyProductEdge);
  }
  Work work = 0;
  for (const Hand hand : hands_of(query.question)) {
    const StateSpace* const space = space_that_keeps(query, hand, Keeps::kOrder);
    if (!query.sides[hand]->is_loaded() || space == nullptr) return std::nullopt;
    const Explored explored =
        query.findings.search ? query.findings.search->explored() : query.sides[hand]->explored(space->options());
    if (explored.size.transitions > space->edge_count() || explored.finished != space->complete()) return std::nullopt;
    work += space->edge_count() * (space->reduced() ? tuning::kWorkToCertifyReducedEdge : tuning::kWorkToCertifyEdge);
  }
  return work;
}

certify::Certificate certify_by_graphs(const Query& query, Method method, certify::Meter& meter) {
  if (const std::optional<FairRunFindings>& found = query.findings.fair_runs)
    return by_fair_runs(query.claim(), {&found->evidence, 1}, meter).value();
  EngineAsAdvisor advisor(query, meter);
  certify::Verdict verdict = query.question == Question::kProperty ? by_search(query.claim(), advisor, meter)
                             : query.preorder() != nullptr         ? by_preorder(query, method, advisor, meter)
                                                                   : by_bisimilarity(query, method, advisor, meter);
  if (!verdict) throw certify::Rejected("the conditions of its rule do not hold");
  return std::move(*verdict);
}

bool is_certainly_indifferent_to_silent_choices(const Query& query, certify::Meter& meter) {
  EngineAsAdvisor advisor(query, meter);
  return is_indifferent_to_silent_choices(query.system(Hand::kLeft), query.relation, advisor, meter);
}

void check_reduced_rows(const Side& side, certify::Meter& meter) {
  for (const ExploreOptions options : {ExploreOptions{.reduce = true}, ExploreOptions{.causes = true, .reduce = true},
                                       ExploreOptions{.reduce = true, .reduce_as_with_causes = true}}) {
    const StateSpace* const space = side.find_space(options);
    if (space != nullptr) space->check_reduction(Relation{Abstraction::kRootedDivbranching, Base::kHp}, meter);
  }
}

void check_reduced_rows(const Query& query, certify::Meter& meter) {
  if (query.question == Question::kProperty) {
    if (query.findings.search) query.findings.search->space().check_reduction(query.criterion, meter);
  } else if (query.view().reduce) {
    for (const Hand hand : kHands) check_reduced_rows(*query.sides[hand], meter);
  }
}

}  // namespace causeq
