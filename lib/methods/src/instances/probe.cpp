// All actions, but only the first few events. This refutes endless systems too, under any relation.
#include <fmt/core.h>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/methods.hpp"
#include "instance.hpp"

namespace causeq {

Task<Outcome> methods::probe(Query query) {
  // Each probe copies the nets.
  co_yield Pause{.foreseen = tuning::kWorkPerNetItem * query.move_count()};
  Instance instance{.depth = 2};
  for (; instance.depth <= tuning::kDeepestProbe; instance.depth += 1 + instance.depth / 3) {
    Outcome outcome = co_await compare_instances(query, instance, Method::kProbe, tuning::kWorkOfProbe);
    if (outcome.is_settled()) co_return outcome;
    if (outcome.obstruction()->limit)
      co_return Outcome::gave_up(fmt::format("the first {} events lead to too many states", instance.depth));
    co_yield Pause{};
  }
  co_return Outcome::gave_up("it found no difference near the start");
}

}  // namespace causeq
