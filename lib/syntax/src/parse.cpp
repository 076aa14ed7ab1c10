#include "causeq/syntax/parse.hpp"

#include "causeq/base/containers.hpp"
#include "checks/checks.hpp"
#include "declarations/declarations.hpp"
#include "terms/terms.hpp"
#include "tokens/sources.hpp"

namespace causeq::syntax {
namespace {

void add_assumptions(const StatedFairness& more, StatedProperty& property) {
  StatedFairness& own = property.fairness;
  own.text += (own.text.empty() ? "" : ", ") + more.text;
  append(own.assumptions, more.assumptions);
}

void read_sources(ParsedModel& parsed, Source file, const ParseOptions& options, Findings& errors) {
  Model& model = parsed.model;
  Sources sources(model, options, errors);
  const std::vector<Declaration> declarations = sources.read_file(std::move(file));
  std::map<std::string, Cursor> overrides;
  for (const Definition& definition : options.definitions) {
    overrides.insert_or_assign(definition.name, sources.read_piece("-D " + definition.name, definition.value));
  }

  Scope scope(model, errors);
  scope.read_labels = options.read_labels;
  parsed.constants = read_names(declarations, overrides, model, scope, errors);
  read_statements(declarations, model, scope, errors);
  const auto read_piece = [&](const char* name, const std::string& text, FunctionRef<void(Cursor&)> read) {
    Cursor in = sources.read_piece(name, text);
    attempt([&] {
      read(in);
      in.expect_end();
    });
    scope.unbind(0);
  };
  for (const std::string& term : options.terms)
    read_piece("<term>", term, [&](Cursor& in) { parsed.terms.push_back(TermParser(in, model, scope).choice()); });
  if (!options.property.empty())
    read_piece("<property>", options.property, [&](Cursor& in) { parsed.property = parse_property(in, model, scope); });
  if (options.assuming.empty()) return;
  read_piece("--assuming", options.assuming, [&](Cursor& in) {
    const StatedFairness more = parse_fairness(in, model, scope);
    if (parsed.property) add_assumptions(more, *parsed.property);
    for (Check& check : model.checks) {
      for (StatedProperty& property : check.properties) add_assumptions(more, property);
    }
  });
}

/// The sides of the checks; with `closed_only`, of those that use mailboxes.
std::vector<TermId> sides(const Model& model, bool closed_only) {
  std::vector<TermId> result;
  for (const Check& check : model.checks) {
    if (!closed_only || !check.open) result.insert(result.end(), {check.left, check.right});
  }
  std::erase(result, kNo<TermId>);
  return result;
}

std::vector<TermId> all_terms(const Model& model) {
  std::vector<TermId> result(model.terms.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = id_at<TermId>(i);
  return result;
}

}  // namespace

ParsedModel parse_model(std::string file_name, std::string text, const ParseOptions& options) {
  return parse_model({.name = std::move(file_name), .text = std::move(text)}, options);
}

ParsedModel parse_model(Source file, const ParseOptions& options) {
  ParsedModel parsed;
  Model& model = parsed.model;
  model.budget = options.budget;
  Findings errors(model);
  read_sources(parsed, std::move(file), options, errors);
  model.semantics = options.semantics.value_or(model.semantics);

  const Shape shape(model);
  const bool runs_checks = options.terms.empty();
  const std::vector<TermId> used = shape.reachable(runs_checks ? sides(model, false) : parsed.terms);
  check_recursion(model, shape, errors);
  check_semantics(model, options.semantics ? used : all_terms(model), errors);
  check_shadows(model, errors);
  errors.raise();

  Findings warnings(model);
  if (!options.open) warn_of_unmatched_mail(model, runs_checks ? shape.reachable(sides(model, true)) : used, warnings);
  warn_of_shared_guards(model, shape, used, warnings);
  warn_of_nested_interrupts(model, shape, used, warnings);
  warn_of_guarded_branches(model, shape, used, warnings);
  parsed.warnings = warnings.sorted();
  return parsed;
}

std::vector<std::string> names_in(const std::string& text, Budget& budget) {
  Model model;
  model.budget = &budget;
  Findings errors(model);
  const ParseOptions options;
  Sources sources(model, options, errors);
  std::vector<std::string> names;
  for (const Token& token : sources.read_piece("", text).rest()) {
    errors.pace();
    if (token.kind == TokenKind::kName) names.emplace_back(token.text);
  }
  return names;
}

}  // namespace causeq::syntax
