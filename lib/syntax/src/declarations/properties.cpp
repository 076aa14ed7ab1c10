// Reading properties and assumptions.
#include "declarations.hpp"

#include "../expressions/expressions.hpp"
#include "../expressions/sorts.hpp"
#include "../terms/patterns.hpp"
#include "causeq/base/property_grammar.hpp"
#include "causeq/base/spelling.hpp"

namespace causeq::syntax {
namespace {

constexpr std::array<std::string_view, 4> kAssumptions{"optional", "weak", "strong", "delivery"};
constexpr std::array<std::string_view, 7> kFunctions{"min", "max", "len", "head", "tail", "let", "count"};

/// A name that means nothing is taken for a misspelt property.
bool at_formula(Cursor in, const Scope& scope) {
  if (!in.at(TokenKind::kName)) return !in.done();
  const std::string_view first = in.peek().text;
  const Symbol* const symbol = scope.find(first);
  const auto is_among = [](const auto& words, std::string_view word) { return std::ranges::count(words, word) != 0; };
  if (in.at("-", 1) && in.peek(2).kind != TokenKind::kName) return true;
  const std::string word = in.hyphenated_name("a property");
  if (const auto kind = Property::kind_named(word)) return kind == Property::Kind::kAlways;
  return symbol != nullptr || is_among(Property::kWordsOfFormulas, word) || is_among(kFunctions, word);
}

void read_formula(Cursor& in, Model& model, Scope& scope, StatedProperty& stated) {
  ExpressionParser parser(in, model, scope);
  const Typed formula = parser.formula();
  if (!parser.require(formula, kBools, "a property")) return;
  const Expr& whole = model.exprs[formula.id];
  const bool is_invariant = whole.op == Op::kAlways && !model.exprs[whole.operands.front()].is_temporal;
  if (is_invariant) stated.kind = Property::Kind::kAlways;
  stated.condition = is_invariant ? whole.operands.front() : formula.id;
}

void read_arguments(Cursor& in, Model& model, Scope& scope, StatedProperty& stated) {
  ExpressionParser parser(in, model, scope);
  const auto read_condition = [&] {
    const std::string role =
        fmt::format("the argument of `{}`", Property::kWords[static_cast<std::size_t>(stated.kind)]);
    const Typed condition = parser.formula();
    if (!parser.require(condition, kBools, role)) return;
    stated.condition = condition.id;
    if (model.exprs[condition.id].is_temporal)
      in.error(condition.start, role + " speaks of one state, and cannot have events or a formula about time in it");
  };
  read_property_arguments(
      in, stated, [&] { return parser.at_events(); },
      [&] { return parse_event_set(in, model, scope, Reads::kConstants); }, read_condition);
}

void read_assumption(Cursor& in, Model& model, Scope& scope, std::vector<ExprId> domains, StatedFairness& fairness) {
  const Nesting nesting(in);
  const Token& word = in.expect_name("an assumption");
  ExpressionParser parser(in, model, scope);
  if (word.text == "forall") {
    const std::uint32_t first = scope.bound();
    in.expect("(");
    do {
      domains.push_back(parser.binder({Reads::kLocals, "the range of an assumption"}).id);
      Nesting::check(static_cast<std::uint32_t>(domains.size()), in);
      in.expect(",");
    } while (in.at_name_and(":"));
    do read_assumption(in, model, scope, domains, fairness);
    while (in.accept(","));
    in.expect(")");
    return scope.unbind(first);
  }
  const auto* const found = std::ranges::find(kAssumptions, word.text);
  if (found == kAssumptions.end()) {
    Notes notes = did_you_mean(word.text, std::vector<std::string>(kAssumptions.begin(), kAssumptions.end()));
    notes.emplace_back(
        "an assumption is optional({a}), weak({a}), strong({a}), delivery or forall(i: T, weak({a(i)}))");
    in.abandon(word.position, fmt::format("there is no assumption `{}`", word.text), std::move(notes));
  }
  StatedAssumption assumption{static_cast<StatedAssumption::Kind>(found - kAssumptions.begin()), word.position,
                              kNo<AskedSetId>, std::move(domains)};
  if (assumption.kind != StatedAssumption::Kind::kDelivery) {
    in.expect("(");
    assumption.set = parser.asked_set();
    in.expect(")");
  }
  fairness.assumptions.push_back(std::move(assumption));
}

}  // namespace

StatedProperty parse_property(Cursor& in, Model& model, Scope& scope) {
  const std::size_t mark = in.mark();
  const bool is_formula = at_formula(in, scope);
  StatedProperty stated{is_formula ? Property::Kind::kTemporal : read_property_kind(in)};
  (is_formula ? read_formula : read_arguments)(in, model, scope, stated);
  stated.text = in.text_since(mark, model);
  return stated;
}

StatedFairness parse_fairness(Cursor& in, Model& model, Scope& scope) {
  const std::size_t mark = in.mark();
  StatedFairness fairness;
  do read_assumption(in, model, scope, {}, fairness);
  while (in.accept(","));
  fairness.text = in.text_since(mark, model);
  return fairness;
}

}  // namespace causeq::syntax
