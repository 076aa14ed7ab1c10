#include "confirm.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/methods/certification.hpp"

namespace causeq::plan {

Outcome confirm(const Query& query, Outcome outcome, Work work) {
  if (query.options.is_guess) return outcome;
  const bool must = query.options.certify;
  const Work allowance =
      must ? UINT64_MAX : std::max(tuning::kWorkOfCertifying, work / tuning::kWorkPerWorkOfCertifying);
  certify::Meter meter(query.budget, allowance);
  try {
    const Method method = outcome.method().value();
    if (outcome.is_refuted() && (method == Method::kTraces || method >= Method::kStateGraphs))
      check_reduced_rows(query, meter);
    if (outcome.is_proved() && !outcome.certificate) {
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
