// What is left of an equivalence that has failed.
#include "../exact/level.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/methods/witnesses.hpp"

namespace causeq {
namespace {

void add_finding(Refinements& found, Preorder preorder, const std::optional<Outcome>& outcome) {
  if (outcome && outcome->is_refuted()) found.failing.push_back(preorder);
  if (!outcome || !outcome->is_proved()) return;
  std::erase_if(found.finest, [&](Preorder coarser) { return implies(preorder, coarser); });
  found.finest.push_back(preorder);
}

void survey_base(const Query& query, Base base, Both<Refinements>& found) {
  for (const Hand hand : kHands) query.space_for(base, hand).finish(query.budget);
  Level level(query, base);
  for (const Preorder preorder : all_preorders()) {
    if (preorder.tau != query.tau() || preorder.base() != base) continue;
    for (const Hand hand : kHands) {
      const auto refutes = [&](Preorder failing) { return implies(preorder, failing); };
      if (std::ranges::any_of(found[hand].failing, refutes) || found[hand].holds(preorder)) continue;
      add_finding(found[hand], preorder, level.attempt(preorder, hand, tuning::kPlaysOfSurvey));
    }
  }
}

}  // namespace

void survey_refinements(const Query& query, Both<Refinements>& found) {
  std::size_t states = 0;
  for (const Hand hand : kHands) {
    const Explored explored = query.sides[hand]->explored({.reduce = query.view().reduce});
    if (!explored.finished || explored.size.states > tuning::kMostStatesSurveyed) return;
    states = std::max<std::size_t>(states, explored.size.states);
  }
  const Query unrooted = query.under(preserving({.tau = query.tau()}));
  survey_base(unrooted, Base::kInterleaving, found);
  if (query.relation.base == Base::kInterleaving || query.whole_steps() ||
      states > tuning::kMostStatesSurveyedWithCauses)
    return;
  // Steps and histories cost more where the states are not in this process.
  const auto is_here = [&](Hand hand) { return query.own_space(Base::kInterleaving, hand).complete(); };
  if (!std::ranges::all_of(kHands, is_here)) return;
  Budget bounded(query.budget, tuning::kMostNodesSurveyed);
  try {
    for (const Base base : {Base::kStep, Base::kHp}) survey_base(unrooted.within(bounded), base, found);
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
  }
}

}  // namespace causeq
