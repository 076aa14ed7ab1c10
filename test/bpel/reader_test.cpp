// What single constructs mean if conditions are free, what is refused, and where positions point.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>

#include "causeq/formats/bpel.hpp"
#include "support/verdicts.hpp"
#include "xml_text.hpp"

namespace causeq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

BpelModel translated(const std::string& xml) {
  Budget unlimited;
  return translate_bpel(xml, "p.bpel", {.free_conditions = true}, unlimited);
}

/// In `term`, `a` to `d` stand for the events of `call`, and `Spin` is a silent loop.
Verdict against(const std::string& xml, const std::string& term, const char* relation_name = "divbranching-hp") {
  const BpelModel model = translated(xml);
  std::string text = model.source.translation.value_or(syntax::Translation{}).text + "proc Spin = tau . Spin;";
  for (const char letter : {'a', 'b', 'c', 'd'}) {
    const std::string event = fmt::format("invoke_p_{}", letter);
    if (text.find("act " + event) != std::string::npos) text += fmt::format("proc {} = {};", letter, event);
  }
  return Pair(text, model.process, term).verdict(relation(relation_name));
}

/// Each as `LINE: MESSAGE`.
std::vector<std::string> refusals(const std::string& xml) {
  std::vector<std::string> found;
  try {
    (void)translated(xml);
  } catch (const InputError& error) {
    for (const Diagnostic& each : error.diagnostics()) found.push_back(fmt::format("{}: {}", each.line, each.message));
  }
  return found;
}

TEST(Bpel, EachActivityMeansWhatTheManualSays) {
  const auto counted = [](const char* parallel, const char* last) {
    return fmt::format(
        "<forEach parallel='{}'><startCounterValue>'1'</startCounterValue><finalCounterValue>{}</finalCounterValue>"
        "<completionCondition/><scope>{}</scope></forEach>",
        parallel, last, call("a"));
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"<invoke partnerLink='p' operation='o' outputVariable='v'/>", "invoke_p_o . response_p_o"},
      {"<invoke partnerLink='p' operation='o'><fromParts/></invoke>", "invoke_p_o . response_p_o"},
      {"<reply partnerLink='p' operation='o' faultName='tns:Full'/>", "fault_p_o_Full"},
      {"<sequence><assign/><wait/><empty/><scope>" + call("a") + "</scope></sequence>", "a"},
      {"<if><condition>$x</condition>" + call("a") + "</if>", "tau . a + tau"},
      {"<if><condition>not(<!-- no -->true())</condition>" + call("a") + "<else>" + call("b") + "</else></if>", "b"},
      {"<pick><onMessage partnerLink='p' operation='o'><empty/></onMessage><onAlarm>" + call("a") + "</onAlarm></pick>",
       "receive_p_o + tau . a"},
      {"<while><condition>true()</condition><empty/></while>", "Spin"},
      {"<repeatUntil>" + call("a") + "<condition><![CDATA[true()]]></condition></repeatUntil>", "a"},
      {counted("no", "2"), "a . a"},
      {counted("yes", "2"), "a || a"},
      {counted("yes", "0"), "eps"},
      {"<sequence><if><condition>$x</condition><exit/></if>" + call("a") + "</sequence>", "tau + tau . a"},
      {"<flow>" + call("a") + "<exit/></flow>", "a + tau"},
  };
  for (const auto& [body, term] : cases) EXPECT_EQ(against(process(body), term), Verdict::kEquivalent) << body;
  EXPECT_EQ(against(process(counted("no", "$n")), "tau + tau . a . Process", "branching-hp"), Verdict::kEquivalent);
}

TEST(Bpel, ALinkOrdersItsEndsAndNothingElse) {
  const std::string xml = process(flow(call("a", from("l")) + call("b", to("l")) + call("c")));
  EXPECT_EQ(against(xml, "a . b || c", "rooted-divbranching-hhp"), Verdict::kEquivalent);
  EXPECT_EQ(against(xml, "a . (b . c + c . b) + c . a . b", "branching-interleaving"), Verdict::kEquivalent);
  EXPECT_EQ(against(xml, "a . (b . c + c . b) + c . a . b", "branching-step"), Verdict::kDifferent);
}

TEST(Bpel, ADeadPathKeepsTheOrderButHoldsUpNothingAfterItsBranch) {
  const auto skipping = [](const std::string& activity) {
    const std::string branch = "<sequence><if><condition>false()</condition>" + activity + "</if>" + call("b");
    return process(flow(call("a", from("l")) + branch + "</sequence>" + call("c", to("m", "not($m)")), true));
  };
  const std::string target = "<empty>" + to("l") + "</empty>";
  const std::string source = "<empty>" + from("m") + "</empty>";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"<empty>" + to("l") + from("m") + "</empty>", "a . c || b"},
      {"<sequence>" + target + source + "</sequence>", "a . c || b"},
      {"<scope>" + to("l") + source + "</scope>", "a . c || b"},
      {"<scope>" + from("m") + target + "</scope>", "a . c || b"},
      {"<sequence>" + source + target + "</sequence>", "a || c || b"},
      {"<flow>" + target + source + "</flow>", "a || c || b"},
  };
  for (const auto& [activity, term] : cases) {
    EXPECT_EQ(against(skipping(activity), term), Verdict::kEquivalent) << activity;
  }
}

TEST(Bpel, AFalseJoinIsAFaultUnlessThatIsSuppressed) {
  const std::string body = flow(call("a", from("l", "$x")) + call("b", to("l")));
  EXPECT_EQ(against(process(body), "a . (tau . b + tau)"), Verdict::kEquivalent);
  EXPECT_EQ(against(process(body, ""), "a . (tau . b + tau . joinFailure)"), Verdict::kEquivalent);
}

TEST(Bpel, JoinConditionsHaveThePrecedenceOfXPath) {
  const auto runs = [](const std::string& condition) {
    const std::string target = "<targets><joinCondition>" + condition +
                               "</joinCondition><target linkName='l'/><target linkName='m'/></targets>";
    const std::string sources = "<empty>" + from("l") + "</empty><empty>" + from("m", "false()") + "</empty>";
    return against(process(flow(sources + call("a", target), true)), "a") == Verdict::kEquivalent;
  };
  EXPECT_TRUE(runs("$l or $m and $m"));
  EXPECT_FALSE(runs("($l or $m) and $m"));
  EXPECT_FALSE(runs("$m and $m = $m"));
  EXPECT_TRUE(runs("boolean ( $l )!=false()"));
}

TEST(Bpel, AnInnerLinkHidesAnOuterOneOfItsName) {
  const std::string inner = flow(call("a", from("l")) + call("b", to("l")));
  EXPECT_EQ(against(process(flow(inner + call("c", from("l")) + call("d", to("l")))), "a . b || c . d"),
            Verdict::kEquivalent);
}

TEST(Bpel, InstancesShareNoLinks) {
  const std::string xml = process(flow(call("a", from("l", "$x")) + call("b", to("l"))), "");
  const std::string text = translated(xml).source.translation.value_or(syntax::Translation{}).text +
                           "proc One = invoke_p_a . (tau . invoke_p_b + tau . joinFailure);";
  EXPECT_EQ(Pair(text, "(Process || Process) . Process", "(One || One) . One").verdict(relation("rbhp")),
            Verdict::kEquivalent);
}

TEST(Bpel, DifferentNamesNeverShareALabel) {
  std::vector<std::string> names{"a"};
  for (std::size_t i = 0; names[i].size() < 3; ++i) {
    for (const char* letter : {"a", "_", "-", "."}) names.push_back(names[i] + letter);
  }
  names.insert(names.end(), {"_a", "é", "·", "a b", "tau"});
  std::string body;
  for (const std::string& partner : names) {
    for (const std::string& operation : names) {
      body += fmt::format("<receive partnerLink='{}' operation='{}'/>", partner, operation);
    }
  }
  const BpelModel model = translated(process("<sequence>" + body + "</sequence>"));
  std::set<std::string> labels;
  for (const syntax::Action& action : syntax::parse_model(model.source, {}).model.actions) labels.insert(action.name);
  labels.erase("joinFailure");
  EXPECT_EQ(labels.size(), names.size() * names.size());
  EXPECT_THAT(labels, testing::IsSupersetOf({"receive_a__a_a_a", "receive_a'a_a''a", "receive_é_tau"}));
}

TEST(Bpel, NamesOfTheLanguageAndOfTheTranslationStayFree) {
  for (const std::string name : {"if", "Bool", "set", "Link", "b", "is_l", "invoke_p_a", "order", "self", "7", "τ"}) {
    const std::string body = fmt::format("<flow name='{0}'><links><link name='{0}'/></links>{1}{2}</flow>", name,
                                         call("a", from(name, "$x")), call("c", to(name)));
    const BpelModel model = translated(process(body, fmt::format("name='{}'", name)));
    const syntax::ParsedModel parsed = syntax::parse_model(
        model.source, {.terms = {model.process, "invoke_p_a . (tau . invoke_p_c + tau . joinFailure)"}});
    EXPECT_EQ(Pair(parsed.model, parsed.terms[0], parsed.terms[1]).verdict(relation("rbhp")), Verdict::kEquivalent)
        << name;
  }
}

TEST(Bpel, AllThatIsNotTranslatedIsRefusedByNameAndLine) {
  EXPECT_THAT(refusals(process("\n<extensions><extension namespace='urn:x' mustUnderstand='yes'/></extensions>"
                               "\n<faultHandlers/>\n<eventHandlers/><sequence>\n<throw/>\n<x:exec xmlns:x='urn:y'/>"
                               "\n<scope isolated='yes'>\n<terminationHandler/><empty/></scope>"
                               "\n<empty x:skipCondition='$x'/>\n<switch/>\n&more;</sequence>")),
              ElementsAre("2: the extension `urn:x` must be understood, and is not translated",
                          "3: `<faultHandlers>` is not translated", "4: `<eventHandlers>` is not translated",
                          "5: `<throw>` is not translated", "6: the extension `<x:exec>` is not translated",
                          "7: `isolated=\"yes\"` is not translated", "8: `<terminationHandler>` is not translated",
                          "9: the attribute `x:skipCondition` of `<empty>` is not translated",
                          "10: WS-BPEL 2.0 has no `<switch>` inside `<sequence>`",
                          "4: `<sequence>` uses an entity, which is not expanded"));
}

TEST(Bpel, FaultsOfTheFileAreRefusedAtTheirPlace) {
  const std::string source = call("a", from("l"));
  const std::string target = call("b", to("l"));
  std::string deep = "<empty/>";
  for (int i = 0; i < 100; ++i) deep = fmt::format("<scope>{}</scope>", deep);
  const std::vector<std::pair<std::string, std::string>> cases{
      {"\n<receive partnerLink=' ' operation='o'/>", "2: `<receive>` needs the attribute `partnerLink`"},
      {"\n<receive partnerLink='p' operation='##opaque'/>", "2: `operation=\"##opaque\"` is not translated"},
      {"\n<empty suppressJoinFailure='true'/>", "2: `suppressJoinFailure` must be `yes` or `no`, not `true`"},
      {"\n<empty joinCondition='$l'/>", "2: the attribute `joinCondition` of `<empty>` is not translated"},
      {"<empty/>\n<empty/>", "2: `<process>` may hold only one activity"},
      {"\n<while><empty/></while>", "2: `<while>` holds no `<condition>`"},
      {"\n<forEach parallel='yes'><startCounterValue/><finalCounterValue/><empty/></forEach>", "2: a parallel `<for"},
      {"\n" + source, "2: no `<flow>` around this activity declares the link `l`"},
      {"\n" + flow(source), "2: the link `l` has no target"},
      {flow(source + target + "\n" + source), "2: the link `l` already has a source, on line 1"},
      {flow(source + "<while><condition/>\n" + target + "</while>"), "2: the link `l` may not cross the boundary"},
      {"\n" + flow("<sequence>" + target + source + "</sequence>"), "2: the link `l` is part of a cycle"},
      {flow(source + "\n" + call("b", to("l", "$l-1"))), "2: `$l-1` is not a link into this activity"},
      {flow(source + "\n" + call("b", to("l", "count($l)"))), "2: `count` is not translated here"},
      {flow(source + "\n" + call("b", to("l", "$l and"))), "2: this join condition ends too early"},
      {flow(source + call("b", to("l", std::string(999, '(')))), "1: this join condition is nested more than 50"},
      {deep, "1: this is nested more than 100 elements deep"},
  };
  for (const auto& [body, message] : cases) EXPECT_THAT(refusals(process(body)), ElementsAre(StartsWith(message)));
  EXPECT_THAT(refusals("<process xmlns='http://schemas.xmlsoap.org/ws/2003/03/business-process/'/>"),
              ElementsAre(HasSubstr("BPEL4WS 1.x")));
  EXPECT_THAT(refusals("<pnml/>"), ElementsAre(HasSubstr("is not a `<process>`")));
}

TEST(Bpel, TwoThingsOfOneNameAreRefused) {
  const auto with_link = [](const std::string& body) {
    return "<partnerLinks>\n<partnerLink name='p'/></partnerLinks>" + body;
  };
  const std::string local = "<scope>" + with_link(call("a")) + "</scope>";
  const auto fault = [](const char* space) {
    return fmt::format("\n<reply partnerLink='p' operation='o' faultName='f:Full' xmlns:f='{}'/>", space);
  };
  const auto ask = [](const char* tag, const char* exchange) {
    return fmt::format("\n<{} partnerLink='p' operation='o' messageExchange='{}'/>", tag, exchange);
  };
  const std::string own =
      "<scope><messageExchanges><messageExchange name='m'/></messageExchanges>" + ask("receive", "m") + "</scope>";
  const std::vector<std::pair<std::string, std::string>> cases{
      {with_link(local), "3: two partner links are called `p`"},
      {"<flow>" + local + local + "</flow>", "3: two partner links are called `p`"},
      {"<flow>" + local + call("b") + "</flow>", "2: two partner links are called `p`"},
      {"<flow>" + fault("urn:a") + fault("urn:b") + "</flow>", "3: two faults from different namespaces"},
      {"<flow>" + ask("receive", "m") + ask("reply", "") + "</flow>", "3: the operation `o` of `p` may be in more"},
      {"<sequence>" + ask("receive", "m") + ask("receive", "n") + ask("reply", "m") + "</sequence>",
       "4: the operation"},
      {"<while><condition/><sequence>" + own + own + "</sequence></while>", "3: the operation"},
      {"<flow>" + own + own + "</flow>", "3: the operation `o` of `p` may be in more than one `messageExchange`"},
  };
  for (const auto& [body, message] : cases) EXPECT_THAT(refusals(process(body)), ElementsAre(StartsWith(message)));
  const std::string in_turn = ask("receive", "m") + ask("reply", "m") + ask("receive", "n") + ask("reply", "n");
  EXPECT_THAT(refusals(process("<sequence>" + in_turn + "</sequence>")), testing::IsEmpty());
  for (const std::string& body : {local, fault("urn:a") + fault("urn:a"), ask("receive", "m") + ask("reply", "m")}) {
    EXPECT_THAT(refusals(process("<flow>" + body + "</flow>")), testing::IsEmpty());
  }
}

TEST(Bpel, ACounterValueMustBeAnUnsignedInteger) {
  for (const char* value : {"-1", "1.5", "2 - 3", "'-1'", "'many'", "4294967296", "1 div 0"}) {
    const std::string loop = fmt::format(
        "<forEach "
        "parallel='no'><startCounterValue>$n</startCounterValue>\n<finalCounterValue>{}</finalCounterValue><empty/></"
        "forEach>",
        value);
    EXPECT_THAT(refusals(process(loop)), ElementsAre(StartsWith("2: a counter value must be a whole number"))) << value;
  }
}

TEST(Bpel, NothingHappensBeforeTheInstanceExists) {
  const auto start = [](const std::string& links = "") {
    return "<receive partnerLink='p' operation='o' createInstance='yes'>" + links + "</receive>";
  };
  const std::string pick =
      "<pick createInstance='yes'><onMessage partnerLink='p' operation='q'>" + call("a") + "</onMessage>";
  for (const std::string& body :
       {"<flow>" + start() + "\n" + call("a") + "</flow>", "<sequence>\n<assign/>" + start() + "</sequence>",
        "\n<if><condition>$x</condition>" + start() + "</if>", pick + "\n<onAlarm><empty/></onAlarm></pick>"}) {
    EXPECT_THAT(refusals(process(body)), ElementsAre(testing::MatchesRegex("2: this .* before the instance exists.*")));
  }
  for (const std::string& body :
       {flow(start(from("l")) + "<scope>" + to("l") + call("a") + "</scope>"),
        "<sequence><empty/><flow>" + start() + pick + "</pick></flow>" + call("b") + "</sequence>"}) {
    EXPECT_THAT(refusals(process(body)), testing::IsEmpty());
  }
}

TEST(Bpel, WhatHasNoBearingOnMessagesIsSkipped) {
  const std::string xml =
      "<b:process xmlns:b='http://docs.oasis-open.org/wsbpel/2.0/process/executable' xmlns:x='urn:x' x:id='1'>"
      "<b:extensions><b:extension namespace='urn:x' mustUnderstand='no'/></b:extensions><b:sequence>"
      "<x:exit/><b:documentation><b:exit/></b:documentation>"
      "<b:assign><b:copy><b:from><b:literal><b:exit/></b:literal></b:from></b:copy></b:assign>"
      "<b:invoke partnerLink='p' operation='a'><b:correlations/></b:invoke></b:sequence></b:process>";
  EXPECT_EQ(against(xml, "a"), Verdict::kEquivalent);
}

TEST(Bpel, EventsHaveThePlacesOfTheirActivities) {
  const std::string xml =
      process("<sequence>\n\n  " + call("a") + "<while><condition/>\n é " + call("b") + "</while></sequence>");
  const syntax::Model model = syntax::parse_model(translated(xml).source, {}).model;
  std::vector<std::string> places;
  for (const syntax::Term& term : model.terms) {
    if (term.form != syntax::Form::kAction) continue;
    const Diagnostic place = model.diagnostic(term.position, "");
    places.push_back(fmt::format("{} {}:{}:{}", model.actions[term.action].name, place.file, place.line, place.column));
  }
  EXPECT_THAT(places, testing::UnorderedElementsAre("invoke_p_a p.bpel:3:3", "invoke_p_b p.bpel:4:4"));
}

}  // namespace
}  // namespace causeq::test
