#include "causeq/formats/pnml.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/base/errors.hpp"

namespace causeq {
namespace {

std::string listed(const PetriNet& net, const std::vector<PetriNet::Arc>& arcs, std::string_view before = "") {
  std::string text;
  for (const auto arc : arcs) text += fmt::format(" {}{} {}", before, arc.weight, net.places[arc.place].name);
  return text;
}

/// The net in one line, as `p=2; go: 2 p -> 1 q`, and then its notes; or the error as `line:column: message`.
std::string outcome(const std::string& bytes, const PnmlOptions& options = {}) {
  Budget budget;
  try {
    const auto [net, notes, declares_final_markings] = parse_pnml(bytes, "x.pnml", options, budget);
    std::string text;
    for (const PetriNet::Place& place : net.places) {
      text += fmt::format("{}={}{}; ", place.name, place.tokens,
                          place.capacity ? fmt::format(" of {}", *place.capacity) : "");
    }
    for (const PetriNet::Transition& each : net.transitions) {
      text += (each.silent ? "(silent)" : each.label) + ":" + listed(net, each.inputs) +
              listed(net, each.reads, "reads ") + listed(net, each.inhibitors, "unless ") +
              listed(net, each.resets, "resets ") + " ->" + listed(net, each.outputs) + "; ";
    }
    for (const auto& marking : net.final_markings) text += "ends with" + listed(net, marking) + "; ";
    for (const Diagnostic& note : notes) text += fmt::format("{}: {}; ", note.line, note.message);
    return text;
  } catch (const InputError& error) {
    const Diagnostic& first = error.diagnostics().front();
    return fmt::format("{}:{}: {}", first.line, first.column, first.message);
  }
}

/// `content` is on line 2, after a place `p` and a transition `t`.
std::string net_with(const std::string& content) {
  return "<pnml><net id='n'><place id='p'/><transition id='t'/>\n" + content + "</net></pnml>";
}

/// What becomes of `content`, if `p` has a token.
std::string addition(const std::string& content, const PnmlOptions& options = {}) {
  return outcome("<pnml><net><place id='p' initialMarking='1'/><transition id='t'/>\n" + content + "</net></pnml>",
                 options);
}

std::string transition_with(const std::string& content) {
  return net_with("<transition id='u'>" + content + "</transition>");
}

std::string place_with(const std::string& content) { return net_with("<place id='q'>" + content + "</place>"); }
std::string arc_with(const std::string& content) {
  return net_with("<arc source='p' target='t'>" + content + "</arc>");
}

TEST(Pnml, FollowsPagesAndReferences) {
  EXPECT_EQ(outcome(R"(<x:pnml xmlns:x="http://www.pnml.org/version-2009/grammar/pnml"><x:net id="n"><x:page id="a">
      <x:arc source="r2" target="rt"><x:inscription><x:text> 2 </x:text></x:inscription></x:arc>
      <x:page id="b"><x:referencePlace id="r2" ref="r1"/><x:referenceTransition id="rt" ref="t"/></x:page>
      <x:referencePlace id="r1" ref="p"/>
      <x:place id="p"><x:name><x:text>pool</x:text></x:name><x:initialMarking><x:text>3</x:text></x:initialMarking></x:place>
      <x:transition id="t"><x:name><x:text>go
        on</x:text></x:name></x:transition>
      <x:arc source="p" target="t"/><x:arc source="t" target="r1"/></x:page>
      <finalmarkings><marking><place idref="p"><text>1</text></place></marking></finalmarkings></x:net></x:pnml>)"),
            "pool=3; go on: 3 pool -> 1 pool; ");
}

TEST(Pnml, KnowsSilentTransitions) {
  EXPECT_EQ(outcome(net_with(R"(<transition id="a"><name><text>tau</text></name></transition>
      <transition id="b"><name><text>skip</text></name><toolspecific tool="ProM" activity="$invisible$"/></transition>
      <transition id="c"><name><text/></name><toolspecific tool="ProM" activity="c"/></transition>)")),
            "p=0; t: ->; (silent): ->; (silent): ->; c: ->; ");
}

TEST(Pnml, KnowsHowEachToolMarksSilence) {
  for (const std::string& bytes :
       {net_with("<transition id='u' invisible='true'/>"), net_with("<transition id='u' Invisible='1'/>"),
        transition_with("<invisible><text>True</text></invisible>"), transition_with("<name>$invisible$</name>"),
        transition_with("<silent>true</silent>"), transition_with("<toolspecific><silent>true</silent></toolspecific>"),
        transition_with("<toolspecific><property key='invisible'> true </property></toolspecific>")}) {
    EXPECT_EQ(outcome(bytes), "p=0; t: ->; (silent): ->; ") << bytes;
  }
  for (const std::string& bytes :
       {net_with("<transition id='u' invisible='false'><name/></transition>"),
        transition_with("<silent>false</silent>"),
        transition_with("<toolspecific><property key='invisible'>false</property></toolspecific>"),
        transition_with("<name/><toolspecific><logevent><name>u</name></logevent></toolspecific>"),
        transition_with("<toolspecific tool='ProM' version='5.2'/>")}) {
    EXPECT_EQ(outcome(bytes), "p=0; t: ->; u: ->; ") << bytes;
  }
  EXPECT_EQ(outcome(transition_with("<name><text> </text></name>")),
            "p=0; t: ->; (silent): ->; 2: the transition `u` is taken to be silent, since its name is empty; ");
  EXPECT_EQ(outcome(net_with(R"(<transition id="u"><toolspecific tool="ProM" version="5.2"/></transition>
      <transition id="v"><toolspecific tool="ProM" version="5.2"><logevent/></toolspecific></transition>
      <transition id="w"><toolspecific tool="ProM" version="6.4"/></transition>)")),
            "p=0; t: ->; (silent): ->; v: ->; w: ->; "
            "2: the transition `u` is taken to be silent, since ProM 5 gives it no `logevent`; ");
}

TEST(Pnml, KnowsHowEachToolWritesArcs) {
  const auto arc = [](const std::string& rest) { return "<arc source='p' target='t'" + rest + "</arc>"; };
  const std::vector<std::pair<std::string, std::string>> cases{
      {arc("><type value='inhibitor'/><inscription><value>Default,1</value></inscription>"), "unless 1 p ->"},
      {arc("><name/><arcpath/><tagged>false</tagged><inscription><text>2</text><colors/><graphics/></inscription>"),
       "2 p ->"},
      {arc("><arctype><text>inhibitor</text></arctype>"), "unless 1 p ->"},
      {arc("><toolspecific><inhibitor/></toolspecific>"), "unless 1 p ->"},
      {arc("><toolspecific><inhibitor>false</inhibitor></toolspecific>"), "1 p ->"},
      {arc(" type='tapnInhibitor' inscription='[0,inf)' weight='3'>") + arc(" type='inhibitor' weight='4'>"),
       "unless 3 p ->"},
      {"<inhibitorArc source='p' target='t'/>" + arc(">"), "1 p unless 1 p ->"},
      {arc("><arctype><text>reset</text></arctype>"), "resets 1 p ->"},
      {"<arc source='t' target='p' type='reset'/><arc source='t' target='p'/>", "resets 1 p -> 1 p"},
      {arc("><arctype><text>read</text></arctype>") + arc(" weight='2'><type value='test'/>"), "reads 2 p ->"},
      {arc(" type='transport' inscription='[0, inf):1' weight='2'>"), "2 p ->"},
      {"<transportArc source='p' transition='t' target='p' inscription='[0,inf)' weight='2'/>", "2 p -> 2 p"},
      {arc(" inscription='+2' weight='1'>"), "2 p ->"},
      {arc(" inscription='2.0' weight='2'>"), "2 p ->"}};
  for (const auto& [content, expected] : cases) EXPECT_EQ(addition(content), "p=1; t: " + expected + "; ");
}

TEST(Pnml, TheWriterDecidesWhetherAnInhibitorArcHasAWeight) {
  const auto written_by = [](std::initializer_list<const char*> tools) {
    std::string content = "<arc source='p' target='t' type='inhibitor' weight='2'/>";
    for (const char* tool : tools) content += fmt::format("<toolspecific tool='{}'/>", tool);
    return addition(content);
  };
  EXPECT_EQ(written_by({"TAPAAL"}), "p=1; t: unless 2 p ->; ");
  EXPECT_EQ(addition("<inhibitorArc source='p' target='t' weight='2'/>"), "p=1; t: unless 2 p ->; ");
  for (const char* tool : {"PM4Py", "PIPE5"})
    EXPECT_TRUE(written_by({tool}).starts_with("p=1; t: unless 1 p ->; 2: the weights of inhibitor arcs are ignored"));
  for (const std::string& text : {written_by({}), written_by({"Pipeline"}), written_by({"PIPE", "TAPAAL"})})
    EXPECT_TRUE(text.starts_with("2:1: tools differ")) << text;
}

TEST(Pnml, WhatOnlyLooksLikeAnEntityIsText) {
  EXPECT_EQ(outcome("<!DOCTYPE pnml>" + transition_with("<!-- &a; --><name>&amp;b; R&D &#65;<![CDATA[&c;]]></name>") +
                    "<!-- <pnml/> -->"),
            "p=0; t: ->; &b; R&D A&c;: ->; ");
}

TEST(Pnml, ReadsCapacities) {
  for (const char* content :
       {"<capacity><value>3</value></capacity>", "<toolspecific><placeCapacity>3</placeCapacity></toolspecific>"}) {
    EXPECT_EQ(outcome(place_with(content)), "p=0; q=0 of 3; t: ->; ");
  }
  EXPECT_EQ(outcome(net_with("<place id='q' capacity='3'/><place id='r' capacity='inf'/>")),
            "p=0; q=0 of 3; r=0; t: ->; ");
}

TEST(Pnml, MarksTheOnlySourceOfANetWithoutTokens) {
  const std::string from_q = "<place id='q'/><arc source='q' target='t'/>";
  EXPECT_EQ(outcome(net_with(from_q)),
            "p=0; q=1; t: 1 q ->; 2: the net has no token, so it starts with one in `q`, its only source place; ");
  EXPECT_EQ(outcome(net_with(from_q + "<arc source='p' target='t'/>")), "p=0; q=0; t: 1 q 1 p ->; ");
  EXPECT_EQ(addition(from_q), "p=1; q=0; t: 1 q ->; ");
}

TEST(Pnml, ReadsFinalMarkingsOnRequest) {
  const auto ending = [](const std::string& content) {
    const std::string text =
        addition("<place id='q'/><arc source='t' target='q'/>" + content, {.final_markings = true});
    return text.substr(text.find("; ", text.find("->")) + 2);
  };
  const auto marking = [](int p, int q) {
    return fmt::format("<marking><place idref='p'><text>{}</text></place><place idref='q'>{}</place></marking>", p, q);
  };
  EXPECT_EQ(ending("<page><finalmarkings>" + marking(0, 2) + marking(1, 1) + "</finalmarkings></page>"),
            "ends with 2 q; ends with 1 p 1 q; ");
  EXPECT_EQ(ending("<place id='r'><finalMarking><text>2</text></finalMarking></place>"), "ends with 2 r; ");
  EXPECT_EQ(ending("<finalmarkings/>"), "ends with 1 q; ");
  EXPECT_EQ(ending("<finalmarkings>" + marking(0, 0) + "</finalmarkings>"),
            "ends with; 1: the final marking is empty, so the net terminates when no token is left; ");
  EXPECT_EQ(ending("<arc source='t' target='p'/>"),
            "1: the net names no final marking and has 2 sink places, so it never terminates; ");
  const std::string faulty = "<finalmarkings><marking><place idref='x'/></marking></finalmarkings>";
  EXPECT_EQ(addition(faulty), "p=1; t: ->; ");
  EXPECT_EQ(addition(faulty, {.final_markings = true}),
            "2:25: the `idref` is `x`, but no place or transition has that id");
  EXPECT_EQ(addition("<finalmarkings><marking><token/></marking></finalmarkings>", {.final_markings = true}),
            "2:25: expected `<place>` in a final marking, not `<token>`");
}

TEST(Pnml, PutsSubprocessesInPlaceOfTheirTransitions) {
  EXPECT_EQ(addition(R"(<page id="t"><net><place id="p" initialMarking="5"/><place id="m"/><place id="q"/>
        <transition id="a"/><transition id="inner"/><arc source="p" target="a"/><arc source="a" target="m"/>
        <arc source="m" target="inner"/><arc source="inner" target="q"/>
        <page id="inner"><net><place id="m"/><place id="q"/><transition id="b"/>
          <arc source="m" target="b"/><arc source="b" target="q"/></net></page></net></page>
      <place id="q"/><place id="m" name="outer"/><arc source="p" target="t"/><arc source="t" target="q"/>
      <transition id="undrawn"/><page id="undrawn"><net><place id="q"/></net></page>)"),
            "p=1; q=0; outer=0; m=0; undrawn: ->; a: 1 p -> 1 m; b: 1 m -> 1 q; ");
}

TEST(Pnml, JoinsTheActiveComponentsOfTapaal) {
  EXPECT_EQ(outcome(R"(<pnml><constant name="N" value="2"/><feature isColored="false"/>
      <shared-place name="s" initialMarking="3" invariant="&lt; inf"/><shared-transition name="go"/>
      <net active="true"><place id="s"/><place id="p"><hlinitialMarking/></place><transition id="go"/>
        <arc source="s" target="go" weight="N"/><arc source="go" target="p"/></net>
      <net active="false"><transition id="off"/></net>
      <net active="true"><place id="p" name="other"/><place id="x" name="s"/><transition id="go"/><transition id="back"/>
        <arc source="go" target="p"/><arc source="back" target="x"/></net></pnml>)"),
            "s=3; p=0; other=0; go: 2 s -> 1 p 1 other; back: -> 1 s; ");
}

TEST(Pnml, ReadsTheEncodingThatItDeclares) {
  const auto declared = [](const std::string& encoding, const std::string& name) {
    return outcome("<?xml version='1.0' encoding='" + encoding + "'?>\n<net><transition id='" + name + "'/></net>");
  };
  EXPECT_EQ(declared("windows-1251", "\xE4\xE0"), "да: ->; ");
  EXPECT_EQ(declared("KOI8-R", "\xC4\xC1"), "да: ->; ");
  EXPECT_EQ(outcome("<?xml version=1.0 encoding='KOI8-R'?><net><transition id='\xC4\xC1'/></net>"), "да: ->; ");
  EXPECT_EQ(declared("ISO-8859-15", "\xA4"), "€: ->; ");
  EXPECT_EQ(declared("Shift_JIS", "\x95\x5C"), "表: ->; ");
  EXPECT_EQ(declared("ISO-2022-JP", "\x1B$BI=\x1B(B"), "表: ->; ");
  EXPECT_EQ(declared("utf-16", "да"), "да: ->; ");
  EXPECT_EQ(declared("no-such", "a"), "a: ->; ");
  EXPECT_EQ(declared("KOI8-R", "да"), "да: ->; 1: the file declares `koi8-r`, but looks like UTF-8 and is read so; ");
  EXPECT_EQ(declared("UTF-8", "\xE9"),
            "é: ->; 2: this line is not UTF-8, so the encoding was guessed to be Windows-1252; ");
  EXPECT_EQ(declared("EUC-JP", "\xFF"), "2:0: this line is not in `euc-jp`, which the file declares");
  EXPECT_EQ(declared("no-such", "\xFF"), "1:0: the encoding `no-such` is not known here; save the file as UTF-8");
}

TEST(Pnml, ReadsTheNamesOfYapne) {
  EXPECT_EQ(outcome(net_with("<transition id='u'><n><text>ship</text></n></transition>")), "p=0; t: ->; ship: ->; ");
}

TEST(Pnml, ReadsFinalMarkingsBesideTheNet) {
  const std::string net = "<pnml><net><place id='p'/>";
  const std::string markings =
      "<finalmarkings><marking><place idref='p'><text>2</text></place></marking></finalmarkings>";
  EXPECT_EQ(outcome(net + "</net>" + markings + "</pnml>", {.final_markings = true}),
            outcome(net + markings + "</net></pnml>", {.final_markings = true}));
}

TEST(Pnml, NoNameMeansTermination) {
  EXPECT_EQ(outcome(net_with("<transition id='Terminate'/>")), "p=0; t: ->; Terminate(): ->; ");
}

TEST(Pnml, ReadsDialectsAndEncodings) {
  const std::string pipe = place_with(
      "<name><value>caf\xE9</value></name><initialMarking><value>Default,2,Red,0</value></initialMarking>"
      "<capacity><value>0</value></capacity>");
  std::string utf16 = "\xFF\xFE";
  for (const char byte : pipe) utf16 += {byte, '\0'};
  for (const std::string& bytes : {"<?xml version='1.0' encoding='ISO-8859-1'?>" + pipe, utf16,
                                   net_with("<place\u00A0id=“café” initialMarking=“2”/>")}) {
    EXPECT_EQ(outcome(bytes), "p=0; café=2; t: ->; ");
  }
}

TEST(Pnml, PagesMayBeNestedDeeply) {
  std::string open;
  std::string close;
  for (int i = 0; i < 100'000; ++i) {
    open += "<page>";
    close += "</page>";
  }
  EXPECT_EQ(outcome(net_with(open + "<arc source='t' target='p'/>" + close)), "p=0; t: -> 1 p; ");
}

TEST(Pnml, RefusesByNameAndSaysWhere) {
  const auto priority = [](int value) {
    return fmt::format("<transition id='t{0}'><priority><value>{0}</value></priority></transition>", value);
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"<pnml><net type='grammar/symmetricnet'/></pnml>", "1:7: colours are not supported"},
      {place_with("<hlinitialMarking/>"), "2:1: colours"},
      {place_with("<initialMarking><value>Red,1,Blue,1</value></initialMarking>"), "2:15: colours"},
      {net_with("<place id='q' capacity='1' initialMarking='2'/>"), "2:1: this place has 2 tokens, but a capacity"},
      {net_with("<place id='q' invariant='&lt;= 5'/>"), "2:1: invariants"},
      {place_with("<tagged><value>true</value></tagged>"), "2:1: tagged tokens"},
      {arc_with("<type value='biflow'/>"), "2:1: biflow arcs"},
      {net_with("<flushArc source='p' target='t'/>"), "2:1: flush arcs"},
      {net_with("<inhibitorArc source='t' target='p'/>"), "2:1: an inhibitor arc must lead from a place"},
      {net_with("<inhibitorArc source='p' target='t' type='reset'/>"), "2:1: this arc is of two kinds"},
      {net_with("<arc source='p' target='t' type='timed' inscription='[1,inf)'/>"), "2:1: time intervals"},
      {net_with("<arc source='p' target='t' inscription='2' weight='3'/>"), "2:1: this arc has two weights"},
      {arc_with("<inscription><value>Default,#(p)</value></inscription>"), "2:28: weights that depend"},
      {transition_with("<delay><interval><cn>0</cn><cn>2</cn></interval></delay>"), "2:1: time intervals"},
      {transition_with("<type><text>XOR</text></type>"), "2:1: XOR transitions"},
      {transition_with("<toolspecific><property key='priority'>2</property></toolspecific>"), "2:1: priorities"},
      {transition_with("<timed>true</timed></transition>\n<transition id='v'><timed>false</timed>"),
       "3:1: priorities of immed"},
      {net_with("<instance/>"), "2:1: instances of modules"},
      {net_with("<page id='p'><net><transition id='u'/></net></page>"), "2:14: a net inside a net must"},
      {net_with(
           "<arc source='p' target='t' weight='2'/><page id='t'><net><place id='p'/><transition id='u'/></net></page>"),
       "2:1: weights and special arcs at a subprocess"},
      {net_with("<page id='t'><net><transition id='u'/></net></page><arc source='p' target='t'/>"),
       "2:14: this subprocess lacks the place `p`"},
      {net_with("<transition id='u' guard='x &gt; 1'/>"), "2:1: data guards"},
      {net_with("<transition id='u'><condition><structure/></condition></transition>"), "2:1: data guards"},
      {net_with(priority(0) + "\n" + priority(1)), "3:1: priorities"},
      {place_with("<initialMarking><text>1,000</text></initialMarking>"), "2:15: the marking `1,000` is not"},
      {place_with("<initialMarking><text>4294967296</text></initialMarking>"), "2:15: the marking `4294967296`"},
      {place_with("<initialMarking><count>1</count></initialMarking>"), "2:15: expected the marking in"},
      {arc_with("<inscription><text>0</text></inscription>"), "2:1: the weight of an arc must be"},
      {net_with("<arc source='p' target='t' weight='4294967295'/><arc source='p' target='t'/>"), "2:49: the arcs"},
      {net_with("<arc source='p' target='p'/>"), "2:1: this arc joins two places"},
      {net_with("<arc source='p' target='x'/>"), "2:1: the `target` is `x`, but no place"},
      {net_with("<place id='t'/>"), "2:1: the id `t` is used twice"},
      {net_with("<referencePlace id='r' ref='r'/><arc source='r' target='t'/>"), "2:1: these references go round"},
      {net_with("<referencePlace id='r' ref='t'/><arc source='r' target='t'/>"), "2:1: a reference to a place"},
      {net_with("</net><net>"), "2:7: the file holds more than one net"},
      {net_with("") + "\n<pnml/>", "3:1: this `<pnml>` starts a second document"},
      {net_with("<transition id='&n;'/>"), "2:17: the entity `&n;` is not expanded"},
      {"<!DOCTYPE pnml [<!ATTLIST arc type CDATA 'reset'>]>" + net_with(""), "1:17: default attributes"},
      {arc_with("<inscription><text>1</text><colors><color>red</color></colors></inscription>"), "2:28: colours"},
      {place_with("<capacities><colorcapacity><capacity>2</capacity></colorcapacity></capacities>"), "2:15: colours"},
      {place_with("<capacity><bound>2</bound></capacity>"), "2:15: expected the capacity in"},
      {place_with("<initialMarking><text>1</text><age>3</age></initialMarking>"), "2:15: expected the marking in"},
      {place_with("<initialMarking>1</initialMarking><initialMarking/>"), "2:49: the marking is given twice"},
      {place_with("<toolspecific><fusionSet>f</fusionSet></toolspecific>"), "2:1: fusion places"},
      {arc_with("<inscription><value><object>2</object></value></inscription>"), "2:28: expected the weight in"},
      {arc_with("<type value='reset'/><inscription><all/></inscription>"), "2:49: expected the weight in"},
      {arc_with("<inscription><flush/></inscription>"), "2:41: flush arcs in the form of SNAKES"},
      {arc_with("<delay>3</delay>"), "2:28: `<delay>` on an arc is not known"},
      {net_with("<arc source='p' target='t' inhibitor='true'/>"), "2:1: the attribute `inhibitor` of an arc"},
      {net_with("<inhibitor source='p' target='t'/>"), "2:1: connections by `<inhibitor>`"},
      {place_with("<tokens>2</tokens>"), "2:15: `<tokens>` on a place is not known"},
      {net_with("<transition id='u'><precondition>false</precondition></transition>"), "2:1: data guards"},
      {arc_with("<tagged><value>true</value></tagged>"), "2:1: tagged tokens"},
      {net_with("<transition id='\"a\"'/>\n<transition id='“a”'/>"), "3:1: the names"},
      {"<svg/>", "1:1: expected `<pnml>`"},
      {"<pnml>\n<net></pnml>", "2:8: this is not well-formed XML"}};
  for (const auto& [bytes, expected] : cases) EXPECT_EQ(outcome(bytes).substr(0, expected.size()), expected);
}

}  // namespace
}  // namespace causeq
