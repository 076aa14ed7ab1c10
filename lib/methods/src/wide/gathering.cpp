// n equal replies can be received in n! orders, each with other causes. If the receiver does nothing until it has them
// all, every order ends alike. So the receives of such a *gather* are replaced by one event that takes all n, and the
// new systems are a question of their own.
#include "causeq/certify/premises.hpp"
#include "causeq/methods/methods.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/reduction/gathers.hpp"
#include "whole_nets.hpp"

namespace causeq {

Task<Outcome> methods::gathering(Query query) {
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
    const DecideOptions options = query.options.for_premise();
    const Decision decision = co_await query.ask(premise.question, both, premise.criterion, options, query.budget);
    if (decision.certificate) {
      const Size larger = std::ranges::max(decision.sizes.left, decision.sizes.right, {}, &Size::states);
      co_return Outcome::proved(Method::kGathering, rule.conclude(*decision.certificate), larger);
    }
    if (decision.witness) outcome = refute_by(query, decision.witness->formula, Method::kGathering);
  } catch (const InputError&) {
    co_return Outcome::gave_up(
        "a sender exceeds its share, two processes wait for the same messages, or the model has a fault",
        "add the sender or the round to the message");
  }
  co_return outcome ? std::move(*outcome)
                    : Outcome::gave_up("with the equal messages gathered, the sides are still not proved equivalent");
}

}  // namespace causeq
