#include "gathers.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/certify/premises.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/reduction/gathers.hpp"
#include "whole_nets.hpp"

namespace causeq {

Task<Outcome> decide_with_gathers(Query query, std::optional<Method> only) {
  const Method method = only.value_or(Method::kGathering);
  if (query.tau() == Tau::kVisible) co_return Outcome::gave_up("a strong relation sees each receive");
  std::optional<Outcome> outcome = co_await require_whole_nets(query);
  if (outcome) co_return std::move(*outcome);
  const auto places = for_both([&](Hand hand) { return reduction::find_gathers(*query.tables(hand), query.budget); });
  if (places.left.empty() && places.right.empty())
    co_return Outcome::gave_up("no process waits for several equal hidden messages while it does nothing else");
  try {
    certify::Meter meter(query.budget);
    const certify::ByGathering rule(query.claim(), places, meter);
    const certify::Claim premise = rule.premise();
    Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
    const Both<Side*> both{&sides.left, &sides.right};
    DecideOptions options = query.options.for_premise();
    options.method = only;
    const Decision decision = co_await query.ask(premise.question, both, premise.criterion, options, query.budget);
    if (decision.certificate) {
      const Size larger = std::ranges::max(decision.sizes.left, decision.sizes.right, {}, &Size::states);
      append(query.findings.interchangeable, decision.interchangeable);
      co_return Outcome::proved(method, rule.conclude(*decision.certificate), larger);
    }
    if (decision.witness) outcome = refute_by(query, decision.witness->formula, method);
    if (outcome) append(query.findings.interchangeable, decision.interchangeable);
  } catch (const InputError&) {
    co_return Outcome::gave_up(
        "a sender exceeds its share, two processes wait for the same messages, or the model has a fault",
        "add the sender or the round to the message");
  }
  co_return outcome ? std::move(*outcome)
                    : Outcome::gave_up("with the equal messages gathered, the sides are still not proved equivalent");
}

Task<Outcome> methods::gathering(Query query) { return decide_with_gathers(query); }

}  // namespace causeq
