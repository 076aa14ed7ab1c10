#include "in_rounds.hpp"

#include "../rounds.hpp"
#include "trace_refutation.hpp"

namespace causeq {

Outcome explore_in_rounds(const Query& query, Both<ExploreOptions> options, WideMethods& wide) {
  const auto spaces = for_both([&](Hand hand) { return &query.sides[hand]->space(options[hand], query.budget); });
  for (Extent extent = first_round(query.options); !grow_both(query.sides, options, extent, query.budget);
       extent = next_round(extent)) {
    Outcome outcome = first_to_settle({
        [&] { return refute_by_a_trace(query, Attempt::kBetweenRounds); },
        [&] { return wide.between_rounds(spaces.left->work() + spaces.right->work()); },
    });
    if (outcome.is_settled()) return outcome;
  }
  return Outcome::passed_on();
}

}  // namespace causeq
