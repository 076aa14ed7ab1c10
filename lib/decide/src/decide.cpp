#include "causeq/decide/decide.hpp"

#include <chrono>

#include "property/property.hpp"
#include "verdicts.hpp"

namespace causeq {
namespace {

/// The space that the figures of a side are taken from, if exploration got as far as making one.
const StateSpace* counted_space(const Query& query, Hand hand) {
  return query.sides[hand]->find_space({.reduce = query.view().reduce});
}

void note_sizes(const Query& query, Decision& decision) {
  // A method that builds no state space has counted for itself.
  decision.reduced = decision.sizes.left.states != 0;
  if (decision.reduced) return;
  for (const Hand hand : kHands) {
    const StateSpace* const space = counted_space(query, hand);
    decision.sizes[hand] = space == nullptr
                               ? Size{.complete = false}
                               : Size{space->state_count(), space->graph().edge_count(), space->complete()};
    decision.reduced = decision.reduced || (space != nullptr && space->reduced());
  }
}

/// Another space may be infinite though the plain one is not: where causes count, less can be skipped.
std::optional<Growth> growth_on(const Query& query, Hand hand, const LimitReached& limit) {
  const StateSpace* const space = counted_space(query, hand);
  if (space != nullptr && !space->complete()) {
    if (std::optional<Growth> growth = space->growth()) return growth;
  }
  const bool may_be_another = limit.limit() == Limit::kStates || query.relation.base != Base::kInterleaving;
  return may_be_another ? query.sides[hand]->growth() : std::nullopt;
}

void compare(Question question, Both<Side*> sides, const DecideOptions& options, Budget& budget, Decision& decision) {
  const auto* const preorder = std::get_if<Preorder>(&decision.relation);
  const Query query{sides, preorder != nullptr ? preserving(*preorder) : std::get<Relation>(decision.relation), options,
                    budget};
  try {
    decide_on_both(query, question, decision);
  } catch (const LimitReached& limit) {
    decision.verdict = Verdict::kUndecided;
    decision.limit = limit;
  }
  const std::optional<LimitReached>& limit = decision.limit ? decision.limit : decision.witness_limit;
  if (limit && limit->limit() != Limit::kInterrupt) {
    decision.growth = for_both([&](Hand hand) { return growth_on(query, hand, *limit); });
  }
  note_sizes(query, decision);
  for (const Hand hand : kHands) {
    const StateSpace* const space = counted_space(query, hand);
    if (options.census && space != nullptr) decision.census[hand] = take_census(*space);
  }
}

}  // namespace

Decision decide(Question question, Both<Side*> sides, const Criterion& criterion, const DecideOptions& options,
                Budget& budget) {
  const auto started = std::chrono::steady_clock::now();
  Decision decision{.relation = criterion};
  if (question == Question::kProperty) {
    decide_property(*sides.left, std::get<Property>(criterion), options, budget, decision);
  } else {
    compare(question, sides, options, budget, decision);
  }
  // What filled the memory must not starve the checks that follow.
  if (decision.reached(Limit::kMemory)) {
    sides.left->forget();
    sides.right->forget();
  }
  decision.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return decision;
}

}  // namespace causeq
