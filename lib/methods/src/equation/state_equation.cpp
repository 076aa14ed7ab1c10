#include "../wide/whole_nets.hpp"
#include "causeq/methods/methods.hpp"
#include "dead_markings.hpp"

namespace causeq {

Task<Outcome> methods::state_equation(Query query) {
  if (std::optional<Outcome> refusal = co_await require_whole_nets(query)) co_return std::move(*refusal);
  if (!certify::has_state_equation(query.system(Hand::kLeft).net())) co_return Outcome::gave_up("it is for Petri nets");
  const std::shared_ptr<const reduction::Dependencies> tables = query.tables(Hand::kLeft);
  certify::Meter meter(query.budget);
  const std::optional<certify::Refutation> refutation = co_await refute_dead_markings(*tables, meter);
  if (!refutation) co_return Outcome::gave_up("the tokens allow a dead marking, which may or may not be reachable");
  co_return Outcome::proved(Method::kStateEquation, by_state_equation(query.claim(), *refutation, meter).value(), {});
}

}  // namespace causeq
