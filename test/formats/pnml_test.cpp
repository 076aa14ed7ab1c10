#include "causeq/formats/pnml.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/base/errors.hpp"

namespace causeq {
namespace {

/// The net in one line, as `p=2; go: 2 p -> 1 q`, or the error as `line:column: message`.
std::string outcome(const std::string& bytes) {
  Budget budget;
  try {
    const PetriNet net = parse_pnml(bytes, "x.pnml", budget);
    std::string text;
    for (const PetriNet::Place& place : net.places) text += fmt::format("{}={}; ", place.name, place.tokens);
    for (const PetriNet::Transition& transition : net.transitions) {
      text += transition.silent ? "(silent):" : transition.label + ":";
      for (const auto arc : transition.inputs) text += fmt::format(" {} {}", arc.weight, net.places[arc.place].name);
      text += " ->";
      for (const auto arc : transition.outputs) text += fmt::format(" {} {}", arc.weight, net.places[arc.place].name);
      text += "; ";
    }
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
      {place_with("<capacity><value>3</value></capacity>"), "2:1: capacities"},
      {place_with("<toolspecific><placeCapacity>3</placeCapacity></toolspecific>"), "2:1: capacities"},
      {arc_with("<type value='inhibitor'/>"), "2:1: inhibitor arcs"},
      {arc_with("<toolspecific><inhibitor/></toolspecific>"), "2:1: inhibitor arcs"},
      {arc_with("<arctype><text>reset</text></arctype>"), "2:1: reset arcs"},
      {net_with("<inhibitorArc source='p' target='t'/>"), "2:1: inhibitor arcs"},
      {net_with("<transition id='u' guard='x &gt; 1'/>"), "2:1: data guards"},
      {net_with("<transition id='u'><condition><structure/></condition></transition>"), "2:1: data guards"},
      {net_with(priority(1) + "\n" + priority(2)), "3:1: priorities"},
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
      {"<?xml version='1.0' encoding='KOI8-R'?><pnml \xE9/>", "0:0: the encoding `koi8-r` is not supported"},
      {"<svg/>", "1:1: expected `<pnml>`"},
      {"<pnml>\n<net></pnml>", "2:8: this is not well-formed XML"}};
  for (const auto& [bytes, expected] : cases) EXPECT_EQ(outcome(bytes).substr(0, expected.size()), expected);
}

}  // namespace
}  // namespace causeq
