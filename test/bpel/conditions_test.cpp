// Which conditions are constant, tied or matched, and which verdicts follow.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "operands.hpp"
#include "xml_text.hpp"

namespace causeq::test {
namespace {

using enum Property::Kind;
using enum Verdict;

std::string escaped(const std::string& text) { return "<![CDATA[" + text + "]]>"; }

std::string when(const std::string& condition, const std::string& then, const std::string& otherwise = "<empty/>") {
  return fmt::format("<if><condition>{}</condition>{}<else>{}</else></if>", escaped(condition), then, otherwise);
}

std::string as_long_as(const std::string& condition, const std::string& body) {
  return fmt::format("<while><condition>{}</condition>{}</while>", escaped(condition), body);
}

std::string counted(const std::string& last, const std::string& body, const char* parallel = "no") {
  return fmt::format(
      "<forEach counterName='i' parallel='{}'><startCounterValue>1</startCounterValue><finalCounterValue>{}"
      "</finalCounterValue><scope>{}</scope></forEach>",
      parallel, last, body);
}

std::string set(const std::string& variable, const std::string& value, const std::string& links = "") {
  return fmt::format("<assign>{}<copy><from>{}</from><to variable='{}'/></copy></assign>", links, value, variable);
}

std::string take(const std::string& operation, const std::string& variable) {
  return fmt::format("<receive partnerLink='p' operation='{}' variable='{}'/>", operation, variable);
}

/// A process that receives `x`, and then does `steps` in order.
std::string after_x(const std::string& steps) { return process("<sequence>" + take("x", "x") + steps + "</sequence>"); }

Verdict has(const std::string& steps, Property::Kind kind, const std::vector<std::string>& events = {"invoke_p_a"},
            const std::string& term = "Process") {
  BpelOperand operand(after_x(steps), term);
  return operand.decide(Question::kProperty, operand, property(kind, events)).verdict;
}

Verdict compared(const std::string& left, const std::string& right,
                 const Both<std::string>& terms = {"Process", "Process"},
                 const char* relation_name = "rooted-branching-hp") {
  BpelOperand other(after_x(right), terms.right);
  return BpelOperand(after_x(left), terms.left).decide(Question::kEquivalence, other, relation(relation_name)).verdict;
}

/// Whether `a` is known to be impossible, if it takes `first` to be true and then `second` to be false.
bool implies(const std::string& first, const std::string& second, const std::string& between = "<empty/>") {
  return has(when(first, "<sequence>" + between + when(second, "<empty/>", call("a")) + "</sequence>"), kNever) ==
         kHolds;
}

TEST(BpelConditions, WhatIsConstantIsEvaluated) {
  for (const char* text : {"1 = 1", "2 * 3 > 5", "'a' != 'a '", "not(1 div 0 < 7)", "'0'", "$x or 1 < 2",
                           "$x or not($x)", "string-length(concat('a', 'b')) = 2", "'1' = 1.0", "f($x) or true()"}) {
    EXPECT_EQ(compared(when(text, call("a"), call("b")), call("a")), kEquivalent) << text;
    EXPECT_EQ(compared(when(fmt::format("not({})", text), call("a"), call("b")), call("b")), kEquivalent) << text;
  }
  for (const char* text : {"true", "$x = $x", "string-length() = 0", "now() > 1", "f() or not(f())", "1 = ", "1 eq 1",
                           "round(0.49999999999999994) = 0", "string(0.1 + 0.2) = '0.3'", "string-length('é') = 2",
                           "'&e;' = 'e'", "count(/) = 0", "", "()", "not()", "and", "1 or"}) {
    EXPECT_EQ(has(when(text, call("a")), kNever), kUndecided) << text;
  }
  EXPECT_EQ(compared(counted("1 + 1", call("a"), "yes"), "<flow>" + call("a") + call("a") + "</flow>"), kEquivalent);
}

TEST(BpelConditions, AnotherLanguageIsNotTakenForXPath1) {
  const auto in = [](const char* language, const char* text) {
    return has(fmt::format("<if><condition expressionLanguage='{}'>{}</condition>{}</if>", language, text, call("a")),
               kNever);
  };
  EXPECT_EQ(in("urn:oasis:names:tc:wsbpel:2.0:sublang:xpath1.0", "0.1 + 0.2 = 0.3"), kHolds);
  EXPECT_EQ(in("urn:oasis:names:tc:wsbpel:2.0:sublang:xpath2.0", "0.1 + 0.2 = 0.3"), kUndecided);
  EXPECT_EQ(in("urn:oasis:names:tc:wsbpel:2.0:sublang:xpath2.0", "1 = 2"), kHolds);
  EXPECT_EQ(in("urn:script", "1 = 2"), kUndecided);
}

TEST(BpelConditions, ACopyOrANegationIsTied) {
  EXPECT_TRUE(implies("$x.n > 5", " ( 5<$x.n ) "));
  EXPECT_TRUE(implies("$x.s = 'a'", "boolean(\"a\" = $x.s) != false()"));
  EXPECT_TRUE(implies("$x.a and not($x.b)", "not($x.b and $x.c)"));
  EXPECT_TRUE(implies("$x.n/or[a or b] * 2", "not(not($x.n/or[a or b]*2))"));
  EXPECT_TRUE(implies("b:getVariableProperty('x', 'p')", "b:getVariableProperty('x', 'p')"));
  // Both are false of an empty set of nodes, and both can be true of two nodes.
  EXPECT_FALSE(implies("not($x.n > 5)", "$x.n <= 5"));
  EXPECT_FALSE(implies("$x.n = 5", "not($x.n != 5)"));
  EXPECT_FALSE(implies("$x.s = 'a b'", "$x.s = 'a  b'"));
  EXPECT_FALSE(implies("e:random() > 0", "e:random() > 0"));
}

TEST(BpelConditions, AWriteEndsATie) {
  EXPECT_TRUE(implies("$x.a", "$x.a", set("y", "$x.a") + take("y", "y")));
  EXPECT_TRUE(implies("$x", "$x", "<scope><variables><variable name='x'/></variables>" + set("x", "1") + "</scope>"));
  for (const std::string& write :
       {set("x", "1"), take("y", "x"), std::string("<invoke partnerLink='p' operation='o' outputVariable='x'/>"),
        std::string("<assign><copy><from>1</from><to>$x.a/b</to></copy></assign>"),
        std::string("<assign><copy><from>1</from><to expressionLanguage='urn:e'>x</to></copy></assign>"),
        std::string("<receive partnerLink='p' operation='o'><fromParts><fromPart part='p' "
                    "toVariable='x'/></fromParts></receive>"),
        std::string("<pick><onMessage partnerLink='p' operation='o' variable='x'><empty/></onMessage></pick>")}) {
    EXPECT_FALSE(implies("$x.a", "$x.a", write)) << write;
    EXPECT_FALSE(implies("b:getVariableProperty('x', 'p')", "b:getVariableProperty('x', 'p')", write)) << write;
  }
  const std::string inner =
      "<scope><variables><variable name='x'/></variables>" + when("$x", "<empty/>", call("a")) + "</scope>";
  EXPECT_EQ(has(when("$x", inner), kNever), kUndecided);
}

TEST(BpelConditions, TiesReachAcrossSequencesFlowsAndLoops) {
  const std::string yes = when("$x", call("a"));
  const std::string no = when("not($x)", call("a"));
  EXPECT_EQ(has(yes + call("b") + no, kReaches), kHolds);
  EXPECT_EQ(has(when("$x", "<exit/>") + yes, kNever), kHolds);
  EXPECT_EQ(has("<flow>" + yes + no + "</flow>", kExclusive), kHolds);
  EXPECT_EQ(has("<flow>" + yes + no + set("x", "1") + "</flow>", kExclusive), kUndecided);
  const std::string later = "<flow>" + to("l") + yes + no + "</flow>";
  EXPECT_EQ(has(flow(set("x", "1", from("l")) + later), kExclusive), kHolds);
  EXPECT_EQ(has(as_long_as("$x", call("b")) + yes, kNever), kHolds);
  EXPECT_EQ(has(as_long_as("$x", "<sequence>" + no + take("x", "x") + "</sequence>"), kNever), kHolds);
  EXPECT_EQ(has(when("$x", counted("2", "<sequence>" + no + take("x", "x") + "</sequence>")), kNever), kUndecided);
  const std::string round = "<sequence>" + take("x", "x") + when("$x", no) + "</sequence>";
  EXPECT_EQ(has(counted("2", round), kNever), kHolds);
  EXPECT_EQ(has(counted("2", round, "yes"), kNever), kUndecided);
  EXPECT_EQ(has(counted("2", "<variables><variable name='x'/></variables>" + round, "yes"), kNever), kHolds);
}

TEST(BpelConditions, EachInstanceHasItsOwnData) {
  const std::string steps = when("$x", call("a")) + when("$x", "<empty/>", call("b"));
  EXPECT_EQ(BpelOperand(after_x(steps)).holds("<<receive_p_x>><<invoke_p_a>><<invoke_p_b>>true"), false);
  EXPECT_EQ(BpelOperand(after_x(steps), "Process || Process")
                .holds("<<receive_p_x>><<receive_p_x>><<invoke_p_a>><<invoke_p_b>>true"),
            std::nullopt);
}

TEST(BpelConditions, ManyConditionsAreNoBurden) {
  std::string chain = "<if><condition>$x = 0</condition>" + call("a");
  std::string far_apart;
  for (int i = 1; i < 300; ++i) chain += fmt::format("<elseif><condition>$x = {}</condition>{}</elseif>", i, call("a"));
  for (int i = 0; i < 40; ++i) far_apart += when(fmt::format("$x = {}", i % 20), call("b"));
  EXPECT_EQ(has(chain + "</if>", kDeadlockFree), kHolds);
  BpelOperand operand(after_x(far_apart));
  EXPECT_EQ(operand.holds("<<receive_p_x>>true"), true);
}

TEST(BpelConditions, AWideFlowIsReducedForAProperty) {
  std::string steps = when("$x", call("b")) + "<flow>";
  for (int i = 0; i < 30; ++i) steps += call(fmt::format("o{}", i));
  steps += "</flow>" + call("a");
  EXPECT_EQ(has(steps, kReaches), kHolds);
  EXPECT_EQ(has(steps, kNever), kFails);
}

TEST(BpelConditions, ALoopThatCountsOnDataEnds) {
  const std::string silent = counted("$x", counted("$i", set("y", "$i")));
  EXPECT_EQ(has(silent, kDivergenceFree), kHolds);
  EXPECT_EQ(has(silent + call("a"), kReaches), kHolds);
  EXPECT_EQ(has(silent + call("a"), kNever), kFails);
  EXPECT_EQ(compared(silent + call("a"), call("a")), kEquivalent);
  EXPECT_NE(compared(silent + call("a"), call("a"), {"Process", "Process"}, "divbranching-hp"), kDifferent);
  EXPECT_EQ(has(counted("$x", call("a")), kNever), kUndecided);
  EXPECT_EQ(has(as_long_as("true()", silent), kDivergenceFree), kFails);
  EXPECT_EQ(has(as_long_as("$y", silent), kDivergenceFree), kUndecided);
  EXPECT_EQ(has(as_long_as("$x", set("x", "$x - 1")) + call("a"), kReaches), kUndecided);
}

TEST(BpelConditions, AFailureMustNotRestOnAnOutcome) {
  const std::string choice = when("$x", call("b"), call("c"));
  EXPECT_EQ(has(choice + call("a"), kNever), kFails);
  EXPECT_EQ(has(choice + "<flow>" + call("a") + call("a") + "</flow>", kExclusive), kFails);
  EXPECT_EQ(has(choice + call("a"), kDeadlockFree, {}, "block({invoke_p_a}, Process)"), kFails);
  EXPECT_EQ(has(choice, kDeadlockFree, {}, "block({invoke_p_b}, Process)"), kUndecided);
  EXPECT_EQ(compared(choice + call("a"), choice + call("d")), kDifferent);
  // Each outcome alone has a run that the other side lacks, but the data goes with the message.
  const auto on = [](const char* operation, const std::string& body) {
    return fmt::format("<onMessage partnerLink='p' operation='{}'>{}</onMessage>", operation, body);
  };
  EXPECT_EQ(compared("<pick>" + on("m", set("x", "1")) + on("n", set("x", "0")) + "</pick>" + choice,
                     "<pick>" + on("m", call("b")) + on("n", call("c")) + "</pick>"),
            kUndecided);
}

TEST(BpelConditions, ConditionsMatchOnlyIfTheyReadTheSameData) {
  const std::string choice = when("$y > 1", call("a"), call("b"));
  EXPECT_EQ(compared(set("y", "$x + 1") + choice,
                     set("z", "7") + set("y", " $x+ 1") + when("not(1 < $y)", call("b"), call("a"))),
            kEquivalent);
  EXPECT_EQ(compared(set("y", "$x + 1") + choice, set("y", "$x + 2") + choice), kUndecided);
  EXPECT_EQ(compared(set("z", "1") + set("y", "$z") + choice, set("z", "2") + set("y", "$z") + choice), kUndecided);
  EXPECT_EQ(compared(take("m", "y") + take("m", "z") + choice, take("m", "z") + take("m", "y") + choice), kUndecided);
  const auto starting_at = [&](int value) {
    return fmt::format("<scope><variables><variable name='y'><from>{}</from></variable></variables>{}</scope>", value,
                       choice);
  };
  EXPECT_EQ(compared(starting_at(1), starting_at(1)), kEquivalent);
  EXPECT_EQ(compared(starting_at(1), starting_at(2)), kUndecided);
  const auto in = [](const char* space) {
    return fmt::format("<scope xmlns:n='{}'>{}</scope>", space, when("$x/n:a", call("a")));
  };
  EXPECT_EQ(compared(in("urn:one"), in("urn:two")), kUndecided);
  const std::string rounds = counted("2", when("$i = 1", call("a"), call("b")), "yes");
  EXPECT_EQ(compared(rounds, rounds), kEquivalent);
  EXPECT_EQ(compared(choice, choice, {"show({invoke_p_a}, Process)", "hide({invoke_p_b, receive_p_x}, Process)"}),
            kEquivalent);
  EXPECT_EQ(compared(choice, choice, {"Process || Process", "Process || Process"}), kUndecided);
}

std::string scoped(const std::string& variable, const std::string& steps) {
  return fmt::format("<scope><variables><variable name='{}'/></variables><sequence>{}</sequence></scope>", variable,
                     steps);
}

TEST(BpelConditions, WhatIsNotUnderstoodIsMatchedOnlyAmongTheSameVariables) {
  for (const std::string& use :
       {when("$x gt 5", call("a"), call("b")), set("y", "$x idiv 2") + when("$y", call("a"), call("b")),
        counted("$x idiv 2", call("a"))}) {
    const std::string inside = scoped("x", set("x", "1") + use);
    EXPECT_EQ(compared(inside, inside), kEquivalent) << use;
    EXPECT_EQ(compared(inside, scoped("x", set("x", "1")) + use), kUndecided) << use;
  }
  const std::string documented =
      "<if><condition><documentation>why</documentation>$x</condition>" + call("a") + "</if>";
  EXPECT_EQ(compared(documented, when("$x", call("a"))), kEquivalent);
}

TEST(BpelConditions, CopiesThatOnlyLookAlikeAreNotMatched) {
  const auto after = [](const std::string& source) {
    return "<assign><copy>" + source + "<to variable='y'/></copy></assign>" + when("$y", call("a"), call("b"));
  };
  const auto in = [](const char* space) {
    return fmt::format(
        "<b:from xmlns:b='http://docs.oasis-open.org/wsbpel/2.0/process/executable' xmlns='{}'>"
        "<b:literal><o/></b:literal></b:from>",
        space);
  };
  const std::vector<Both<std::string>> sources{
      {"<from variable='x'><query xmlns:n='urn:1'>n:a</query></from>",
       "<from variable='x'><query xmlns:n='urn:2'>n:a</query></from>"},
      {"<from><literal> </literal></from>", "<from><literal></literal></from>"},
      {"<from>'a''b'</from>", "<from>\"a\"\"b\"</from>"},
      {"<from><literal> <![CDATA[a]]></literal></from>", "<from><literal><![CDATA[a]]></literal></from>"},
      {in("urn:1"), in("urn:2")}};
  for (const auto& [one, other] : sources) {
    EXPECT_EQ(compared(after(one), after(one)), kEquivalent) << one;
    EXPECT_EQ(compared(after(one), after(other)), kUndecided) << one;
  }
  EXPECT_EQ(compared(after("<from><literal>\n <o> <a/> </o>\n</literal></from>"),
                     after("<from><literal><o><a/></o></literal></from>")),
            kEquivalent);
  const std::string old_syntax = after("<from expression='$v'/>");
  EXPECT_EQ(compared(take("m", "v") + take("n", "w") + old_syntax, take("m", "w") + take("n", "v") + old_syntax),
            kUndecided);
}

TEST(BpelConditions, EachRoundSetsItsCounterAgain) {
  const std::string body = "<sequence>" + set("i", "$i + 1") + when("$i = 2", call("a"), call("b")) + "</sequence>";
  const auto twice = [](const std::string& steps) {
    return "<forEach counterName='k' parallel='no'><startCounterValue>1</startCounterValue>"
           "<finalCounterValue>2</finalCounterValue><scope>" +
           steps + "</scope></forEach>";
  };
  EXPECT_EQ(compared(twice(counted("1", body)), twice(counted("1", body))), kEquivalent);
  EXPECT_EQ(compared(twice(counted("1", body)), counted("1", twice(body))), kUndecided);
}

TEST(BpelConditions, BranchesWithLocalsOfOneNameMayChangePlaces) {
  const auto asks = [](const char* name) { return scoped("r", take(name, "r") + when("$r", call(name))); };
  for (const auto& [one, other] : std::vector<Both<std::string>>{
           {asks("a"), asks("b")}, {counted("$x.m", call("a")), counted("$x.n", call("b"))}}) {
    EXPECT_EQ(compared(fmt::format("<flow>{}{}</flow>", one, other), fmt::format("<flow>{}{}</flow>", other, one)),
              kEquivalent)
        << one;
  }
}

TEST(BpelConditions, ANameThatIsLeftOpenMayBeAnyVariable) {
  EXPECT_FALSE(implies("$x.a", "$x.a", take("m", "##opaque")));
  EXPECT_FALSE(implies("$x.a", "$x.a", set("##opaque", "1")));
  EXPECT_FALSE(
      implies("$x.a", "$x.a", "<receive partnerLink='p' operation='m' xmlns:e='urn:e' e:headerVariable='x'/>"));
  EXPECT_THROW(implies("$x.a", "$x.a", take("m", "&v;")), InputError);
}

TEST(BpelConditions, AConditionThatMakesNoDifferenceIsNoObstacle) {
  const std::string both = "<flow>" + call("a") + call("b") + "</flow>";
  EXPECT_EQ(compared(when("$x", both, both), both), kEquivalent);
  EXPECT_EQ(compared(when("$x", call("c")) + both, both, {"hide({invoke_p_c}, Process)", "Process"}), kEquivalent);
  EXPECT_EQ(compared(when("$x", call("a"), call("b")), both,
                     {"Process", "receive_p_x . (tau . invoke_p_a + tau . invoke_p_b)"}),
            kUndecided);
  EXPECT_EQ(compared(as_long_as("$x", set("x", "$x - 1")) + both, both), kUndecided);
}

TEST(BpelConditions, ATieAddsNoFirstEvent) {
  const std::string first = "<sequence>" + call("a") + when("$x", call("b"), call("b")) + "</sequence>";
  const std::string xml = process("<sequence>" + first + when("$x", call("c"), call("c")) + "</sequence>");
  BpelOperand plain(xml, "invoke_p_a . invoke_p_b . invoke_p_c");
  EXPECT_EQ(BpelOperand(xml).decide(Question::kEquivalence, plain, relation("rbhp")).verdict, kEquivalent);
}

TEST(BpelConditions, NorOneBeforeALinkThatIsStillOpen) {
  const auto waiting = [](const char* link) {
    return fmt::format("<if>{}<condition>$x</condition>{}</if>", to(link), call("b"));
  };
  const std::string first = call("a", "<sources><source linkName='l'/><source linkName='m'/></sources>");
  for (const char* tag : {"sequence", "flow"}) {
    BpelOperand operand(
        process(flow(fmt::format("{0}<{1}>{2}{3}</{1}>", first, tag, waiting("l"), waiting("m")), true)));
    EXPECT_EQ(operand.holds("<tau>true"), false) << tag;
  }
}

TEST(BpelConditions, CausalFormulasLookPastDecisions) {
  BpelOperand operand(
      after_x(when("$x", set("y", "1")) + "<flow>" + call("a") + when("$y", call("b"), call("b")) + "</flow>"));
  EXPECT_EQ(operand.holds("<<r: receive_p_x>><<invoke_p_a | invoke_p_b>>true"), true);
  EXPECT_EQ(operand.holds("<<r: receive_p_x>><<invoke_p_b, caused by r>>true"), true);
  EXPECT_EQ(operand.holds("<<r: receive_p_x>><<invoke_p_b, concurrent with r>>true"), false);
}

}  // namespace
}  // namespace causeq::test
