// What is left of an equivalence that has failed.
#include "level.hpp"
#include "refinement.hpp"

namespace causeq {
namespace {

/// Beyond so many states, the survey would cost a good part of the verdict. Steps and histories cost far more.
constexpr std::size_t kMostStatesSurveyed = 1 << 16;
constexpr std::size_t kMostStatesWithCauses = 1 << 10;
constexpr std::size_t kMostNodesSurveyed = 1 << 14;
constexpr std::int64_t kSurveyEffort = 16;

void add_finding(Refinements& found, Preorder preorder, const Outcome& outcome) {
  if (outcome.is_refuted()) found.failing.push_back(preorder);
  if (!outcome.is_proved()) return;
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
      add_finding(found[hand], preorder, level.attempt(preorder, hand, kSurveyEffort));
    }
  }
}

}  // namespace

void survey_refinements(const Query& query, Both<Refinements>& found) {
  std::size_t states = 0;
  for (const Hand hand : kHands) {
    const Explored explored = query.sides[hand]->explored({.reduce = query.view().reduce});
    if (!explored.finished || explored.size.states > kMostStatesSurveyed) return;
    states = std::max<std::size_t>(states, explored.size.states);
  }
  const Query unrooted = query.under(preserving({.tau = query.tau()}));
  survey_base(unrooted, Base::kInterleaving, found);
  if (query.relation.base == Base::kInterleaving || query.whole_steps() || states > kMostStatesWithCauses) return;
  // Steps and histories cost more where the states are not in this process.
  const auto is_here = [&](Hand hand) { return query.own_space(Base::kInterleaving, hand).complete(); };
  if (!std::ranges::all_of(kHands, is_here)) return;
  Budget bounded(query.budget, kMostNodesSurveyed);
  try {
    for (const Base base : {Base::kStep, Base::kHp}) survey_base(unrooted.within(bounded), base, found);
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
  }
}

}  // namespace causeq
