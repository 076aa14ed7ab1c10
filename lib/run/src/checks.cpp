#include "causeq/run/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "causeq/aptc/compile.hpp"
#include "causeq/base/spelling.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/run/conditions.hpp"
#include "causeq/run/formula_labels.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "decider.hpp"
#include "vacuity.hpp"

namespace causeq {
namespace {

/// The distinct terms of the checks of all files, so that equal ones are explored once.
class SharedTerms {
 public:
  explicit SharedTerms(const Inputs& inputs) : inputs_(inputs) {}

  [[nodiscard]] Both<Operand*> operands_of(const syntax::Model& model, const syntax::Check& check) {
    const ActorWatch watch = aptc::watch_for(model, check.properties);
    const auto operand = [&](syntax::TermId term, const std::string& text) {
      const Key key{&model, text, check.open, watch};
      const auto known = terms_.find(key);
      return &(known != terms_.end() ? known
                                     : terms_.emplace(key, inputs_.term(model, term, text, check.open, watch)).first)
                  ->second;
    };
    Operand* const left = operand(check.left, check.left_text);
    return {left, check.question == Question::kProperty ? left : operand(check.right, check.right_text)};
  }

 private:
  using Key = std::tuple<const syntax::Model*, std::string_view, bool, ActorWatch>;

  const Inputs& inputs_;
  std::map<Key, Operand> terms_;
};

bool is_imported(const std::string& file, std::span<const syntax::Model* const> models) {
  const auto is_it = [&](const syntax::Source& source) {
    std::error_code ignored;
    return source.is_file && std::filesystem::equivalent(source.name, file, ignored);
  };
  return std::ranges::any_of(models, [&](const syntax::Model* model) {
    return std::any_of(model->sources.begin() + 1, model->sources.end(), is_it);
  });
}

/// Refuses a run that would pass without checking what the user asked for.
void require_checks(std::span<const syntax::Model* const> models, std::span<const std::string> only, Inputs& inputs) {
  std::vector<std::string> names;
  std::vector<Diagnostic> empty;
  for (const syntax::Model* model : models) {
    for (const syntax::Check& check : model->checks) names.push_back(check.name);
    if (!model->checks.empty()) continue;
    empty.push_back({.file = model->sources.front().name,
                     .message = "this model has no `check` statement",
                     .notes = {"add one such as `check \"name\": P ~ Q;`, or use `causeq compare`"}});
  }
  if (names.empty()) throw InputError(std::move(empty));
  for (Diagnostic& warning : empty) {
    if (!is_imported(warning.file, models)) inputs.warn(std::move(warning));
  }
  for (const std::string& name : only) {
    if (std::find(names.begin(), names.end(), name) != names.end()) continue;
    Diagnostic error{.message = fmt::format("--only: no check is named `{}`", name),
                     .notes = did_you_mean(name, names)};
    const auto longer = std::find_if(names.begin(), names.end(), [&](const std::string& candidate) {
      return candidate.find(name) != std::string::npos;
    });
    if (error.notes.empty() && longer != names.end()) error.notes = did_you_mean(*longer, names);
    throw InputError(error);
  }
}

std::vector<const syntax::Check*> chosen_checks(const syntax::Model& model, std::span<const std::string> only) {
  std::vector<const syntax::Check*> checks;
  for (const syntax::Check& check : model.checks) {
    if (only.empty() || std::find(only.begin(), only.end(), check.name) != only.end()) checks.push_back(&check);
  }
  return checks;
}

/// Its properties have no more than their names, until they are bound.
std::vector<Criterion> criteria_of(const syntax::Check& check, std::vector<Criterion> replacements) {
  std::erase_if(replacements, [&](const Criterion& relation) { return !is_fit_for(relation, check.question); });
  std::vector<Criterion> criteria = replacements.empty() ? check.relations : replacements;
  for (const syntax::StatedProperty& stated : check.properties)
    criteria.emplace_back(Property{stated.kind, stated.text});
  return criteria;
}

std::string assumptions_of(const syntax::Check& check) {
  const auto formula = std::ranges::find(check.properties, Property::Kind::kTemporal, &syntax::StatedProperty::kind);
  return formula == check.properties.end() ? "" : formula->fairness.text;
}

/// Equal operands become one, which halves the work and is a proof even where hhp has no other.
std::span<Operand> read_operands(const Both<std::string>& texts, Inputs& inputs, Budget& budget) {
  std::vector<std::string> distinct{texts.left};
  if (texts.right != texts.left || texts.right == "-") distinct.push_back(texts.right);
  return inputs.operands(distinct, budget);
}

Claim claim_about(std::span<const Operand> sides, const Inputs& inputs) {
  const Subject& left = sides.front().subject();
  const Subject& right = sides.back().subject();
  return {.name = fmt::format("{} against {}", left.term, right.term),
          .open = inputs.options().open,
          .sides = {left, right}};
}

/// The checks are unknown, and a report without any would look like a success.
void add_unread(std::span<const std::string> paths, const LimitReached& limit, const CheckOptions& options,
                Report& report) {
  const Subject subject{joined(paths), paths.front()};
  const Criterion relation =
      options.relations.empty() ? default_relation(Question::kEquivalence) : options.relations.front();
  const LimitReached reason(limit.limit(), fmt::format("{} while the models were being read", limit.what()));
  report.claims.push_back({.name = "all checks",
                           .file = paths.front(),
                           .line = 1,
                           .sides = {subject, subject},
                           .relations = {relation},
                           .decisions = {undecided(relation, reason)}});
  if (options.on_decision) options.on_decision(report.claims.back());
}

}  // namespace

Criterion relation_named(const std::string& text, Question question) {
  const std::optional<Criterion> relation = find_relation(text);
  if (relation && is_fit_for(*relation, question)) return *relation;
  throw InputError(Diagnostic{.message = complaint_about_relation(text), .notes = notes_on_relations(text, question)});
}

void run_checks(std::span<const std::string> paths, const CheckOptions& options, Inputs& inputs, Report& report,
                Budget& budget) {
  std::vector<const syntax::Model*> models;
  if (const auto limit = within_limits([&] { models = inputs.models(paths, budget); })) {
    return add_unread(paths, *limit, options, report);
  }
  // The checks that are missed may be in a file that could not be read.
  if (!inputs.is_cut_short()) require_checks(models, options.only, inputs);
  SharedTerms terms(inputs);
  Decider decider(options, report, Decider::Operands::kFreed, budget);
  for (const syntax::Model* model : models) {
    for (const syntax::Check* check : chosen_checks(*model, options.only)) {
      const Both<Operand*> operands = terms.operands_of(*model, *check);
      const auto bind_property = [=, &budget](Claim& claim, std::size_t position) {
        if (check->question != Question::kProperty) return;
        const syntax::StatedProperty& property = check->properties[position];
        refuse_vacuous(*model, check->left, property, operands.left->alphabet().options, budget);
        claim.relations[position] = syntax::bind(*model, property);
      };
      decider.add({.name = check->name,
                   .file = model->sources.front().name,
                   .line = model->line(check->position),
                   .open = check->open || inputs.options().open,
                   .assuming = assumptions_of(*check),
                   .question = check->question,
                   .expected = verdict_of(check->question, !check->is_negated),
                   .sides = {operands.left->subject(), operands.right->subject()},
                   .relations = criteria_of(*check, options.relations)},
                  operands, bind_property);
    }
  }
  decider.run(inputs);
}

void run_comparison(Question question, const Both<std::string>& operands, const CheckOptions& options, Inputs& inputs,
                    Report& report, Budget& budget) {
  const std::span<Operand> sides = read_operands(operands, inputs, budget);
  Claim claim = claim_about(sides, inputs);
  claim.question = question;
  claim.expected = verdict_of(question, true);
  claim.relations = options.relations.empty() ? std::vector{default_relation(question)} : options.relations;
  Decider decider(options, report, Decider::Operands::kKept, budget);
  decider.add(std::move(claim), {&sides.front(), &sides.back()});
  decider.run(inputs);
  inputs.compare_spellings();
}

void run_property(const std::string& operand, const std::string& property, const CheckOptions& options, Inputs& inputs,
                  Report& report, Budget& budget) {
  if (!logic::is_property(property)) {
    throw InputError(
        Diagnostic{.message = fmt::format("`{}` is no property", property), .notes = notes_on_properties(property)});
  }
  const auto [side, criterion] = inputs.operand_and_property(operand, property, budget);
  if (!inputs.options().assuming.empty() && criterion.kind != Property::Kind::kTemporal)
    inputs.warn(
        {.message = fmt::format("--assuming is not used, since `{}` does not depend on fairness", criterion.text)});
  const CheckOptions silent_on_faults{
      .decide = options.decide, .coverage = options.coverage, .on_decision = options.on_decision};
  Decider decider(silent_on_faults, report, Decider::Operands::kKept, budget);
  decider.add({.name = side.subject().term,
               .open = inputs.options().open,
               .assuming = criterion.fairness.text,
               .question = Question::kProperty,
               .expected = Verdict::kHolds,
               .sides = {side.subject(), side.subject()},
               .relations = {criterion}},
              {&side, &side});
  decider.run(inputs);
  const Claim& claim = report.claims.back();
  if (claim.faults.empty()) return;
  const Diagnostic error = claim.faults.front().error;
  report.claims.pop_back();
  throw InputError(error);
}

void run_spectrum(const Both<std::string>& operands, const DecideOptions& options, Inputs& inputs, Report& report,
                  Budget& budget) {
  const std::span<Operand> sides = read_operands(operands, inputs, budget);
  Spectrum table;
  const auto limit = within_limits([&] { table = spectrum({&sides.front(), &sides.back()}, options, budget); });
  if (limit) {
    for (const Relation relation : all_relations()) table.decisions.push_back(undecided(relation, *limit));
  }
  Claim& claim = report.claims.emplace_back(claim_about(sides, inputs));
  for (Decision& decision : table.decisions) {
    claim.relations.push_back(decision.relation);
    add_remarks(claim.sides, decision);
    fit_witness(decision, sides.front(), sides.back(), budget);
  }
  claim.decisions = std::move(table.decisions);
  report.spectrum = {std::move(table.finest), std::move(table.coarsest_failing), table.ends_at_step,
                     table.lacks_causes};
  inputs.compare_spellings();
}

}  // namespace causeq
