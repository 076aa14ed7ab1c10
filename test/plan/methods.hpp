// Each method on its own.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "support/verdicts.hpp"

namespace causeq::test {

/// Nothing if it takes more than `work`. Some methods would go on for a long time where there is nothing to find.
inline std::optional<Decision> decide_within(Work work, Question question, Both<Side*> sides,
                                             const Criterion& criterion, const DecideOptions& options, Budget& budget) {
  Task<Decision> task = start_deciding(question, sides, criterion, options, budget);
  for (const Work end = budget.spent() + work; !task.resume(); budget.spend(16)) {
    if (budget.spent() > end) return std::nullopt;
  }
  return unrejected(task.result());
}

/// A net keeps the places that a method has met, and a later method would profit by that. So each gets a new pair.
using PairMaker = std::function<std::unique_ptr<Pair>()>;

/// What each method says that settles the question. One that meets a fault of the model says nothing.
inline std::multimap<Method, Verdict> verdicts_of_methods(const PairMaker& make, Relation relation, Budget& budget) {
  constexpr Work kForProofs = 1 << 20;
  constexpr Work kForSearches = 1 << 13;
  std::multimap<Method, Verdict> verdicts;
  const auto attempt = [&](Pair& pair, Method method, Work work) {
    try {
      const auto decision =
          decide_within(work, Question::kEquivalence, {&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, relation,
                        {.method = method, .shortcuts_first = true}, budget);
      if (decision && decision->method) verdicts.emplace(*decision->method, decision->verdict);
    } catch (const InputError&) {
      return;
    }
  };
  for (const Method method : {Method::kOneOrder, Method::kSameStructure, Method::kUsedStructure, Method::kSubsystems,
                              Method::kGathering, Method::kLabelOrder})
    attempt(*make(), method, kForProofs);
  // What these find is evaluated on the sides, whatever their nets have by then.
  const std::unique_ptr<Pair> pair = make();
  for (const Method method : {Method::kRandomRuns, Method::kSmallInstances, Method::kProbe, Method::kTraces})
    attempt(*pair, method, kForSearches);
  return verdicts;
}

}  // namespace causeq::test
