#include "causeq/decide/decide.hpp"

#include <chrono>

#include "equivalence/graph_comparison.hpp"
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
    const Explored explored = query.sides[hand]->explored({.reduce = query.view().reduce});
    decision.sizes[hand] = explored.size;
    decision.reduced = decision.reduced || explored.reduced;
  }
}

/// Another space may be infinite though the plain one is not: where causes count, less can be skipped.
std::optional<Growth> growth_on(const Query& query, Hand hand, const LimitReached& limit) {
  const StateSpace* const space = counted_space(query, hand);
  if (space != nullptr && !query.explored(Base::kInterleaving, hand).finished) {
    if (std::optional<Growth> growth = space->growth()) return growth;
  }
  const bool may_be_another = limit.limit() == Limit::kStates || query.relation.base != Base::kInterleaving;
  return may_be_another ? query.sides[hand]->growth() : std::nullopt;
}

void note_verdict(const Outcome& outcome, Decision& decision) {
  decision.verdict = outcome.verdict();
  decision.method = outcome.method();
}

/// Loads the quotient of a graph that is not loaded, unless comparing it in place settles the question.
void decide_after_loading(const Query& query, Question question, Decision& decision) {
  const auto is_stored = [&](Hand hand) { return query.system(hand).stored_graph() != nullptr; };
  const bool compares_graphs =
      std::ranges::all_of(kHands, is_stored) && std::holds_alternative<Relation>(decision.relation);
  const Outcome outcome = compares_graphs ? compare_large_graphs(query) : Outcome::passed_on();
  try {
    if (outcome.is_settled() && (outcome.is_proved() || !query.options.witness)) return note_verdict(outcome, decision);
    const auto load = [&](Hand hand) {
      // Against a causal system it matters which steps can be divided, and no quotient says that.
      const bool is_needed_whole = !query.whole_steps() && query.system(hand).labels().has_steps();
      const Tau tau = query.relation.base == Base::kHhp && !query.whole_steps() ? Tau::kVisible : query.tau();
      return &query.sides[hand]->load(is_needed_whole ? std::nullopt : std::optional(tau), query.budget);
    };
    decide_on_both({for_both(load), query.relation, query.options, query.budget}, question, decision);
  } catch (const LimitReached& limit) {
    if (!outcome.is_settled()) throw;
    note_verdict(outcome, decision);
    decision.witness_limit = limit;
  }
}

void compare(Question question, Both<Side*> sides, const DecideOptions& options, Budget& budget, Decision& decision) {
  const auto* const preorder = std::get_if<Preorder>(&decision.relation);
  const Query query{sides, preorder != nullptr ? preserving(*preorder) : std::get<Relation>(decision.relation), options,
                    budget};
  try {
    const bool are_loaded = sides.left->is_loaded() && sides.right->is_loaded();
    (are_loaded ? decide_on_both : decide_after_loading)(query, question, decision);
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

/// A system without events has most properties and refines most systems, and any two of them are equivalent.
void note_lack_of_events(Question question, Both<Side*> sides, Budget& budget, Decision& decision) {
  const auto does_nothing = [&](Hand hand) {
    return decision.sizes[hand].transitions == 0 && sides[hand]->is_loaded() &&
           sides[hand]->system().does_nothing(budget);
  };
  if (decision.verdict == Verdict::kUndecided || !does_nothing(Hand::kLeft)) return;
  if (question != Question::kEquivalence) {
    decision.remarks.push_back({Remark::Kind::kNoEvent, Hand::kLeft});
  } else if (does_nothing(Hand::kRight)) {
    decision.remarks.push_back({Remark::Kind::kNoEvent});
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
  note_lack_of_events(question, sides, budget, decision);
  // What filled the memory must not starve the checks that follow.
  if (decision.reached(Limit::kMemory)) {
    sides.left->forget();
    sides.right->forget();
  }
  decision.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return decision;
}

}  // namespace causeq
