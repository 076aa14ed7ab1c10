// For each condition of a shortcut in docs/certification.md, two systems on which its method would be wrong without it.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "methods.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

constexpr std::string_view kTrapDeclarations = R"(
  act a, b, c, d, e, p, q, go, s, r, k, out(0..2); comm s | r -> k;
  message M, N, Ack(0..1); mailbox Box; fifo mailbox Q;
  var x: 0..1 = 0; var y: 0..1 = 0; var w: 0..2 = 2;
  proc As = a . As;
  proc Cs = c . Cs;
  proc Any = a . Any + c . Any;
  proc Spin = tau . Spin;
  proc Early = new(a . a + eps) . (tau + eps + Box ? M . Early);
  proc Later = new(a . a + eps) . (tau + Box ? M . Later);
  proc Either = s . a + r . b;
  proc Pair = Box ? M . Box ? M . a;
  proc Race = [x == 1] . c . p + [y == 1] . c . q;
  proc Toggling = go . (([x == 0] . a{x := 1} + [x == 1] . b) || c) . Toggling;
  proc Steady = go . (a || c) . Steady;
  proc ByY = [y == 0] . p + [y == 1] . q;
  proc ByBoth = [w == y] . p + [w != y] . q;
  proc Sharing = a{x := 0} ||| block({s}, s) ||| tau . delta ||| c;
  proc Apart = a ||| block({s}, s) ||| tau . delta ||| c;
  proc Enclosed = block({s}, d . (a{x := 0} || c) || tau . delta);
  proc EnclosedApart = block({s}, d . (a || c) || tau . delta);
  // `x` and `y` stay 0, but that shows only when their writers are gone.
  proc Late = (a{w := 0, x := 0} + b{w := 1, x := 0})
    || (tau . c . ([w == 0] . p{y := 0} + [w == 1] . p{y := 0}) + [x == 1] . e)
    || (tau . c . ([w == 0] . q + [w == 1] . q) + [y == 1] . e);
  proc Crossed = (a{w := 0} + b{w := 1})
    || (tau . c . ([w == 0] . p{y := 0} + [w == 1] . q) + [x == 1] . e)
    || (tau . c . ([w == 0] . q + [w == 1] . p{x := 0}) + [y == 1] . e);
  proc Ping = tau . Box ! M . Box ? Ack(0) . Ping + [x == 1] . c;
  proc Pong = tau . Box ! N . Box ? Ack(1) . Pong + [y == 1] . c;
  proc Relay = Box ? M . Box ! Ack(0) . tau{y := 0} . Box ? N . Box ! Ack(1) . tau{x := 0} . Relay;
  // `out` never happens, but it makes the moves of its thread be listed anew for each value of `w`.
  proc Visibly = (a{w := 0} + b{w := 1}) || (c{y := 0} + c{y := 1} + [x == 1] . out(w));
  proc Silently = (a{w := 0} + b{w := 1}) || (tau{y := 0} + tau{y := 1} + [x == 1] . out(w));
)";

struct Trap {
  std::string_view condition;
  std::string_view relation;
  std::string_view left;
  std::string_view right;
  Verdict verdict = Verdict::kDifferent;
};

void expect_right_or_silent(Method method, std::initializer_list<Trap> traps) {
  const auto hidden = [](std::string_view term) {
    return fmt::format("hide({{M, N, Ack}}, block({{s, r}}, {}))", term);
  };
  for (const Trap& trap : traps) {
    SCOPED_TRACE(trap.condition);
    const auto make = [&] {
      return std::make_unique<Pair>(std::string(kTrapDeclarations), hidden(trap.left), hidden(trap.right));
    };
    ASSERT_EQ(make()->verdict(relation(trap.relation), {.reduction = false, .method = Method::kExact}), trap.verdict);
    Budget budget;
    for (const auto& [by, verdict] : verdicts_of_methods(make, relation(trap.relation), budget))
      EXPECT_TRUE(by != method || verdict == trap.verdict);
  }
}

TEST(SideConditions, OfOneOrder) {
  expect_right_or_silent(
      Method::kOneOrder,
      {{"matched events have the same causes", "hp", "a || b", "a . b + b . a"},
       {"so have silent choices", "bhp", "a || (tau . p + tau . q)", "a . (tau . p + tau . q)"},
       {"no event has a twin", "hp", "(a{x := 1} + b{y := 1} + d{x := 1, y := 1}) . Race",
        "a . c . p + b . c . q + d . c . p"},
       {"an event with aliases is named by its label alone", "hp", "Visibly . ByY", "Visibly . ByBoth"},
       {"a silent choice has no aliases", "bhp", "Silently . ByY", "Silently . ByBoth"},
       {"no event is put off for ever", "hp", "Cs || As", "Cs || a . a . p"},
       {"the set is persistent", "hp", "(a + [x == 1] . p) || b{x := 1}", "a || b"},
       {"termination is a rival of every event", "hp", "(a + eps) || b", "a || b"},
       {"both terminate or neither does", "hp", "a", "a . delta"},
       {"the first actions agree", "rbhp", "tau . a", "a"},
       {"a first inert event needs an inert answer", "rbhp", "c || (e + tau)", "c || tau || (e + tau)"},
       {"inert events form no cycle", "divbranching-hp", "a . Spin", "a . delta"},
       {"an inert event is taken as soon as it is enabled", "bhp", "Late", "Crossed"},
       {"so that no cycle of them goes unnoticed", "divbranching-hp", "Ping || Relay || b . Pong", "b . delta"},
       {"no two threads of a place are partners", "hp", "Either || Either", "delta"}});
}

TEST(SideConditions, OfPairs) {
  expect_right_or_silent(
      Method::kSubsystems,
      {{"the surroundings agree", "hp", "(a || b) . p", "(a || b) . q"},
       {"a part with state runs once", "hp", "Toggling", "Steady"},
       {"only its fork leads into a part", "hp", "Box ! M . (Box ? M . a || b)", "Box ! N . (Box ? M . a || b)"},
       {"a part shares no variable", "hp", "(a{x := 1} || b) . [x == 1] . c", "(a || b) . [x == 1] . c"},
       {"nor one that a thread beside it terminates on", "hp", "a{x := 1} || ([x == 1] + b)", "a || ([x == 1] + b)"},
       {"nor a thread after it", "hp", "(a{x := 1} || c) . ([x == 1] + b)", "(a || c) . ([x == 1] + b)"},
       {"nor one that it terminates on", "hp", "a{x := 1} . (([x == 1] + b) || c)", "a . (([x == 1] + b) || c)"},
       {"a copy of its fork is no part of it", "bhp", "Sharing || Sharing", "Apart || Apart"},
       {"no copy is made that might share with it", "bhp", "Enclosed || e . Enclosed",
        "EnclosedApart || e . EnclosedApart"},
       {"nor a queue", "bhp", "(a . Q ! M || b) . Q ! N . Q ? N . c", "(a || b) . Q ! N . Q ? N . c"},
       {"the join waits for all of a part", "hp", "(d . new(a) || b) . c", "(d . a || b) . c"},
       {"the root condition reaches into parts", "rbhp", "tau . a || b", "a || b"},
       {"a witness for parts may fail on the wholes", "hp", "go . (a . (b + c) || e . d)",
        "go . ((a . b + a . c) || e . d)"},
       {"and termination at the start", "rbhp", "Early", "Later"},
       {"a port is a cause", "bs", "(tau . s . a || b) || r . p", "(tau . (s || a) || b) || r . p"},
       {"the surroundings keep the causes between ports", "bhp", "(s . tau . a || Box ? M . b) || r . Box ! M",
        "(s . a || Box ? M . b) || (r || Box ! M)"},
       {"and who waits for a port", "bhp", "a . tau . s || r . p", "a . s || (r || p)"},
       {"parts may differ where the wholes do not", "hp", "a || Cs", "a . delta || Cs", Verdict::kEquivalent}});
}

TEST(SideConditions, OfLabelOrder) {
  expect_right_or_silent(
      Method::kLabelOrder,
      {{"no direct cause has an independent action", "hp", "a || b", "(a || b) + a . b"},
       {"variables carry causes, and either side may show independence", "hp", "a{x := 1} || b{x := 0}", "a || b"},
       {"a place with two tokens orders nothing", "hp", "Cs || Cs", "Cs"},
       {"nor does a thread with parallel branches", "hp", "(As || Cs || (eps + eps)) . (eps + eps)", "Any"},
       {"no choice of causes is skipped", "bhp", "a . (Box ! M || Box ? M . c || b . Box ! M)", "a . (b || c)"}});
}

TEST(SideConditions, OfGathering) {
  expect_right_or_silent(
      Method::kGathering,
      {{"no sender exceeds its share", "bhp", "b . Box ! M . Box ! M . delta || Box ? N . Box ! M || Pair",
        "b . delta"},
       {"no gather meets another", "bhp", "Box ! M . Box ! M || Box ? M . Box ? M . a || Box ? M . Box ? M . b",
        "tau . a . delta + tau . b . delta"},
       {"nor itself", "bhp", "Box ! M . Box ! M || Pair || Pair", "a . delta"},
       {"nobody else takes the messages", "bhp", "Box ! M . Box ! M || Pair || (Box ? M . delta + Box ? N)",
        "a . delta"},
       {"the receiver does nothing else", "bhp", "Box ! M || (Pair + b)", "b"},
       {"the join needs every receive", "bhp", "Box ! M || (Box ? M || (b + c . Box ? M)) . a",
        "b . delta + c . delta"}});
}

TEST(SideConditions, OfTheSameStructure) {
  expect_right_or_silent(
      Method::kSameStructure,
      {{"a strong relation sees each silent event", "hp", "a . tau . b", "a . b"},
       {"a rooted one sees the first", "rbhp", "tau . a", "a"},
       {"a silent choice is not contracted", "bhp", "a . (tau . b + c)", "a . (b + c)"},
       {"nor is an event beside termination", "bhp", "a . (tau . b + eps)", "a . b"},
       {"nor one that loses an alternative", "bhp", "a . (tau . (b + c) + b . p)", "a . (b + c)"},
       {"a silent loop at the start is a first event", "rbhp", "Spin", "delta"},
       {"nor a silent cycle", "divbranching-hp", "a . Spin", "a . delta"},
       {"nor an event that writes", "bhp", "a . tau{x := 1} . b || c{x := 0}", "a . b || c{x := 0}"},
       {"nor a send to a queue", "bhp", "a . Q ! M . Q ! N . Q ? M . b", "a . Q ! N . Q ! M . Q ? M . b"},
       {"a read is a cause, whatever the value", "hp", "a{x := 0} || [x == 0 || x == 1] . b", "a{x := 0} || b"},
       {"variables start alike", "hp", "[w == 0] . a", "[x == 0] . a"},
       {"two variables are not one", "hp", "a{x := 0} || b{x := 0}", "a{x := 0} || b{y := 0}"},
       {"a guard on termination counts", "hp", "a{x := 1} . ([x == 1] + b)", "a{x := 1} . ([x == 0] + b)"},
       {"equal messages in two mailboxes are not one", "bhp", "a . Box ! M || Box ? M . b || Box ? N . b",
        "a . Box ! M . Box ! N || Box ? M . b || Box ? N . b"},
       {"a thread is no message while the net may terminate", "bhp", "a . (b || delta)", "a . (b || Box ! M)"},
       {"an implicit place with two tokens adds causes", "bhp",
        "a . (Box ! M || Box ! N) || b . (Box ! M || Box ! N) || Box ? M . Box ? N . c",
        "a . Box ! M || b . Box ! M || Box ? M . c"},
       {"a join waits", "bhp", "(a || b) . c", "a . c || b"},
       {"a choice with a parallel branch has its causes", "hp", "(a || b) + c", "a . b + b . a + c"}});
}

TEST(SideConditions, OfMachines) {
  expect_right_or_silent(
      Method::kSubsystems,
      {{"a machine has no concurrency", "bs", "tau . (a || b) || c", "(a . b + b . a) || c"},
       {"a port takes its message", "bhp", "tau . tau . Box ? M . a || b . Box ! M", "a || b"},
       {"and passes on its causes", "bhp", "a . tau . tau . Box ! M || Box ? M . b", "a || b"},
       {"a port may meet a partner outside", "bhp", "a . tau . tau . s . p || r . q", "a . delta"},
       {"a machine ends where its subsystem does", "bhp", "a . tau . tau . delta || b", "a || b"},
       {"and diverges", "divbranching-hp", "a . tau . tau . Spin || b", "a . delta || b"},
       {"and starts as it does", "rbhp", "tau . tau . tau . a || b", "a || b"},
       {"no variable crosses the border", "bhp", "tau . tau . a{x := 1} || [x == 1] . b", "a || delta"}});
}

TEST(SideConditions, OfSmallInstances) {
  expect_right_or_silent(Method::kSmallInstances,
                         {{"what is false while threads stand still need not be false", "bhp",
                           "a . (Box ! M || Box ? M . b || c . Box ! M)", "a . (Box ! M || c . Box ! M || Box ? M . b)",
                           Verdict::kEquivalent}});
}

TEST(SideConditions, OfRandomRuns) {
  expect_right_or_silent(
      Method::kRandomRuns,
      {{"the other side may have had another way", "hp", "a . b + a . c", "a . c + a . b", Verdict::kEquivalent},
       {"or one after a silent choice", "bhp", "tau . a + tau . b", "tau . b + tau . a", Verdict::kEquivalent}});
}

TEST(SideConditions, OfProbes) {
  expect_right_or_silent(Method::kProbe, {{"the witness is evaluated on the whole", "bhp", "a || (tau . c + tau)",
                                           "a || (tau . c . tau + tau)", Verdict::kEquivalent}});
}

// The `tau` has a rival after `c` and none after `b`, where the walk meets it first.
TEST(SideConditions, ASilentEventThatIsSometimesAChoiceIsAlwaysMatched) {
  const std::string term = "hide({M}, (b . Box ! N + c . Box ! M . Box ! N) || Box ? N . (tau . p + Box ? M . q))";
  Pair pair(std::string(kTrapDeclarations), term, "(" + term + ") . tau");
  const Decision decision = pair.decide(relation("bhp"), {.method = Method::kOneOrder});
  EXPECT_EQ(decision.verdict, Verdict::kEquivalent);
  EXPECT_EQ(decision.method, Method::kOneOrder);
}

}  // namespace
}  // namespace causeq::test
