#include "decider.hpp"

#include <algorithm>

#include "causeq/report/wording.hpp"
#include "causeq/run/conditions.hpp"
#include "causeq/run/formula_labels.hpp"

namespace causeq {
namespace {

/// Relations that meet the same error share it.
void add_fault(Claim& claim, const Diagnostic& error, const Criterion& relation) {
  auto known = std::ranges::find_if(claim.faults, [&](const Fault& fault) {
    const Diagnostic& other = fault.error;
    return std::tie(error.file, error.line, error.column, error.message) ==
           std::tie(other.file, other.line, other.column, other.message);
  });
  if (known == claim.faults.end()) known = claim.faults.insert(known, Fault{error});
  known->relations.push_back(relation);
}

bool has_met_a_fault(const Decision& decision) {
  const auto* const property = std::get_if<Property>(&decision.relation);
  return property != nullptr && property->kind == Property::Kind::kErrorFree && is_negative(decision.verdict);
}

}  // namespace

std::optional<LimitReached> within_limits(FunctionRef<void()> work) {
  try {
    work();
    return std::nullopt;
  } catch (const LimitReached& limit) {
    return limit;
  } catch (const std::bad_alloc&) {
    return LimitReached(Limit::kMemory, "the system refused more memory");
  }
}

void add_remarks(const Both<Subject>& sides, Decision& decision) {
  for (const Hand hand : kHands) {
    if (sides[hand].has_final_markings_aside) decision.remarks.push_back({Remark::Kind::kFinalMarkingsAside, hand});
  }
}

void Decider::settle(Claim& claim, Operand& left, Operand& right, const Preparation& prepare) {
  // Later checks must not build on work that a fault broke off, nor lack the memory that it took.
  const auto start_afresh = [&] {
    left.release();
    right.release();
  };
  for (std::size_t i = 0; i < claim.relations.size(); ++i) {
    if (stop_) {
      claim.decisions.push_back(undecided(claim.relations[i], *stop_));
      ++skipped_;
      continue;
    }
    try {
      claim.decisions.push_back(attempt(claim, i, left, right, prepare));
    } catch (const InputError& error) {
      for (const Diagnostic& diagnostic : error.diagnostics()) add_fault(claim, diagnostic, claim.relations[i]);
      start_afresh();
      continue;
    }
    const Decision& decision = claim.decisions.back();
    if (decision.reached(Limit::kTime)) stop_.emplace(Limit::kTime, "not started: time was up (--timeout)");
    if (decision.reached(Limit::kInterrupt)) stop_.emplace(Limit::kInterrupt, "not started: interrupted");
    if (decision.reached(Limit::kMemory) || has_met_a_fault(decision)) start_afresh();
    if (options_.on_decision) options_.on_decision(claim);
  }
  if (!options_.on_fault) return;
  for (const Fault& fault : claim.faults) options_.on_fault(claim, fault);
}

void Decider::report_skipped(Inputs& inputs) const {
  if (stop_ && skipped_ > 0) inputs.warn({.message = counted(skipped_, "further check") + " " + stop_->what()});
}

Decision Decider::attempt(const Claim& claim, std::size_t position, Operand& left, Operand& right,
                          const Preparation& prepare) {
  Decision decision;
  const auto limit = within_limits([&] {
    budget_.poll();
    if (prepare) prepare(position);
    DecideOptions options = options_.decide;
    options.survey = true;
    decision = decide(claim.question, {&left, &right}, claim.relations[position], options, budget_);
    add_remarks(claim.sides, decision);
    fit_witness(decision, left, right, budget_);
  });
  return limit ? undecided(claim.relations[position], *limit) : std::move(decision);
}

}  // namespace causeq
