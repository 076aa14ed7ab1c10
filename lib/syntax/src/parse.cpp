#include "causeq/syntax/parse.hpp"

#include <fmt/core.h>

#include "causeq/base/text.hpp"
#include "rules.hpp"
#include "signatures.hpp"
#include "statements.hpp"
#include "terms.hpp"
#include "warnings.hpp"

namespace causeq::syntax {
namespace {

SourceId add_source(Model& model, std::string name, std::string text) {
  if (text.size() > kMaxTextBytes) {
    throw InputError(
        Diagnostic{.file = name, .message = fmt::format("a model can be at most {} MiB", kMaxTextBytes >> 20)});
  }
  Source source{.name = std::move(name), .text = to_utf8(std::move(text)), .line_starts = {0}};
  for (std::uint32_t i = 0; i < source.text.size(); ++i) {
    const bool ends_line = source.text[i] == '\n' || (source.text[i] == '\r' && source.text[i + 1] != '\n');
    if (ends_line) source.line_starts.push_back(i + 1);
  }
  return model.sources.add(std::move(source));
}

void read_body(PendingBody& body, Model& model, Scope& scope) {
  Process& process = model.processes[body.process];
  for (std::size_t i = 0; i < body.parameters.size(); ++i) scope.bind(body.parameters[i], process.parameters[i]);
  attempt([&] {
    process.body = parse_term(body.in, model, scope);
    body.in.expect_end();
  });
  scope.unbind(0);
}

/// Reads the sources of `parsed.model`: the file, then one for each definition, then one for each further term.
void read_sources(ParsedModel& parsed, const ParseOptions& options, Findings& errors) {
  Model& model = parsed.model;
  std::vector<std::vector<Token>> tokens;
  tokens.reserve(model.sources.size());
  const auto next_tokens = [&]() -> std::span<const Token> {
    return tokens.emplace_back(tokenize(model, id_at<SourceId>(tokens.size()), errors));
  };
  const std::vector<Declaration> declarations = outline(next_tokens(), errors);
  std::map<std::string, Cursor> overrides;
  for (const Definition& definition : options.definitions) {
    overrides.insert_or_assign(definition.name, Cursor(next_tokens(), errors));
  }

  Scope scope(model, errors);
  Signatures signatures = read_signatures(declarations, overrides, model, scope, errors);
  parsed.constants = std::move(signatures.constants);
  for (PendingBody& body : signatures.bodies) {
    if (!errors.full()) read_body(body, model, scope);
  }
  read_statements(declarations, model, scope, errors);
  while (tokens.size() < model.sources.size()) {
    Cursor in(next_tokens(), errors);
    attempt([&] {
      parsed.terms.push_back(parse_term(in, model, scope));
      in.expect_end();
    });
    scope.unbind(0);
  }
}

/// The sides of the checks; with `closed_only`, of those that use mailboxes.
std::vector<TermId> sides(const Model& model, bool closed_only) {
  std::vector<TermId> result;
  for (const Check& check : model.checks) {
    if (!closed_only || !check.open) result.insert(result.end(), {check.left, check.right});
  }
  return result;
}

std::vector<TermId> all_terms(const Model& model) {
  std::vector<TermId> result(model.terms.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = id_at<TermId>(i);
  return result;
}

}  // namespace

ParsedModel parse_model(std::string file_name, std::string text, const ParseOptions& options) {
  ParsedModel parsed;
  Model& model = parsed.model;
  // Tokens point into the sources, so all of them are added before any is read.
  add_source(model, std::move(file_name), std::move(text));
  for (const Definition& definition : options.definitions) add_source(model, "-D " + definition.name, definition.value);
  for (const std::string& term : options.terms) add_source(model, "<term>", term);

  Findings errors(model);
  read_sources(parsed, options, errors);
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
  parsed.warnings = warnings.sorted();
  return parsed;
}

}  // namespace causeq::syntax
