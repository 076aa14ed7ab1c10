#include "causeq/causeq.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/report/explanation.hpp"
#include "causeq/report/text.hpp"
#include "causeq/run/checks.hpp"

namespace causeq {
inline namespace v2 {
namespace {

Limits limits_of(const Options& options) {
  Limits limits;
  if (options.max_states > 0) limits.max_states = options.max_states;
  if (options.max_memory > 0) limits.max_memory = options.max_memory;
  if (options.timeout > 0) limits.timeout = options.timeout;
  return limits;
}

InputOptions input_options_of(const Options& options) {
  InputOptions input{.open = options.open,
                     .hidden = options.hidden,
                     .assuming = options.assuming,
                     .ignore_header = options.ignore_header,
                     .final_markings = options.final_markings,
                     .free_conditions = options.free_conditions};
  for (const auto& [name, value] : options.constants) input.definitions.push_back({name, value});
  if (options.semantics)
    input.semantics =
        options.semantics == Semantics::kCausal ? syntax::Semantics::kCausal : syntax::Semantics::kLockstep;
  return input;
}

Answer answer_of(Verdict verdict) {
  if (verdict == Verdict::kUndecided) return Answer::kUndecided;
  return is_negative(verdict) ? Answer::kDifferent : Answer::kEquivalent;
}

std::vector<Result> results_of(const Report& report) {
  std::vector<std::string> warnings;
  warnings.reserve(report.warnings.size());
  for (const Diagnostic& warning : report.warnings)
    warnings.push_back(diagnostic_text(warning, Severity::kWarning, {}));
  std::vector<Result> results;
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) {
      const std::optional<Witness>& witness = decision.witness;
      results.push_back({.name = claim.name,
                         .relation = name(decision.relation),
                         .verdict = answer_of(decision.verdict),
                         .passed = status(claim, decision) == Status::kPassed,
                         .explanation = explanation(decision),
                         .formula = witness ? witness->formula : "",
                         .holds_on_left = witness && witness->holds_on == Hand::kLeft,
                         .warnings = warnings,
                         .remarks = remark_sentences(decision),
                         .run = witness              ? witness->run
                                : decision.violation ? decision.violation->run
                                                     : std::vector<std::string>{},
                         .certified = decision.certificate.has_value()});
      if (decision.violation && decision.violation->outlasting)
        results.back().loop = decision.violation->outlasting->loop;
    }
  }
  return results;
}

std::string errors_text(const std::vector<Diagnostic>& errors) {
  std::string text;
  for (const Diagnostic& error : errors) text += diagnostic_text(error, Severity::kError, {});
  return text;
}

std::vector<Result> perform(const Options& options, FunctionRef<void(CheckOptions, Inputs&, Report&, Budget&)> work) {
  try {
    Report report;
    Budget budget(limits_of(options));
    Inputs inputs(input_options_of(options), report);
    const CheckOptions checks{
        .decide = {.reduction = options.reduction,
                   .witness = options.witness,
                   .certify = options.certify,
                   .method = options.method.empty() ? std::nullopt : std::optional(method_named(options.method))}};
    with_threads(options.threads, [&] { work(checks, inputs, report, budget); });
    std::vector<Result> found = results_of(report);
    if (const std::vector<Diagnostic> faults = report.all_errors(); !faults.empty())
      throw CheckError(errors_text(faults), found);
    return found;
  } catch (const InputError& error) {
    throw Error(errors_text(error.diagnostics()));
  }
}

Result ask(Question question, const Both<std::string>& operands, const std::string& relation, const Options& options) {
  const auto work = [&](CheckOptions checks, Inputs& inputs, Report& report, Budget& budget) {
    checks.relations = {relation_named(relation, question)};
    run_comparison(question, operands, checks, inputs, report, budget);
  };
  return perform(options, work).front();
}

}  // namespace

std::vector<Result> check(const std::string& path, const Options& options) {
  return perform(options, [&](CheckOptions checks, Inputs& inputs, Report& report, Budget& budget) {
    checks.only = options.only;
    for (const std::string& relation : options.relations)
      checks.relations.push_back(relation_named(relation, Question::kEquivalence));
    run_checks({&path, 1}, checks, inputs, report, budget);
  });
}

Result compare(const std::string& left, const std::string& right, const std::string& relation, const Options& options) {
  return ask(Question::kEquivalence, {left, right}, relation, options);
}

Finding refines(const std::string& implementation, const std::string& specification, const std::string& relation,
                const Options& options) {
  return ask(Question::kRefinement, {implementation, specification}, relation, options);
}

Finding satisfies(const std::string& operand, const std::string& property, const Options& options) try {
  const auto work = [&](const CheckOptions& checks, Inputs& inputs, Report& report, Budget& budget) {
    run_property(operand, property, checks, inputs, report, budget);
  };
  return perform(options, work).front();
} catch (const LimitReached& limit) {
  return {.name = operand, .relation = property, .explanation = limit.what()};
}

std::string version() { return std::string(release()); }

}  // namespace v2
}  // namespace causeq
