// Evidence for false claims that is wrong in a way that no single random change is.
#include <gmock/gmock.h>

#include "causeq/certify/premises.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/net/token_game.hpp"
#include "causeq/reduction/subsystems.hpp"
#include "evidence/advisor.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

constexpr std::string_view kForgedModel = R"(
  act a, b, c, x, y; message M; mailbox Box;
  proc Echo = Box ? M . Box ! M . Echo + b . Echo;
  var v: Bool = false; act s, r, k; comm s | r -> k;
  proc Scope = block({s, r}, b . (s + r));
  proc Spin = tau . Spin;)";

struct Forgery {
  Forgery(const std::string& left, const std::string& right, Question question, const std::string& relation)
      : pair(std::string(kForgedModel), left, right),
        criterion(find_relation(relation).value()),
        query{question, {&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, criterion, {}, {}, budget, findings,
              nullptr},
        claim{question, {&query.system(Hand::kLeft), &query.system(Hand::kRight)}, criterion} {
    query.relation = claim.bisimilarity();
  }

  Budget budget;
  certify::Meter meter{budget};
  Pair pair;
  Criterion criterion;
  Findings findings;
  Query query;
  certify::Claim claim;
};

class WithRoute final : public EngineAsAdvisor {
 public:
  WithRoute(Forgery& forgery, Hand hand, certify::Route route)
      : EngineAsAdvisor(forgery.query, forgery.meter), hand_(hand), route_(std::move(route)) {}

  certify::Route route(Hand hand, certify::Keeps, net::Tracking) override {
    return hand == hand_ ? std::move(route_) : certify::Route{};
  }

 private:
  Hand hand_;
  certify::Route route_;
};

auto is_rejected_as(const std::string& reason) {
  return testing::ThrowsMessage<certify::Rejected>(testing::HasSubstr(reason));
}

/// Takes each silent event with the next.
class InTwos final : public certify::Reducer {
 public:
  InTwos(net::Net& net, Budget& budget) : rules_(net, Access::kExclusive, budget) {}

  void runs(std::span<const net::Tokens> marked, std::span<const net::Value> values,
            std::vector<certify::Run>& out) override {
    State state;
    rules_.net().layout().pack(marked, values, state);
    net::TokenGame game;
    game.open(rules_, rules_.net().layout(), state);
    for (const net::Firing& first : game.firings()) {
      net::TokenGame later;
      later.open(rules_, rules_.net().layout(), game.fire(rules_, first));
      const auto second = std::ranges::find(later.firings(), kTau, &net::Firing::label);
      out.push_back({{{first, {}}, {*second, {}}}});
    }
  }
  [[nodiscard]] bool is_inert_by_mail(const net::Move&) const override { return true; }
  const certify::Siphon* siphon(const net::Marking&, std::span<const net::Firing>) override { return nullptr; }
  void begin_run() override {}

 private:
  net::Rules rules_;
};

TEST(Forgeries, NoEdgeEndsWithinATransaction) {
  Forgery forgery("hide({M}, Box ! M . Echo)", "Spin", Question::kEquivalence, "branching-interleaving");
  WithRoute advisor(forgery, Hand::kLeft,
                    {std::make_unique<InTwos>(forgery.claim.systems.left->net(), forgery.budget)});
  EXPECT_THAT([&] { return by_state_graphs(forgery.claim, advisor, forgery.meter); },
              is_rejected_as("within a transaction"));
}

TEST(Forgeries, UnknownStatesMayHideConcurrency) {
  Forgery forgery("a . b . delta", "a || b", Question::kRefinement, "pomset-trace");
  WithRoute advisor(forgery, Hand::kRight, {.rows = 2});
  EXPECT_FALSE(by_games(forgery.claim, Base::kInterleaving, advisor, forgery.meter));
}

TEST(Forgeries, UnknownStatesAnswerNothing) {
  Forgery forgery("a . b", "a || b", Question::kRefinement, "step-trace");
  WithRoute advisor(forgery, Hand::kRight, {.rows = 1});
  EXPECT_THAT([&] { return by_games(forgery.claim, Base::kStep, advisor, forgery.meter); },
              is_rejected_as("no answer"));
}

/// Has no edge at all.
class Silence final : public certify::Reducer {
 public:
  void runs(std::span<const net::Tokens>, std::span<const net::Value>, std::vector<certify::Run>&) override {}
  [[nodiscard]] bool is_inert_by_mail(const net::Move&) const override { return false; }
  const certify::Siphon* siphon(const net::Marking&, std::span<const net::Firing>) override { return nullptr; }
  void begin_run() override {}
};

/// Says that no silent event at the start of `term` matters to a formula about `a`.
void leave_out_silent_events(const std::string& term) {
  Forgery forgery("hide({M, k, x}, block({s, r}, " + term + "))", "a", Question::kEquivalence, "bhp");
  System& system = *forgery.claim.systems.left;
  ASSERT_NE(forgery.query.tables(Hand::kLeft), nullptr);
  Silence reducer;
  bool is_first = true;
  const auto next = [&](certify::Excerpt& excerpt) {
    excerpt = {system.initial(),
               {},
               [](const net::Firing& firing) { return firing.label() == kTau; },
               std::vector{system.labels().find("a")}};
    return std::exchange(is_first, false);
  };
  check_reduction(system, forgery.criterion, net::Tracking::kCounts, reducer, next, forgery.meter);
}

TEST(Forgeries, AFormulaGetsEachSilentEventThatBearsOnItsActions) {
  for (const std::string term :
       {"x . a", "a + x", "(x || b) . a", "x . (a || b)", "x . Box ! M || Box ? M . a", "x . s || b . r . a",
        "x{v := true} || [v] . a", "[v] . b + [!v] . x || a{v := true}", "Box ! M || Box ? M . a || x . Box ? M"}) {
    EXPECT_THROW(leave_out_silent_events(term), certify::Rejected) << term;
  }
  for (const std::string term : {"x || a", "(x + tau . b) || a . b", "x . Box ? M || a . Box ! M"})
    EXPECT_NO_THROW(leave_out_silent_events(term)) << term;
}

TEST(Forgeries, AFormulaGetsNoEdgeThatWasNotChecked) {
  Forgery forgery("a . (tau . b + tau . c)", "a", Question::kEquivalence, "bhp");
  System& system = *forgery.claim.systems.left;
  Silence reducer;
  const auto next = [&](certify::Excerpt& excerpt) {
    excerpt = {
        system.initial(), {{system.labels().find("a"), {}, system.initial()}}, [](const auto&) { return false; }};
    return true;
  };
  EXPECT_THAT([&] { check_reduction(system, forgery.criterion, net::Tracking::kCounts, reducer, next, forgery.meter); },
              is_rejected_as("not those of the net"));
}

TEST(Forgeries, ACertificateDoesNotPassToASystemThatIsMadeInTheSamePlace) {
  Forgery forgery("a", "b", Question::kEquivalence, "hp");
  System& system = *forgery.claim.systems.left;
  const certify::Claim claim{Question::kEquivalence, {&system, &system}, forgery.criterion};
  const certify::Certificate certificate = by_identity(claim).value();
  ASSERT_TRUE(certificate.covers(claim));
  system = std::move(*forgery.claim.systems.right);
  EXPECT_FALSE(certificate.covers(claim));
}

TEST(Forgeries, ASilentChoiceMattersUnlessItIsInertAndEnds) {
  for (const auto& [term, relation, is_indifferent] : std::vector<std::tuple<std::string, std::string, bool>>{
           {"a . (tau . b + tau . tau . b)", "rbhp", true},
           {"tau . (a || b) + tau . (a . b + b . a)", "branching-interleaving", true},
           {"tau . (a || b) + tau . (a . b + b . a)", "bs", false},
           {"a . (tau . b + tau . c)", "weak-interleaving", false},
           {"a . (tau . delta + Spin)", "branching-interleaving", false},
           {"a . (tau . b + tau . tau . b)", "interleaving", false}}) {
    Forgery forgery(term, term, Question::kEquivalence, relation);
    EngineAsAdvisor advisor(forgery.query, forgery.meter);
    EXPECT_EQ(
        is_indifferent_to_silent_choices(*forgery.claim.systems.left, forgery.query.relation, advisor, forgery.meter),
        is_indifferent)
        << term << " by " << relation;
  }
}

TEST(Forgeries, OneRefinementIsNoEquivalence) {
  Forgery forgery("a", "a + b", Question::kRefinement, "trace");
  EngineAsAdvisor advisor(forgery.query, forgery.meter);
  const certify::Certificate refines = by_games(forgery.claim, Base::kInterleaving, advisor, forgery.meter).value();
  forgery.claim.question = Question::kEquivalence;
  EXPECT_FALSE(certify::by_both_refinements(forgery.claim, {refines, refines}));
}

TEST(Forgeries, AWalkDoesNotLeaveASilentCycleBehind) {
  Forgery forgery("a . Spin", "a . delta", Question::kEquivalence, "divbranching-hp");
  const auto only_move = [&](Hand hand, bool is_silent) {
    net::Firing firing{};
    forgery.query.tables(hand)->net().for_each_move([&](const net::Move& move) {
      if ((move.label == kTau) == is_silent) firing.both[0] = &move;
    });
    return firing;
  };
  const Both<net::Firing> first = for_both([&](Hand hand) { return only_move(hand, false); });
  const certify::Walk::Edge edge{{{first.left, {}}, {first.right, {}}},
                                 {std::vector(3, only_move(Hand::kLeft, true)), {}},
                                 certify::PositionId{1}};
  certify::Walk walk{.names = {{{first.left, 0}}, {{first.right, 0}}}};
  walk.positions.push_back({{{edge}}, true});
  walk.positions.push_back({{}, true});
  Silence siphons;
  EXPECT_THAT(
      [&] {
        return by_one_order(forgery.claim, walk, {&siphons, &siphons}, forgery.meter);
      },
      is_rejected_as("neither taken as inert nor matched"));
}

/// Pairs the first closed subsystem of each side that does `a`, after `forge` has changed both.
certify::Verdict proof_with_forged_pair(Forgery& forgery,
                                        FunctionRef<void(certify::Subsystem&, const net::Net&)> forge) {
  const auto proof_of = [&](const certify::Claim& premise) {
    Both<Side> sides{Side(*premise.systems.left), Side(*premise.systems.right)};
    return decide(premise.question, {&sides.left, &sides.right}, premise.criterion, {.certify = true}, forgery.budget)
        .certificate;
  };
  certify::Precedents precedents;
  certify::BySubsystems rule(forgery.claim, precedents, forgery.meter);
  for (const Hand hand : kHands) {
    const net::Net& net = forgery.claim.systems[hand]->net();
    const auto found = reduction::find_subsystems(net, forgery.budget).subsystems;
    certify::Subsystem subsystem =
        *std::ranges::find(found, std::vector{net.labels.find("a")}, &reduction::Subsystem::actions);
    forge(subsystem, net);
    static_cast<void>(rule.open(hand, subsystem));
  }
  const certify::Verdict of_pair = proof_of(rule.pair_premise());
  if (!of_pair) return std::nullopt;
  rule.replace_pair(*of_pair);
  const certify::Verdict of_rest = proof_of(rule.premise());
  return of_rest ? certify::Verdict(rule.conclude(*of_rest)) : std::nullopt;
}

// The pair would never end, and so hide what comes after.
TEST(Forgeries, ASubsystemHasNoExitOfAnotherBranch) {
  Forgery forgery("(a || b) . c", "(a || b) . x", Question::kEquivalence, "hp");
  const auto forge = [](certify::Subsystem& subsystem, const net::Net& net) {
    subsystem.exits = net.joins.at(0).inputs;
    subsystem.exits.pop_back();
  };
  EXPECT_THROW(static_cast<void>(proof_with_forged_pair(forgery, forge)), InputError);
}

TEST(Forgeries, ASubsystemDoesNotKeepItsExitSecret) {
  Forgery forgery("(a || b) . c", "(a || b) . x", Question::kEquivalence, "hp");
  const auto forge = [](certify::Subsystem& subsystem, const net::Net&) { subsystem.exits.clear(); };
  EXPECT_THROW(static_cast<void>(proof_with_forged_pair(forgery, forge)), certify::Unfit);
}

TEST(Forgeries, ASubsystemDoesNotKeepItsMailSecret) {
  Forgery forgery("hide({M}, a . Box ! M || Box ? M . b)", "hide({M}, a . Box ! M || Box ? M . c)",
                  Question::kEquivalence, "bhp");
  const auto forge = [](certify::Subsystem& subsystem, const net::Net&) { subsystem.interface = {}; };
  EXPECT_THROW(static_cast<void>(proof_with_forged_pair(forgery, forge)), InputError);
}

// It would lose the transitions of the places that are still to be expanded.
TEST(Forgeries, NoSubsystemIsCutOutOfAPetriNetThatIsNotWhole) {
  PetriNet chain{.places = {{"first", 1}}};
  for (std::uint32_t i = 0; i < 10'000; ++i) {
    chain.places.push_back({"next"});
    chain.transitions.push_back({"a", false, {{i}}, {{i + 1}}});
  }
  Budget budget;
  certify::Meter meter(budget);
  System system(std::move(chain), {}, budget);
  ASSERT_FALSE(system.net().is_fully_expanded());
  certify::Precedents precedents;
  certify::BySubsystems rule({Question::kEquivalence, {&system, &system}, relation("bhp")}, precedents, meter);
  const certify::Subsystem all{.entries = {system.net().initial_tokens().front()}, .starts_at_once = true};
  EXPECT_THROW(static_cast<void>(rule.open(Hand::kLeft, all)), certify::Unfit);
}

TEST(Forgeries, ASubsystemStartsOnlyWithTokensThatAreThere) {
  Forgery forgery("b . (a || c)", "b . (a || c)", Question::kEquivalence, "hp");
  const auto forge = [](certify::Subsystem& subsystem, const net::Net&) { subsystem.starts_at_once = true; };
  EXPECT_THROW(static_cast<void>(proof_with_forged_pair(forgery, forge)), certify::Unfit);
}

}  // namespace
}  // namespace causeq::test
