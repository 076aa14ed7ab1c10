// The methods of docs/wide.md, each on its own.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "equivalence/by_parts.hpp"
#include "equivalence/graph_comparison.hpp"
#include "equivalence/wide_methods.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {

/// A net keeps the places that a method has met, and a later method would profit by that. So each gets a new pair.
using PairMaker = std::function<std::unique_ptr<Pair>()>;

/// What each method says that settles the query. One that meets a fault of the model says nothing.
inline std::multimap<Method, Verdict> verdicts_of_methods(const PairMaker& make, Relation relation, Budget& budget) {
  std::multimap<Method, Verdict> verdicts;
  const auto note = [&](const Outcome& outcome) {
    if (outcome.is_settled()) verdicts.emplace(*outcome.method(), outcome.verdict());
  };
  const auto attempt = [&](FunctionRef<void(const Query&, WideMethods&)> method) {
    const std::unique_ptr<Pair> pair = make();
    const Query query{
        {&pair->side(Hand::kLeft), &pair->side(Hand::kRight)}, relation, {.shortcuts = Shortcuts::kFirst}, budget};
    WideMethods wide(query);
    try {
      method(query, wide);
    } catch (const InputError&) {
      return;
    } catch (const LimitReached& limit) {
      if (!limit.is_local()) throw;
    }
  };
  // The probes start from where the walk got stuck.
  attempt([&](const Query& query, WideMethods& wide) {
    note(wide.prove_by_one_order());
    note(wide.after_a_limit(query));
  });
  attempt([&](const Query& query, WideMethods&) { note(compare_by_parts(query)); });
  attempt([&](const Query&, WideMethods& wide) { note(wide.gather_equal_messages()); });
  if (relation.base != Base::kHhp)
    attempt([&](const Query& query, WideMethods& wide) { note(compare_interleavings(query, wide)); });
  return verdicts;
}

}  // namespace causeq::test
