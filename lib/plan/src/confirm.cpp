#include "confirm.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/methods/certification.hpp"
#include "causeq/plan/decide.hpp"

namespace causeq::plan {
namespace {

Work allowance_after(const DecideOptions& options, Work work) {
  return options.certify ? UINT64_MAX : std::max(tuning::kWorkOfCertifying, work / tuning::kWorkPerWorkOfCertifying);
}

}  // namespace

Outcome confirm(const Query& query, Outcome outcome, Work work) {
  if (query.options.is_guess) return outcome;
  const bool must = query.options.certify;
  const Work allowance = allowance_after(query.options, work);
  certify::Meter meter(query.budget, allowance);
  try {
    const Method method = outcome.method().value();
    if (outcome.is_refuted() && (method == Method::kTraces || method >= Method::kStateGraphs))
      check_reduced_rows(query, meter);
    if (outcome.is_proved() && !outcome.certificate && !outcome.stored()) {
      const std::optional<Work> least = work_to_certify(query);
      if (least && *least <= allowance) outcome.certificate = certify_by_graphs(query, method, meter);
    }
  } catch (const certify::Meter::Spent&) {
    return outcome;
  } catch (const LimitReached&) {
    if (must && outcome.is_proved()) throw;
    return outcome;
  }
  if (outcome.certificate && !outcome.certificate->covers(query.claim()))
    throw certify::Rejected("it proves something else");
  if (must && outcome.is_proved() && !outcome.certificate)
    return Outcome::gave_up("the answer is yes, but the proof checker does not cover that here", "leave out --certify");
  return outcome;
}

}  // namespace causeq::plan

bool causeq::confirm_indifference(Side& side, Relation relation, const DecideOptions& options, Budget& budget) try {
  const Criterion criterion = relation;
  Findings findings;
  const Query query{Question::kEquivalence, {&side, &side}, criterion, relation, options, budget, findings, nullptr};
  certify::Meter meter(budget, plan::allowance_after(options, 0));
  return side.is_loaded() && is_certainly_indifferent_to_silent_choices(query, meter);
} catch (const certify::Meter::Spent&) {
  return false;
}

void causeq::confirm_reduction(const Side& side, const DecideOptions& options, Work work, Budget& budget) try {
  certify::Meter meter(budget, plan::allowance_after(options, work));
  check_reduced_rows(side, meter);
} catch (const certify::Meter::Spent&) {
  return;
} catch (const LimitReached&) {
  if (options.certify) throw;
}
