#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>

#include "causeq/graph/operations.hpp"
#include "causeq/logic/evaluation.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/plan/holds.hpp"
#include "support/graphs.hpp"
#include "support/random_systems.hpp"
#include "support/random_terms.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::logic {
namespace {

using testing::HasSubstr;

std::string reprinted(std::string_view text) {
  Formulas formulas;
  return print_formula(formulas, parse_formula(text, formulas));
}

/// "column: message"
std::string fault(std::string_view text) {
  try {
    return "no fault in " + reprinted(text);
  } catch (const InputError& error) {
    return fmt::format("{}: {}", error.diagnostics()[0].column, error.what());
  }
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

TEST(Text, ComesBackAsItWasWritten) {
  for (const char* text :
       {"true", "<a>[tau]false", "<<Map(1)!Task>>[[read(1, d2)]]<<>>true", "<a>true && ([c]<a>true || <b>true)",
        "<a | b>true", "now <a | b>true", "<a>true until <b> !(true until <tau> [a]false)", "!diverges <<a>>true",
        "<{e1: a; e2: b; e3: c, caused by e1 and e2}>true",
        "<e1: a><e2: b, concurrent with e1>undo e1 <c, caused by e2>true", R"(<"OUT !PAIR (1, \"2\\\") | x">true)",
        R"F(<"f(1,2)">true)F", "<größe>true", "let F1 = <a><a><a><a>true in <b>F1 && <c>!F1"}) {
    EXPECT_EQ(reprinted(text), text);
  }
}

TEST(Text, IsTidiedOnTheWay) {
  EXPECT_EQ(reprinted(" ! < a > ! ( true&&<read( 1,d2 )>true )\n"), "[a]<read(1, d2)>true");
  EXPECT_EQ(reprinted("<b|a>true"), "<a | b>true");
  EXPECT_EQ(reprinted("<x: a><y: b><c, caused by x>true"), "<e1: a><b><c, caused by e1>true");
  EXPECT_EQ(reprinted("<{a; b}><<tau>>true"), "<{e1: a; e2: b}><<>>true");
}

TEST(Text, FaultsHaveTheirColumn) {
  EXPECT_EQ(fault("<a>"), "4: expected a formula, such as `true` or `<a>true`, but the formula ends here");
  EXPECT_EQ(fault("<ä true"), "4: expected `>`, but found `true`");
  EXPECT_EQ(fault("<a>b"), "4: `b` is not defined; to say that this action can happen, write `<b>true`");
  EXPECT_EQ(fault("<x: a>true && <b, caused by x>true"), "29: no event is named `x` here; name one as in `<x: a>`");
  EXPECT_EQ(fault("<{x: a, caused by x}>true"), "19: no earlier event of this pomset is named `x`");
  EXPECT_EQ(fault("<{x: a; x: b}>true"), "9: `x` names two events");
  EXPECT_EQ(fault("let F = true, F = false in F"), "15: `F` is defined twice");
  EXPECT_EQ(fault("<\"a>true"), "2: this quote is never closed");
  EXPECT_THAT(fault("<<a | tau>>true"), HasSubstr("3: `tau` is silent here"));
  EXPECT_THAT(fault("<a(1>true"), HasSubstr("2: the arguments of this action lack a `)`"));
  EXPECT_THAT(fault("true true"), HasSubstr("6: expected `&&`"));
  EXPECT_THAT(fault(""), HasSubstr("1: expected a formula"));
}

TEST(Text, LimitsParenthesesButNotChains) {
  EXPECT_THAT(fault(repeated("(", 100'000)), HasSubstr("201: parentheses nest more than 200 deep"));
  EXPECT_THAT(fault("<" + repeated("a | ", kMaxEvents) + "a>true"), HasSubstr("over 1000 events at once"));
  const std::string chain = repeated("<a>[b]", 50'000) + "true";
  EXPECT_TRUE(reprinted(chain) == chain);

  Formulas formulas;
  const FormulaId side = parse_formula("<b>true", formulas);
  FormulaId nested = side;
  for (int i = 0; i < 50'000; ++i) {
    nested = formulas.modal({.events = {{.action = "a"}}}, formulas.conjunction({side, formulas.negation(nested)}));
  }
  EXPECT_EQ(parse_formula(print_formula(formulas, nested), formulas), nested);
}

/// The coarsest relations whose fragments hold `text`.
std::set<std::string> home_of(std::string_view text) {
  Formulas formulas;
  const FormulaId formula = parse_formula(text, formulas);
  std::set<std::string> names;
  for (const Relation each : all_relations()) {
    const auto is_coarser_home = [&](Relation other) {
      return other != each && implies(each, other) && within(formulas, formula, other);
    };
    if (within(formulas, formula, each) && std::ranges::none_of(all_relations(), is_coarser_home))
      names.insert(name(each));
  }
  return names;
}

TEST(Fragments, GrowWithTheRelation) {
  using Names = std::set<std::string>;
  EXPECT_EQ(home_of("<<a>>[[]]false"), Names{"weak-interleaving"});
  EXPECT_EQ(home_of("true until <a> true"), Names{"branching-interleaving"});
  EXPECT_EQ(home_of("!<tau><<a>>true"), Names{"rooted-branching-interleaving"});
  EXPECT_EQ(home_of("<a>diverges true"), Names{"rooted-divbranching-interleaving"});
  EXPECT_EQ(home_of("<a>true && <<b>><a>true"), Names{"interleaving"});
  EXPECT_EQ(home_of("<<a | b>>true"), Names{"weak-step"});
  EXPECT_EQ(home_of("<a | b>true"), Names{"step"});
  EXPECT_EQ(home_of("<<{x: a; b, caused by x}>>true"), Names{"weak-pomset"});
  EXPECT_EQ(home_of("true until <x: a> <<b, caused by x>>true"), Names{"branching-hp"});
  EXPECT_EQ(home_of("<x: tau><<b, caused by x>>true"), Names{"hp"});
  EXPECT_EQ(home_of("<<x: a>>undo x true"), Names{"weak-hhp"});
}

bool is_true(const std::string& term, std::string_view formula, const std::string& semantics = "") {
  test::Pair pair(semantics + "act a, b, c; proc Spin = tau . Spin + b; proc Grow = a . (Grow || b);", term, "eps");
  Budget budget({.max_states = 10'000});
  return holds(pair.side(Hand::kLeft), formula, {}, budget);
}

TEST(Meaning, OfEachModality) {
  const std::vector<std::array<std::string, 3>> cases{
      // formula, a term of which it is true, one of which it is false
      {"<a><Terminate>true", "a", "a . delta"},
      {"<a><b>true", "a . b", "a . tau . b"},
      {"<<a>>[[b]]false", "a . (tau . c + b)", "a . (c + b)"},
      {"<<c>>true until <a> true", "tau . (a + c)", "tau . a + c"},
      {"diverges <<b>>true", "Spin", "a . Spin"},
      {"<a | b>true", "a || b", "a . b + b . a"},
      {"<a | a | a>true", "a || a || a", "a . a || a"},
      {"<<a | b>>true", "a || tau . b", "a . tau . b"},
      {"<{x: a; y: b, caused by x; c, caused by y}>true", "a . b . c", "a . (b || c)"},
      {"<{x: a; y: b; c, caused by x}>true", "a . c || b", "(a || b) . c"},
      {"<<x: a>><<b, caused by x>>true", "a . tau . b", "a || b"},
      {"<x: a><x: b><c, concurrent with x>true", "a . c || b", "a || b . c"},
      {"<x: a><b>undo x <c>true", "(a + c) || b", "(a || b) + c"},
      {"<x: a><b>undo x true", "a || b", "a . b"},
      {"<x: a><tau>undo x <a><tau>true", "a . tau", "a || tau"},
  };
  for (const auto& [formula, yes, no] : cases) {
    EXPECT_TRUE(is_true(yes, formula)) << formula;
    EXPECT_FALSE(is_true(no, formula)) << formula;
  }
}

TEST(Meaning, OfMovesThatAreSteps) {
  const std::string lockstep = "semantics lockstep;";
  EXPECT_TRUE(is_true("a ||| b", "<b | a>true && [a]false && [[a]]false", lockstep));
  EXPECT_TRUE(is_true("a ||| tau", "<a | tau>true && [a]false && now <a>true && <<a>>true", lockstep));
  EXPECT_TRUE(is_true("(tau ||| tau) . a", "<<a>>true", lockstep));
}

TEST(Meaning, OnAnEndlessSystemIsFoundIfAFinitePartSettlesIt) {
  EXPECT_TRUE(is_true("Grow", "<a><a><b | b>true"));
  EXPECT_FALSE(is_true("Grow", "<<a>><<b>><<b>>true"));
  EXPECT_TRUE(is_true("hide({a}, Grow)", "<<b>><<b>>true"));
  EXPECT_TRUE(is_true("a || Spin", "<<x: a>>undo x <<b>>true"));
  EXPECT_THROW(is_true("hide({a}, Grow)", "<<c>>true"), LimitReached);
}

/// `@` stands for a single action.
std::string random_formula(const std::vector<std::string>& operators, std::uint32_t seed) {
  test::TermGenerator generator({{"true", "true", "<<@>>true", "<@>true"}, operators}, seed);
  std::string text = generator.term(4).text();
  for (char& c : text) c = c == '@' ? "abc"[generator.below(3)] : c;
  return text;
}

/// The states in which a formula without names is true, by fixed points over the whole graph.
class NaiveEvaluator {
 public:
  using States = std::vector<bool>;

  NaiveEvaluator(const Formulas& formulas, const Graph& graph, const Labels& labels)
      : formulas_(formulas), graph_(graph), labels_(labels), all_(graph.state_count(), true) {}

  [[nodiscard]] States where(FormulaId formula) const {
    States result = all_;
    if (formulas_.kind(formula) == Kind::kModal) return where_modal(formula);
    for (const FormulaId operand : formulas_.operands(formula)) result = both(result, where(operand));
    if (formulas_.kind(formula) == Kind::kNot) result.flip();
    return result;
  }

 private:
  static States both(States one, const States& two) {
    for (std::size_t i = 0; i < one.size(); ++i) one[i] = one[i] && two[i];
    return one;
  }

  /// `result` with the states that have a `label` edge into `targets`.
  [[nodiscard]] States before(LabelId label, const States& targets, States result = {}) const {
    result.resize(all_.size());
    for (const auto& [source, action, target] : test::triples_of(graph_)) {
      if (action == index(label) && targets[target]) result[source] = true;
    }
    return result;
  }

  [[nodiscard]] States silently(const States& guard, States goal) const {
    for (std::size_t i = 0; i <= all_.size(); ++i) goal = both(guard, before(kTau, both(guard, goal), goal));
    return goal;
  }

  [[nodiscard]] States where_modal(FormulaId formula) const {
    const Modality& modality = formulas_.modality(formula);
    States body = where(formulas_.body(formula));
    if (modality.shape == Shape::kDiverges) {
      for (std::size_t i = 0; i <= all_.size(); ++i) body = both(body, before(kTau, body));
      return body;
    }
    const LabelId label = labels_.find(modality.events[0].action);
    if (modality.reach == Reach::kNext) return before(label, body);
    if (modality.reach == Reach::kWeak) body = silently(all_, body);
    return silently(where(formulas_.guard(formula)), before(label, body, label == kTau ? body : States{}));
  }

  const Formulas& formulas_;
  const Graph& graph_;
  const Labels& labels_;
  States all_;
};

const std::vector<std::string> kPlainOperators{
    "!$",    "($ && $)",        "($ || $)", "<@>$",       "[tau]$",           "<<@>>$",
    "[[]]$", "($ until <@> $)", "[[@]]$",   "diverges $", "($ until <tau> $)"};

Truth value_in(const std::unique_ptr<World>& world, const Formulas& formulas, FormulaId formula) {
  Budget budget;
  return Evaluation(formulas, formula, *world, budget).value(formula);
}

TEST(Evaluation, AgreesWithNaiveFixedPoints) {
  Labels labels;
  for (const char* action : {"a", "b", "c"}) labels.action(action);
  for (std::uint32_t seed = 0; seed < test::seed_count(3000); ++seed) {
    Budget budget;
    System system({reachable_part(test::graph_of(8, test::random_triples(8, seed)), kInitial, budget), labels});
    const StateSpace space(system, {}, budget);
    Formulas formulas;
    const std::string text = random_formula(kPlainOperators, seed);
    const FormulaId formula = parse_formula(text, formulas);
    ASSERT_EQ(parse_formula(print_formula(formulas, formula), formulas), formula) << text;
    const bool expected = NaiveEvaluator(formulas, space.graph(), labels).where(formula)[0];
    ASSERT_EQ(value_in(World::of(space), formulas, formula), expected ? Truth::kTrue : Truth::kFalse) << seed << text;
  }
}

// The values that one search leaves behind serve the next, in larger graphs with many silent cycles.
TEST(Evaluation, AgreesWithNaiveFixedPointsInEveryState) {
  Labels labels;
  for (const char* action : {"a", "b", "c"}) labels.action(action);
  for (std::uint32_t seed = 0; seed < test::seed_count(300); ++seed) {
    Budget budget;
    test::Triples triples = test::random_triples(70, seed);
    for (std::uint32_t i = 0; i < 70; ++i) triples.push_back({i, i % 5 == 0 ? 0U : 4U, (i + 69) % 70});
    System system({test::graph_of(70, triples), labels});
    const StateSpace space(system, {}, budget);
    Formulas formulas;
    const FormulaId formula = parse_formula(random_formula(kPlainOperators, seed), formulas);
    const std::unique_ptr<World> world = World::of(space);
    Evaluation evaluation(formulas, formula, *world, budget);
    for (const FormulaId part : formulas.parts(formula)) {
      const std::vector<bool> expected = NaiveEvaluator(formulas, space.graph(), labels).where(part);
      for (std::size_t i = 0; i < expected.size(); ++i) {
        ASSERT_EQ(evaluation.value(part, id_at<Situation>(i)), expected[i] ? Truth::kTrue : Truth::kFalse) << seed;
      }
    }
  }
}

// The one follows names through the slots of a graph; the other asks the event structure what causes what.
TEST(Evaluation, OnStatesAgreesWithThatOnConfigurations) {
  const std::vector<std::string> operators{"!$",
                                           "($ && $)",
                                           "<<x: @>>$",
                                           "[y: @, concurrent with x]$",
                                           "<<y: @, caused by x>>$",
                                           "[[x: @, concurrent with y]]$",
                                           "<<@ | @>>$",
                                           "[@ | tau]$",
                                           "($ until <@, caused by y> $)",
                                           "<<{p: @; @; @, caused by p}>>$"};
  std::map<Truth, std::uint32_t> counts;
  for (std::uint32_t seed = 0; seed < test::seed_count(200); ++seed) {
    const std::string term = test::TermGenerator(test::grammar::basic(), seed).term(9).text();
    test::Pair pair(test::random_term_declarations(), "a || b || " + term, "eps");
    Budget budget;
    StateSpace& space = pair.side(Hand::kLeft).space({.causes = true}, budget);
    space.finish(budget);
    const Both<std::unique_ptr<World>> worlds{World::of(space), World::unfolding_of(space.system(), SIZE_MAX, budget)};
    for (std::uint32_t i = 0; i < 10; ++i) {
      Formulas formulas;
      const std::string text = "<<x: a>><<y: b>>" + random_formula(operators, 10 * seed + i);
      const FormulaId formula = parse_formula(text, formulas);
      const Truth truth = value_in(worlds.left, formulas, formula);
      ASSERT_EQ(truth, value_in(worlds.right, formulas, formula)) << term << ' ' << text;
      ++counts[truth];
    }
  }
  EXPECT_TRUE(counts[Truth::kTrue] > 0 && counts[Truth::kFalse] > 0 && counts[Truth::kUnknown] == 0);
}

// The one skips confluent events and those outside the cone of influence; the other has every state.
TEST(Evaluation, OnDemandAgreesWithThatOnTheWholeSpace) {
  const std::vector<std::string> operators{"!$",
                                           "($ && $)",
                                           "[[]]$",
                                           "<<@>>$",
                                           "[[@]]$",
                                           "<<@ | @>>$",
                                           "($ until <@> $)",
                                           "($ until <tau> $)",
                                           "diverges $",
                                           "<<x: @>>[[@, caused by x]]$",
                                           "[[x: @]]<<@, concurrent with x>>$"};
  std::map<Truth, std::uint32_t> counts;
  for (std::uint32_t seed = 0; seed < test::seed_count(700); ++seed) {
    const std::string model = test::random_wide_model(test::kFlavours[seed % test::kFlavours.size()], seed).text;
    const std::string term = "rename({d -> p, e -> q}, hide({c, z, go, mid, done}, Left))";
    test::Pair pair(model + "act p(T), q(T);", term, term);
    Budget budget;
    Side& side = pair.side(Hand::kLeft);
    StateSpace& whole = pair.side(Hand::kRight).space({.causes = true}, budget);
    const auto tables = side.dependencies(budget);
    if (!tables || !whole.grow({500}, budget)) continue;
    test::TermGenerator generator({{"true", "<<@>>true", "[[@]]false"}, operators}, seed);
    for (std::uint32_t i = 0; i < 10; ++i) {
      std::string text;
      for (const char c : generator.term(3).text()) {
        text += c == '@' ? fmt::format("{}({})", "abpq"[generator.below(4)], generator.below(2)) : std::string(1, c);
      }
      Formulas formulas;
      const FormulaId formula = parse_formula(text, formulas);
      const auto world =
          World::on_demand(side.system(), tables, {.causes = true, .reduce = true}, 2000, UINT32_MAX, {}, budget);
      const Truth truth = value_in(world, formulas, formula);
      ASSERT_EQ(truth, value_in(World::of(whole), formulas, formula)) << model << text;
      ++counts[truth];
    }
  }
  EXPECT_TRUE(counts[Truth::kTrue] > 0 && counts[Truth::kFalse] > 0);
}

TEST(Evaluation, OnPartOfASpaceNeverContradictsTheWhole) {
  const std::string model =
      "act a, b, c; proc P(i: 0..9) = tau . P((i + 1) % 10) + [i == 3] . a . P(0) + [i == 8] . b;";
  std::map<Truth, std::uint32_t> counts;
  test::Pair pair(model, "P(0) || P(5) . c || tau . P(2)", "P(0) || P(5) . c || tau . P(2)");
  Budget budget;
  StateSpace& part = pair.side(Hand::kLeft).space({}, budget);
  StateSpace& whole = pair.side(Hand::kRight).space({}, budget);
  ASSERT_FALSE(part.grow({40}, budget));
  whole.finish(budget);
  for (std::uint32_t seed = 0; seed < test::seed_count(200); ++seed) {
    Formulas formulas;
    const FormulaId formula = parse_formula(random_formula(kPlainOperators, seed), formulas);
    const Truth partial = value_in(World::of(part), formulas, formula);
    ++counts[partial];
    if (partial != Truth::kUnknown) {
      ASSERT_EQ(partial, value_in(World::of(whole), formulas, formula)) << seed;
    }
  }
  EXPECT_EQ(counts.size(), 3U);
}

}  // namespace
}  // namespace causeq::logic
