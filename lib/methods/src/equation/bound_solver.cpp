#include "bound_solver.hpp"

#include <set>

#include "causeq/base/tuning.hpp"

namespace causeq {

using certify::Lemma;

std::int64_t BoundSolver::most(net::PlaceId place) const {
  const std::int64_t fewer_than = tokens_of({place, 0, false}, kUnbounded);
  return fewer_than == kUnbounded ? kUnbounded : fewer_than - 1;
}

BoundSolver::StepId BoundSolver::step_of(Bound bound) {
  assert(holds(bound));
  const auto implies = [&](StepId step) {
    return step != kNo<StepId> &&
           (bound.is_lower ? trail_[step].bound.tokens >= bound.tokens : trail_[step].bound.tokens <= bound.tokens);
  };
  StepId first = side_of(bound).last;
  if (!implies(first)) return kNo<StepId>;
  while (implies(trail_[first].previous)) first = trail_[first].previous;
  return trail_[first].level == 0 || (bound.is_lower && bound.tokens <= 0) ? kNo<StepId> : first;
}

/// The bounds that do not hold go first, and then those that have held the least long.
void BoundSolver::add(Lemma lemma) {
  if (is_refuted_) return;
  std::vector<Bound>& bounds = lemma.bounds;
  meter_.step(tuning::kWorkPerLemma + bounds.size());
  const auto age = [&](Bound bound) {
    return !holds(bound) ? UINT32_MAX : step_of(bound) == kNo<StepId> ? 0 : 1 + index(step_of(bound));
  };
  const auto watched = bounds.begin() + std::min<std::ptrdiff_t>(2, std::ssize(bounds));
  std::ranges::partial_sort(bounds, watched, std::greater{}, age);
  const LemmaId id = lemmas_.add(std::move(lemma));
  const std::vector<Bound>& own = lemmas_[id].bounds;
  if (own.size() > 1) {
    side_of(own[0]).watchers.push_back(id);
    side_of(own[1]).watchers.push_back(id);
  }
  if (own.empty() || holds(own[0])) {
    conflict_ = id;
  } else if ((own.size() == 1 || holds(own[1])) && !holds(own[0].opposite())) {
    enter(own[0].opposite(), id);
  }
}

void BoundSolver::decide(Bound bound) {
  assert(!holds(bound) && !holds(bound.opposite()));
  ++level_;
  enter(bound, kNo<LemmaId>);
}

void BoundSolver::enter(Bound bound, LemmaId reason) {
  if (level_ == 0 && lemmas_[reason].bounds.size() != 1) lemmas_.push_back({{bound.opposite()}, Lemma::Chain{reason}});
  side_of(bound).last = trail_.add({bound, side_of(bound).last, reason, level_});
  changes_.push_back(bound.place);
}

void BoundSolver::undo_to(std::size_t level) {
  for (; !trail_.empty() && trail_.back().level > level; trail_.pop_back()) {
    side_of(trail_.back().bound).last = trail_.back().previous;
    changes_.push_back(trail_.back().bound.place);
  }
  level_ = level;
  propagated_ = std::min(propagated_, trail_.size());
}

void BoundSolver::propagate() {
  while (!is_refuted_ && (conflict_ != kNo<LemmaId> || propagated_ < trail_.size())) {
    if (conflict_ != kNo<LemmaId>) {
      learn_from(std::exchange(conflict_, kNo<LemmaId>));
    } else {
      wake_watchers(trail_[id_at<StepId>(propagated_++)].bound);
    }
  }
}

void BoundSolver::wake_watchers(Bound changed) {
  const auto moves_on = [&](LemmaId id) {
    meter_.step();
    std::vector<Bound>& bounds = lemmas_[id].bounds;
    if (bounds[0].place == changed.place && bounds[0].is_lower == changed.is_lower) std::swap(bounds[0], bounds[1]);
    if (conflict_ != kNo<LemmaId> || !holds(bounds[1]) || holds(bounds[0].opposite())) return false;
    const auto open = std::find_if(bounds.begin() + 2, bounds.end(), [&](Bound bound) { return !holds(bound); });
    meter_.step(static_cast<std::size_t>(open - bounds.begin()) / tuning::kTermsPerWork);
    if (open != bounds.end()) {
      std::swap(bounds[1], *open);
      side_of(bounds[1]).watchers.push_back(id);
      return true;
    }
    if (holds(bounds[0])) {
      conflict_ = id;
    } else {
      enter(bounds[0].opposite(), id);
    }
    return false;
  };
  std::erase_if(side_of(changed).watchers, moves_on);
}

/// It goes back along the reasons until one step of the latest level is left: the first unique implication point.
void BoundSolver::learn_from(LemmaId conflict) {
  std::set<StepId> steps;
  Lemma::Chain chain;
  const auto resolve = [&](LemmaId reason, StepId result) {
    chain.push_back(reason);
    for (const Bound bound : lemmas_[reason].bounds) {
      meter_.step(tuning::kWorkPerProofStep);
      const bool is_the_result = result != kNo<StepId> && bound.place == trail_[result].bound.place &&
                                 bound.is_lower != trail_[result].bound.is_lower;
      if (is_the_result || step_of(bound) == kNo<StepId>) continue;
      if (steps.insert(step_of(bound)).second) bump(bound.place);
    }
  };
  resolve(conflict, kNo<StepId>);
  while (steps.size() > 1 && trail_[*std::next(steps.rbegin())].level == trail_[*steps.rbegin()].level) {
    const StepId latest = steps.extract(std::prev(steps.end())).value();
    resolve(trail_[latest].reason, latest);
  }
  std::ranges::reverse(chain);
  Lemma lemma{{}, std::move(chain)};
  std::set<const Side*> sides;
  std::size_t level = 0;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    if (!sides.insert(&side_of(trail_[*step].bound)).second) continue;
    lemma.bounds.push_back(trail_[*step].bound);
    if (lemma.bounds.size() == 2) level = trail_[*step].level;
  }
  increment_ *= tuning::kGrowthOfActivity;
  undo_to(level);
  add(std::move(lemma));
  is_refuted_ = steps.empty();
}

void BoundSolver::bump(net::PlaceId place) {
  constexpr double kLarge = 1e100;
  if ((places_[place].activity += increment_) < kLarge) return;
  for (Place& each : places_) each.activity /= kLarge;
  increment_ /= kLarge;
}

}  // namespace causeq
