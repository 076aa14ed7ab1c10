// Around the turns of the methods: preparing the sides, making the witness, and filling in the decision.
#include "causeq/plan/decide.hpp"

#include <chrono>

#include "causeq/base/tuning.hpp"
#include "causeq/methods/stepping.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/property/violations.hpp"
#include "driver.hpp"

namespace causeq {
namespace {

Work work_of(const Decision& decision) {
  Work work = 0;
  for (const Attempt& attempt : decision.attempts) work += attempt.work;
  return work;
}

void explain(const Query& query, Outcome outcome, Decision& decision) {
  Outcome::Evidence& evidence = outcome.evidence();
  if (query.question == Question::kProperty) {
    const auto* const path = std::get_if<ViolatingPath>(&evidence);
    decision.violation =
        path != nullptr ? check_and_explain(*path, query.budget) : std::move(std::get<Violation>(evidence));
    return;
  }
  Both<Refinements> found;
  auto* const checked = std::get_if<Witness>(&evidence);
  decision.witness = checked != nullptr ? std::move(*checked) : witness_of(query, outcome, found);
  if (!query.options.survey) return;
  if (query.question == Question::kEquivalence) {
    decision.witness->refinements = std::move(found);
    if (!side_with_steps(query, query.tau())) survey_refinements(query, decision.witness->refinements);
  }
  decision.witness->location = locate_difference(query, std::max(tuning::kWorkOfLocating, work_of(decision)));
}

Task<void> settle(Query query, Decision& decision) {
  Outcome outcome = co_await plan::take_turns(query, decision.attempts);
  if (!outcome.is_settled()) {
    decision.limit = outcome.obstruction()->limit;
    co_return;
  }
  decision.verdict = verdict_of(query.question, outcome.is_proved());
  decision.method = outcome.method();
  decision.certificate = outcome.certificate;
  if (decision.method == Method::kSymmetry) decision.interchangeable = query.findings.interchangeable;
  if (const std::optional<Size> stored = outcome.stored()) decision.sizes = {*stored, *stored};
  if (!outcome.is_refuted() || !query.options.witness) co_return;
  try {
    explain(query, std::move(outcome), decision);
  } catch (const LimitReached& limit) {
    if (!decision.witness) decision.witness_limit = limit;
  }
}

/// Against a causal side, one that moves in steps keeps only the steps that count.
Task<void> compare_loaded(Query query, Decision& decision) {
  if (query.relation.base != Base::kInterleaving) {
    for (const Hand hand : kHands) query.system(hand).require_causes(name(query.criterion));
  }
  co_await explore_side_that_moves_in_steps(query);
  std::optional<IndivisibleSteps> indivisible;
  if (const std::optional<Hand> hand = side_with_steps(query, Tau::kVisible))
    indivisible.emplace(query, *hand, query.criterion);
  Query rest = indivisible ? indivisible->query() : query;
  if (const std::optional<Hand> stepping = side_with_steps(rest, rest.tau())) {
    rest.system(other(*stepping)).require_causes("a comparison with a system that moves in steps");
    rest.relation.base = Base::kStep;
  }
  co_await settle(rest, decision);
}

/// A graph that is not loaded is compared where it is, or else its quotient takes its place.
Task<void> compare(Query query, Decision& decision) {
  const auto is_stored = [&](Hand hand) { return query.system(hand).stored_graph() != nullptr; };
  const bool are_loaded = query.sides.left->is_loaded() && query.sides.right->is_loaded();
  if (!are_loaded && std::ranges::all_of(kHands, is_stored) && query.preorder() == nullptr && !query.options.certify &&
      query.options.method.value_or(Method::kExact) == Method::kExact) {
    if (const auto related = compare_in_place(query.sides, query.relation.abstraction, query.view(), query.budget)) {
      decision.verdict = verdict_of(query.question, *related);
      decision.method = Method::kStateGraphs;
      if (*related || !query.options.witness) co_return;
    }
  }
  for (const Hand hand : kHands) {
    // Against a causal system it matters which steps can be divided, and no quotient says that.
    const bool is_needed_whole = !query.whole_steps() && query.system(hand).labels().has_steps();
    const Tau tau = query.relation.base == Base::kHhp && !query.whole_steps() ? Tau::kVisible : query.tau();
    query.sides[hand] = &query.sides[hand]->load(
        is_needed_whole || query.options.certify ? std::nullopt : std::optional(tau), query.budget);
  }
  co_await compare_loaded(query, decision);
  // The certificate is for the quotient.
  if (!are_loaded && !query.options.certify) decision.certificate.reset();
}

/// The space that the figures of a side are taken from, if exploration got as far as making one.
const StateSpace* counted_space(const Query& query, Hand hand) {
  if (query.question != Question::kProperty) return query.sides[hand]->find_space({.reduce = query.view().reduce});
  return query.findings.search ? &query.findings.search->space() : nullptr;
}

Explored counted(const Query& query, Hand hand) {
  if (query.findings.fair_runs) return query.findings.fair_runs->explored;
  return query.findings.search ? query.findings.search->explored()
                               : query.sides[hand]->explored({.reduce = query.view().reduce});
}

void note_sizes(const Query& query, Decision& decision) {
  // A method that builds no state space has counted for itself.
  decision.reduced = decision.sizes.left.states != 0;
  if (decision.reduced) return;
  for (const Hand hand : hands_of(query.question)) {
    decision.sizes[hand] = counted(query, hand).size;
    decision.reduced = decision.reduced || counted(query, hand).reduced;
  }
}

/// One remark for each `leads-to` as it is written.
void note_idle_premises(const Query& query, Decision& decision) {
  const auto& parts = query.property().formula.parts;
  std::map<std::string, std::vector<std::string>> bindings;
  for (const TemporalFormula::PartId id : query.findings.idle_premises)
    bindings[parts[id].premise].push_back(parts[id].bindings);
  for (auto& [premise, idle] : bindings) {
    if (std::ssize(idle) == std::ranges::count(parts, premise, &TemporalFormula::Part::premise)) idle.clear();
    std::erase(idle, "");
    decision.remarks.push_back({Remark::Kind::kIdlePremise, Hand::kLeft, premise, std::move(idle)});
  }
}

Task<Decision> ask(Question question, Both<Side*> sides, const Criterion& criterion, const DecideOptions& options,
                   Budget& budget);

/// Leaves any limit in the decision.
Task<void> answer(Query query, Decision& decision) {
  try {
    if (query.question != Question::kProperty) {
      co_await compare(query, decision);
    } else {
      const Property& property = query.property();
      if (property.needs_causes()) query.system(Hand::kLeft).require_causes(property.text);
      if (!property.is_plain())
        query.sides.right = query.sides.left = &query.sides.left->load(std::nullopt, query.budget);
      co_await settle(query, decision);
      if (decision.verdict == Verdict::kHolds) note_idle_premises(query, decision);
    }
  } catch (const LimitReached& limit) {
    (decision.verdict == Verdict::kUndecided ? decision.limit : decision.witness_limit) = limit;
  }
  note_sizes(query, decision);
  if (std::ranges::count(decision.attempts, Attempt::Result::kRejected, &Attempt::result) != 0)
    decision.remarks.push_back({Remark::Kind::kProofRejected});
}

Query query_for(Question question, Both<Side*> sides, const Criterion& criterion, const DecideOptions& options,
                Budget& budget, Findings& findings) {
  const auto* const preorder = std::get_if<Preorder>(&criterion);
  const auto* const relation = std::get_if<Relation>(&criterion);
  if (question == Question::kProperty) sides.right = sides.left;
  return {question,  sides,
          criterion, preorder != nullptr ? preserving(*preorder) : relation != nullptr ? *relation : Relation{},
          options,   budget,
          findings,  ask};
}

Task<Decision> ask(Question question, Both<Side*> sides, const Criterion& criterion, const DecideOptions& options,
                   Budget& budget) {
  Decision decision{.relation = criterion};
  Findings findings;
  co_await answer(query_for(question, sides, criterion, options, budget, findings), decision);
  for (const Attempt& attempt : decision.attempts) {
    if (attempt.result == Attempt::Result::kRejected && !options.is_guess)
      throw certify::Rejected(attempt.obstruction.value().reason);
  }
  for (const std::optional<LimitReached>& limit : {decision.limit, decision.witness_limit}) {
    if (limit && !limit->is_local()) throw LimitReached(*limit);
  }
  co_return decision;
}

/// Another space may be infinite though the plain one is not: where causes count, less can be skipped.
std::optional<Growth> growth_on(const Query& query, Hand hand, const LimitReached& limit) {
  if (query.findings.fair_runs) return query.findings.fair_runs->growth;
  const StateSpace* const space = counted_space(query, hand);
  if (space != nullptr && !counted(query, hand).finished) {
    if (std::optional<Growth> growth = space->growth()) return growth;
  }
  const bool may_be_another = limit.limit() == Limit::kStates || query.relation.base != Base::kInterleaving;
  return query.question != Question::kProperty && may_be_another ? query.sides[hand]->growth() : std::nullopt;
}

/// A system without events has most properties and refines most systems, and any two of them are equivalent.
void note_lack_of_events(const Query& query, Decision& decision) {
  const auto does_nothing = [&](Hand hand) {
    return decision.sizes[hand].transitions == 0 && query.sides[hand]->is_loaded() &&
           query.system(hand).does_nothing(query.budget);
  };
  if (decision.verdict == Verdict::kUndecided || !does_nothing(Hand::kLeft)) return;
  if (query.question != Question::kEquivalence) {
    decision.remarks.push_back({Remark::Kind::kNoEvent, Hand::kLeft});
  } else if (does_nothing(Hand::kRight)) {
    decision.remarks.push_back({Remark::Kind::kNoEvent});
  }
}

}  // namespace

Task<Decision> start_deciding(Question question, Both<Side*> sides, Criterion criterion, DecideOptions options,
                              Budget& budget) {
  Decision decision{.relation = criterion};
  Findings findings;
  const Query query = query_for(question, sides, criterion, options, budget, findings);
  co_await answer(query, decision);

  const std::optional<LimitReached>& limit = decision.limit ? decision.limit : decision.witness_limit;
  for (const Hand hand : hands_of(question)) {
    if (limit && limit->limit() != Limit::kInterrupt) decision.growth[hand] = growth_on(query, hand, *limit);
    if (options.stats && counted_space(query, hand) != nullptr)
      decision.census[hand] = take_census(*counted_space(query, hand), decision.reached(Limit::kTime));
  }
  decision.shows_attempts = options.stats || decision.verdict == Verdict::kUndecided ||
                            work_of(decision) >= tuning::kWorkOfSlowCheck ||
                            std::ranges::count(decision.remarks, Remark{Remark::Kind::kProofRejected}) != 0;
  note_lack_of_events(query, decision);
  co_return decision;
}

Decision decide(Question question, Both<Side*> sides, const Criterion& criterion, const DecideOptions& options,
                Budget& budget) {
  const auto started = std::chrono::steady_clock::now();
  Decision decision = start_deciding(question, sides, criterion, options, budget).finish();
  // What filled the memory must not starve the checks that follow.
  if (decision.reached(Limit::kMemory)) {
    for (const Hand hand : hands_of(question)) sides[hand]->forget();
  }
  decision.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return decision;
}

}  // namespace causeq
