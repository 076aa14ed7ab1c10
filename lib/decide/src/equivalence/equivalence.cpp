#include "equivalence.hpp"

#include "../rounds.hpp"
#include "graph_comparison.hpp"
#include "hereditary.hpp"
#include "in_rounds.hpp"
#include "trace_refutation.hpp"

namespace causeq {
namespace {

/// With a little more than the budget, to make use of the work that reached its limit.
Outcome refute_after_a_limit(const Query& query, WideMethods& wide) {
  Budget grace(grace_after(query.budget));
  const Query rest = query.within(grace);
  try {
    return first_to_settle(
        {[&] { return refute_by_a_trace(rest, Attempt::kLast); }, [&] { return wide.after_a_limit(rest); }});
  } catch (const LimitReached&) {
    return Outcome::passed_on();  // the first limit is the one to report
  }
}

/// If another relation has had a whole round explored, the run that refuted that one may well do again.
Outcome refute_by_earlier_rounds(const Query& query, ExploreOptions plain) {
  const auto has_had_a_round = [&](Hand hand) {
    const StateSpace* const space = query.sides[hand]->find_space(plain);
    const Extent round = first_round({});
    return space != nullptr && (space->graph().state_count() >= round.states || space->work() >= round.work);
  };
  return std::ranges::any_of(kHands, has_had_a_round) ? refute_by_a_trace(query, Attempt::kBetweenRounds)
                                                      : Outcome::passed_on();
}

/// Histories can be very many even where states are few, which shows only in building them.
Outcome compare_short_histories(const Query& query) {
  constexpr std::uint64_t kFewHistories = 50'000;
  Budget attempt(query.budget, kFewHistories);
  try {
    return compare_histories(query.within(attempt));
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    return Outcome::passed_on();
  }
}

}  // namespace

Outcome compare_systems(const Query& query) {
  if (query.relation.base == Base::kHhp && !query.whole_steps()) return compare_hereditarily(query);
  WideMethods wide(query);
  const ExploreOptions plain{.reduce = query.view().reduce};
  const ExploreOptions causal{.causes = true, .reduce = plain.reduce};
  try {
    return first_to_settle({
        [&] { return refute_by_earlier_rounds(query, plain); },
        [&] { return wide.before_exploring(); },
        [&] {
          return explore_in_rounds(query, {plain, plain}, wide);
        },
        [&] { return compare_interleavings(query, wide); },
        [&] { return wide.prove_by_one_order(); },
        [&] {
          return explore_in_rounds(query, {causal, causal}, wide);
        },
        [&] { return compare_pairs_of_events(query); },
        [&] { return wide.before_steps_and_histories(); },
        [&] { return query.relation.base == Base::kStep ? compare_steps(query) : compare_short_histories(query); },
        [&] { return wide.before_long_histories(); },
        [&] { return compare_histories(query); },
    });
  } catch (const LimitReached&) {
    Outcome outcome = refute_after_a_limit(query, wide);
    if (!outcome.is_settled()) throw;
    return outcome;
  }
}

Outcome compare_with_steps(const Query& query, Hand stepping) {
  const GraphView moves = query.sides[stepping]->graph({.tau = query.tau()}, query.budget);
  query.grow(Base::kInterleaving, other(stepping), {});
  const LabelledGraph& steps = query.sides[other(stepping)]->steps(query.view(), query.budget);
  return compare_step_graphs(query, for_both([&](Hand hand) { return hand == stepping ? moves : view_of(steps); }));
}

}  // namespace causeq
