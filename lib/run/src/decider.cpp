#include "decider.hpp"

#include <algorithm>
#include <chrono>
#include <set>

#include "actor_changes.hpp"
#include "causeq/base/machine.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/run/conditions.hpp"
#include "causeq/run/coverage.hpp"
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

void Decider::add(Claim claim, Both<Operand*> operands, const Preparation& prepare) {
  for (std::size_t i = 0; i < claim.relations.size(); ++i) {
    jobs_.push_back({report_.claims.size(), i, operands, prepare});
    for (const Hand hand : kHands) ++uses_[operands[hand]];
  }
  report_.claims.push_back(std::move(claim));
}

void Decider::run(Inputs& inputs) {
  auto unstarted = jobs_.begin();
  auto unreported = jobs_.begin();
  try {
    while (unreported != jobs_.end()) {
      const bool starts = unstarted != jobs_.end() && (paused_.empty() || !is_one_at_a_time_);
      Job& job = starts ? *unstarted++ : *paused_.front();
      if (!starts) paused_.pop_front();
      give_a_turn(job);
      while (unreported != jobs_.end() && unreported->result) give_out(*unreported++);
    }
  } catch (const InternalError&) {
    for (; unreported != jobs_.end(); ++unreported) {
      if (unreported->result) give_out(*unreported);
    }
    throw;
  }
  const auto skipped = static_cast<std::size_t>(std::ranges::count(jobs_, false, &Job::has_started));
  if (skipped > 0) inputs.warn({.message = counted(skipped, "further check") + " " + stop_.value().what()});
  if (options_.coverage) add_coverage();
}

void Decider::add_coverage() {
  std::set<std::tuple<std::string, std::string, bool>> done;
  for (const Job& job : jobs_) {
    for (Operand* const operand : {job.operands.left, job.operands.right}) {
      if (!done.emplace(operand->subject().file, operand->subject().term, operand->alphabet().options.open).second)
        continue;
      operand->release();
      if (std::optional<Coverage> coverage = coverage_of(*operand, budget_))
        report_.coverage.push_back(std::move(*coverage));
      if (operands_ == Operands::kFreed) operand->release();
    }
  }
}

Task<Decision> Decider::decide(const Job& job) {
  Claim& claim = report_.claims[job.claim];
  budget_.poll();
  if (job.prepare) job.prepare(claim, job.position);
  DecideOptions options = options_.decide;
  options.survey = true;
  Task<Decision> deciding =
      start_deciding(claim.question, job.operands, claim.relations[job.position], options, budget_);
  Decision decision = co_await deciding;
  add_remarks(claim.sides, decision);
  fit_witness(decision, *job.operands.left, *job.operands.right, budget_);
  add_actor_changes(decision, job.operands, budget_);
  co_return decision;
}

void Decider::give_a_turn(Job& job) {
  if (stop_ && !job.has_started) {
    job.result = undecided(report_.claims[job.claim].relations[job.position], *stop_);
    return;
  }
  job.has_started = true;
  if (!job.task) job.task.emplace(decide(job));
  const auto started = std::chrono::steady_clock::now();
  bool has_ended = false;
  for (job.allowed += tuning::kWorkOfTurnOfCheck; !has_ended && (job.work < job.allowed || is_one_at_a_time_);) {
    const Work before = budget_.spent();
    has_ended = job.task->resume();
    job.work += budget_.spent() - before + tuning::kWorkPerTurn;
  }
  job.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  has_ended ? end(job) : paused_.push_back(&job);
}

void Decider::end(Job& job) {
  Decision decision;
  try {
    if (const auto limit = within_limits([&] { decision = job.task->result(); }))
      decision = undecided(report_.claims[job.claim].relations[job.position], *limit);
  } catch (const InputError& error) {
    job.result = error;
  }
  job.task.reset();

  const auto holds_memory = [](const Job* other) { return other->task.has_value(); };
  if (decision.reached(Limit::kMemory) && std::ranges::any_of(paused_, holds_memory)) {
    is_one_at_a_time_ = true;
    paused_.push_back(&job);
    for (Job* const each : paused_) each->task.reset();
    for (Job* const each : paused_) start_afresh(*each);
    return;
  }
  if (decision.reached(Limit::kTime)) stop_.emplace(Limit::kTime, "not started: time was up (--timeout)");
  if (decision.reached(Limit::kInterrupt)) stop_.emplace(Limit::kInterrupt, "not started: interrupted");
  if (job.result || decision.reached(Limit::kMemory) || has_met_a_fault(decision)) start_afresh(job);
  decision.seconds = job.seconds;
  if (!job.result) job.result = std::move(decision);
  free_operands(job);
}

/// Other jobs must not build on work that a fault broke off, nor lack the memory that it took.
void Decider::start_afresh(const Job& job) {
  for (const Hand hand : kHands) {
    for (Job* const other : paused_) {
      if (other->operands.left == job.operands[hand] || other->operands.right == job.operands[hand])
        other->task.reset();
    }
    job.operands[hand]->release();
  }
}

/// While memory is plentiful, what has been worked out about an operand is kept for its later jobs.
void Decider::free_operands(const Job& job) {
  if (operands_ == Operands::kKept) return;
  for (const Hand hand : kHands) {
    if (--uses_.at(job.operands[hand]) == 0) job.operands[hand]->release();
  }
  if (!paused_.empty() || job.position + 1 < report_.claims[job.claim].relations.size() ||
      resident_memory() < budget_.max_memory() / 4)
    return;
  for (const auto& [operand, uses] : uses_) operand->release();
}

void Decider::give_out(Job& job) {
  Claim& claim = report_.claims[job.claim];
  if (Decision* const decision = std::get_if<Decision>(&*job.result)) {
    claim.decisions.push_back(std::move(*decision));
    if (job.has_started && options_.on_decision) options_.on_decision(claim);
  } else {
    for (const Diagnostic& error : std::get<InputError>(*job.result).diagnostics())
      add_fault(claim, error, claim.relations[job.position]);
  }
  if (job.position + 1 < claim.relations.size() || !options_.on_fault) return;
  for (const Fault& fault : claim.faults) options_.on_fault(claim, fault);
}

}  // namespace causeq
