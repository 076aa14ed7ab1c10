#include "causeq/syntax/parse.hpp"

#include <gtest/gtest.h>

#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::syntax {
namespace {

constexpr std::string_view kDeclarations =
    "act a, b, c, n(0..9); message M; mailbox Box(1..2, Bool); actor A = a; var x: 0..3 = 0;";

/// The tree of a term, with `@` for each atom.
std::string shape(const Model& model, TermId id) {
  const Term& term = model.terms[id];
  if (term.operands.empty()) return "@";
  constexpr std::array<std::string_view, 6> kChains{"+", ".", "||", "|||", "|", "||_"};
  const auto chain = static_cast<std::size_t>(term.form) - static_cast<std::size_t>(Form::kChoice);
  std::string text;
  for (const TermId operand : term.operands) {
    text.append(text.empty() ? "(" : chain < kChains.size() ? kChains[chain] : ",").append(shape(model, operand));
  }
  return text + ")";
}

std::string shape(const std::string& term) {
  const ParsedModel parsed = parse_model("f", std::string(kDeclarations), {.terms = {term}});
  return shape(parsed.model, parsed.terms[0]);
}

Value value(const std::string& expression) {
  const ParsedModel parsed = parse_model("f", std::string(kDeclarations), {.terms = {"n(" + expression + ")"}});
  return evaluate(parsed.model, parsed.model.terms[parsed.terms[0]].arguments[0], {{}, std::vector<Value>{2}});
}

std::string repeat(std::string_view piece, std::size_t times) {
  std::string text;
  for (std::size_t i = 0; i < times; ++i) text += piece;
  return text;
}

TEST(Parse, BindsChoiceLoosestAndSequenceTightest) {
  EXPECT_EQ(shape("a . b || c + a"), "(((@.@)||@)+@)");
  EXPECT_EQ(shape("a + b + (c + a)"), "(@+@+(@+@))");
  EXPECT_EQ(shape("(a ||| b) | c"), "((@|||@)|@)");
  EXPECT_EQ(shape("Box(1, true) ! M{x := 1} . A ? M . A"), "(@.@.@)");
  EXPECT_EQ(shape("if(x > 0, A, Box(2, false)) ! M . [x == 0 || x == 1]"), "(@.@)");
  EXPECT_EQ(shape("unless(a + b, new(c))"), "((@+@),(@))");
}

TEST(Parse, ReadsTheBooksSymbols) { EXPECT_EQ(shape("(τ·δ ≬ ε) ∥ a"), shape("(tau . delta || eps) ||| a")); }

TEST(Parse, ReadsFilesAsPeopleTypeThem) {
  const Model model = parse_model("f",
                                  "act\u00A0größe,\t名前, τ1, order, open;\r\nproc R’ = größe . R'; /* ; */\r"
                                  "check “it’s \\\"fine\\\"”: R'  +\n // why\n τ1 !~ order\nby rbs, weak-hp;")
                          .model;
  const Check& check = model.checks.at(0);
  EXPECT_EQ(check.name, "it’s \"fine\"");
  EXPECT_EQ(check.left_text, "R' + τ1");
  EXPECT_EQ(model.line(check.position), 3);
  EXPECT_TRUE(check.is_negated);
  ASSERT_EQ(check.relations.size(), 2);
  EXPECT_EQ(name(check.relations[0]), "rooted-branching-step");
  EXPECT_EQ(name(check.relations[1]), "weak-hp");
}

TEST(Parse, ReservesNoWordForRefinementsAndProperties) {
  const Model model = parse_model("f", R"(
    act satisfies, violates, never, trace, order; var always: Bool = true;
    check "p": satisfies . order violates never({never,   satisfies}), always(always), deadlock-free;
    check "r": violates !<= trace;)")
                          .model;
  const Check& properties = model.checks.at(0);
  EXPECT_EQ(properties.question, Question::kProperty);
  EXPECT_TRUE(properties.is_negated);
  ASSERT_EQ(properties.properties.size(), 3);
  EXPECT_EQ(properties.properties[0].text, "never({never, satisfies})");
  EXPECT_EQ(model.checks.at(1).question, Question::kRefinement);
  EXPECT_EQ(name(model.checks.at(1).relations.at(0)), "weak-trace");
}

TEST(Parse, TakesDeclarationsInAnyOrderAndLetsOptionsReplaceThem) {
  const std::string text =
      "var to: Address = Boss; const Boss = W(Last); actor W(i: Id) = eps; type Id = 1..Last; const Last = 2 * N;"
      "const N = 1; const Start = off; var s: S = Start; type S = {off, on}; mailbox Log;";
  EXPECT_EQ(parse_model("f", text).model.variables.at(0).type.size(), 3);
  const ParsedModel parsed = parse_model(
      "f", text,
      {.definitions = {{"N", "9"}, {"N", "3"}, {"Start", "on"}, {"Other", "x"}}, .semantics = Semantics::kLockstep});
  const Variable& to = parsed.model.variables.at(0);
  EXPECT_EQ(show_value(parsed.model, to.type, to.initial), "W(6)");
  EXPECT_EQ(parsed.model.variables.at(1).initial, 1);
  EXPECT_EQ(parsed.model.semantics, Semantics::kLockstep);
  EXPECT_EQ(parsed.constants, (std::vector<std::string>{"Boss", "Last", "N", "Start"}));
}

TEST(Parse, LetsBindersShadowOtherNames) {
  const Model model =
      parse_model("f", "act n(0..9); const i = 7; proc P(i: 0..1) = n(i) . sum(i: 2..3, n(i)) . n(i);").model;
  std::vector<Value> arguments;
  for (const Term& term : model.terms) {
    if (term.form == Form::kAction) arguments.push_back(evaluate(model, term.arguments[0], {std::vector<Value>{1, 3}}));
  }
  EXPECT_EQ(arguments, (std::vector<Value>{1, 3, 1}));
}

TEST(Parse, ClosesTheOrder) {
  const Model model = parse_model("f", "act a, b, c, d; order b < c < d; order a < b, a < c;").model;
  EXPECT_EQ(model.order.size(), 6);
  EXPECT_EQ(model.order.at(2), std::pair(ActionId{0}, ActionId{3}));
}

TEST(Evaluate, RoundsDownAndSkipsWhatItDoesNotNeed) {
  EXPECT_EQ(value("1 + 2 * 3 - 4 - x"), 1);
  EXPECT_EQ(value("-7 / 2"), -4);
  EXPECT_EQ(value("-7 % 3"), 2);
  EXPECT_EQ(value("7 % -3"), -2);
  EXPECT_EQ(value("(-9223372036854775807 - 1) % -1"), 0);
  EXPECT_EQ(value("if(x != 2 && 1 / 0 > 0 || !(x >= 3), 5, 1 / 0)"), 5);
  EXPECT_EQ(value("if(Box(x, true) == Box(2, x <= 2), 1, 0)"), 1);
}

TEST(Evaluate, RefusesWhatHasNoValue) {
  for (const char* expression : {"1 / (x - 2)", "9223372036854775807 + x", "(-9223372036854775807 - 1) / -1",
                                 "-(-9223372036854775807 - 1)", "if(Box(x + 1, true) == A, 1, 0)"}) {
    EXPECT_THROW(value(expression), InputError) << expression;
  }
}

TEST(Evaluate, NumbersAddressesFamilyByFamily) {
  const Model model = parse_model("f", "mailbox A, None(1..0), B(1..2, Bool), C;").model;
  std::string all;
  for (Value address = 0; address < 6; ++address) all += show_address(model, address) + ";";
  EXPECT_EQ(all, "A;B(1, false);B(1, true);B(2, false);B(2, true);C;");
}

TEST(Limits, LongChainsJustWork) {
  EXPECT_EQ(shape("a" + repeat(" . a", 49'999)).size(), 100'001);
  EXPECT_EQ(shape("a" + repeat(" + [x == 0] . a", 99'999)).size(), 599'997);
  std::string text = "act a; const N50000 = 0; var last: 0..N0 = 0; proc P50000 = a . P0; check \"\": P0 ~ a;";
  for (int i = 0; i < 50'000; ++i) {
    const std::string next = std::to_string(i + 1);
    text.append("proc P").append(std::to_string(i)).append(" = P").append(next).append(" + a;");
    text.append("const N").append(std::to_string(i)).append(" = N").append(next).append(" + 1;");
  }
  EXPECT_EQ(parse_model("f", text).model.variables.at(0).type.high, 50'000);
}

TEST(Limits, NestingEndsAtTheStatedDepth) {
  const auto nested = [](std::string_view open, const std::string& middle, std::size_t depth) {
    return repeat(open, depth) + middle + repeat(")", depth);
  };
  const std::size_t most = kMaxNesting - 1;
  EXPECT_EQ(shape(nested("hide({a}, ", "a", most)), nested("(", "@", most));
  EXPECT_EQ(value(nested("(", "1", most - 1)), 1);
  EXPECT_THROW(value(nested("Box(", "1", 100'000)), InputError);
  EXPECT_EQ(value("0" + repeat("+1", most)), most);
  EXPECT_THROW(shape(nested("(", "a", kMaxNesting)), InputError);
  EXPECT_THROW(value(nested("(", "1", 1'000'000)), InputError);
  EXPECT_THROW(value(repeat("-", 1'000'000) + "1"), InputError);
  EXPECT_THROW(value("0" + repeat("+1", 100'000)), InputError);
}

}  // namespace
}  // namespace causeq::syntax
