// What `subsystems` must decide, and its refinements and properties against the exact engine.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "methods.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// With thirty workers, no method that visits the states of the whole could end.
constexpr std::string_view kCrowd = R"(
  type Id = 1..30;
  act go, done, a(Id), b(Id), got(Id, Bool);
  message Job, Ack, Tick, Ask, Is(Bool), Note(Id);
  mailbox In(1..31), Back(1..31), Own(Id), Boss; fifo mailbox Log;
  var seen(Id): Map(Id, Bool) = [i: Id -> false];
  proc Retry = tau . Retry + tau;
  proc Busy = go . Retry . Busy;
  proc Work(i: Id, slow: Bool) = if(slow, Retry . (a(i) || Retry . b(i)), a(i) || b(i));
  proc Stage(i: Id, slow: Bool) =
    if(i > 1, In(i) ? Job . Back(i) ! Ack) . Work(i, slow) . if(i < 30, In(i + 1) ! Job . Back(i + 1) ? Ack) . become();
  actor Worker(i: Id, slow: Bool) = In(i) ? Job . Work(i, slow) . Boss ! Note(i) . become();
  proc Master(slow: Bool) =
    go . par(i: Id, create(Worker(i, slow))) . par(i: Id, In(i) ! Job . Boss ? Note(i)) . done . become();
  proc Rounds(slow: Bool) = go . par(i: Id, Work(i, slow)) . done . become();
  proc Writer(i: Id, slow: Bool) = Work(i, slow) . Log ! Note(i) . Own(i) ? Ack . become();
  proc Reader = Log ? Note(i: Id) . Own(i) ! Ack . Reader;
  proc Counter(i: Id, n: 0..1000000) = Own(i) ? Tick . Back(i) ! Is(n % 2 == 0) . become(n = n + 1);
  proc Asker(i: Id) = for(k: 1..2, Own(i) ! Tick . Back(i) ? Is(even: Bool) . got(i, even));
  proc Marker(i: Id) = a(i){seen(i) := seen(i)[i := true]} . got(i, seen(i)[i]);
)";

Decision by_subsystems(std::string_view left, std::string_view right, const Criterion& criterion,
                       Question question = Question::kEquivalence) {
  const auto shown = [](std::string_view term) { return fmt::format("show({{go, done, a, b, got}}, {})", term); };
  return Pair(std::string(kCrowd), shown(left), shown(right))
      .answer(question, criterion, {.survey = true, .method = Method::kSubsystems});
}

TEST(Subsystems, ThatHaveConcurrentEventsAreComparedInPairs) {
  for (const std::string_view system :
       {"par(i: Id, Stage(i, {}))", "Master({})", "Rounds({})", "par(i: Id, Writer(i, {})) || Reader"}) {
    const Decision decision = by_subsystems("go . (" + fmt::format(fmt::runtime(system), false) + ")",
                                            "go . (" + fmt::format(fmt::runtime(system), true) + ")", relation("rbhp"));
    EXPECT_TRUE(decision.certificate) << system << ": " << reason(decision);
  }
}

TEST(Subsystems, NeedNoLocalStateThatNoRunReaches) {
  for (const auto& [left, right] :
       {std::pair("par(i: Id, Counter(i, 0) || Asker(i))", "par(i: Id, got(i, true) . got(i, false) . delta)"),
        std::pair("par(i: Id, Marker(i))", "par(i: Id, a(i) . got(i, true))")}) {
    const Decision decision = by_subsystems(left, right, relation("bhp"));
    EXPECT_TRUE(decision.certificate) << left << ": " << reason(decision);
  }
}

TEST(Subsystems, ThatAreIndependentNeedOnlyRefineEachOther) {
  const Decision decision = by_subsystems("par(i: Id, a(i) . b(i))", "par(i: Id, a(i) || b(i))", preorder("weak-trace"),
                                          Question::kRefinement);
  EXPECT_TRUE(decision.certificate) << reason(decision);
}

TEST(Subsystems, ThatAreEqualAreDecidedOnce) {
  const auto states = [](int count) {
    const auto all = [&](bool slow) { return fmt::format("par(i: 1..{}, Work(i, {}))", count, slow); };
    return by_subsystems(all(false), all(true), relation("bhp")).sizes.left.states;
  };
  EXPECT_GT(states(3), 0);
  EXPECT_EQ(states(30), states(3));
}

// The first never gets to its communication, whose argument is out of range. The second does.
TEST(Subsystems, ThatDifferOnlyInAFaultAreNotEqual) {
  Pair pair(R"(act s(0..1), r(0..1), c(0..0), u, v, w, a(0..1); comm s | r -> c, u | v -> w; var x(0..1): 0..1 = 0;
               proc A = a(0) . tau . block({s, r, u}, s(1) || ([x(0) == 1] . r(1) + [x(0) == 0] . u));
               proc B = a(1) . tau . block({s, r, u}, s(1) || ([x(1) == 1] . u + [x(1) == 0] . r(1)));)",
            "A || B", "a(0) . delta || a(1) . delta");
  EXPECT_EQ(pair.verdict(relation("bhp"), {.method = Method::kSubsystems}), Verdict::kUndecided);
}

// Undoing `d` leads to where `c` is an event of a thread that has not been split yet.
TEST(Subsystems, AreNotCutOutOfAThreadThatIsSplitLate) {
  Pair pair("act a, b, c, d;", "a . (b || c || interrupt(d, d)) . a", "a . (b || c . tau || interrupt(d, d)) . a");
  EXPECT_NE(pair.verdict(relation("bhhp"), {.method = Method::kSubsystems}), Verdict::kDifferent);
}

TEST(Subsystems, ThatEndInTwoJoinsAreNotOne) {
  Pair pair("act a, b, d, e, x, y, z; comm x | y -> z;", "block({x, y}, (a . a || x) . e || (a . b || y) . d)",
            "block({x, y}, (a . a || x) . e || (a . b || y) . d . tau)");
  EXPECT_NE(pair.verdict(relation("bhp"), {.method = Method::kSubsystems}), Verdict::kDifferent);
}

TEST(Subsystems, TheOneThatDiffersIsNamed) {
  const Decision decision =
      by_subsystems("par(i: Id, Work(i, false))", "par(i: Id, if(i == 7, a(i) . b(i), Work(i, true)))", relation("bs"));
  ASSERT_EQ(decision.verdict, Verdict::kDifferent);
  const std::optional<Location>& location = decision.witness.value().location;
  EXPECT_EQ(location.value().alike, 29);
  EXPECT_THAT(explanation(decision),
              testing::HasSubstr("29 subsystems behave alike on both sides, and one does not: Work(7"));
}

TEST(Subsystems, ProvePropertiesOfWhatTheyHide) {
  for (const std::string property : {"deadlock-free", "error-free", "causes({a(3)}, {got(3, true)})"}) {
    const Decision decision =
        decide_property(std::string(kCrowd), "par(i: Id, Marker(i) . Busy)", property, {.method = Method::kSubsystems});
    EXPECT_TRUE(decision.certificate) << property << ": " << reason(decision);
  }
}

/// Each stage is a ring of places between two buffers of one place. A slow one may go back silently.
PetriNet pipeline(std::uint32_t stages, bool is_slow) {
  PetriNet net;
  const auto add_place = [&](std::uint32_t tokens) {
    net.places.push_back({fmt::format("p{}", net.places.size()), tokens});
    return PetriNet::Arc{static_cast<std::uint32_t>(net.places.size() - 1)};
  };
  std::optional<std::pair<PetriNet::Arc, PetriNet::Arc>> buffer;
  for (std::uint32_t i = 0; i < stages; ++i) {
    const std::array ring{add_place(1), add_place(0), add_place(0), add_place(0)};
    net.transitions.push_back({fmt::format("take{}", i), false, {ring[0]}, {ring[1]}});
    if (buffer) {
      net.transitions.back().inputs.insert(net.transitions.back().inputs.begin(), buffer->first);
      net.transitions.back().outputs.insert(net.transitions.back().outputs.begin(), buffer->second);
    }
    net.transitions.push_back({"try", true, {ring[1]}, {ring[2]}});
    net.transitions.push_back({"work", true, {ring[2]}, {ring[3]}});
    if (is_slow) net.transitions.push_back({"again", true, {ring[2]}, {ring[1]}});
    buffer = {add_place(0), add_place(1)};
    net.transitions.push_back({fmt::format("give{}", i), false, {ring[3], buffer->second}, {ring[0], buffer->first}});
  }
  return net;
}

TEST(Subsystems, OfAPetriNetAreCutAtItsPlaces) {
  Pair pair(Both<PetriNet>{pipeline(30, false), pipeline(30, true)});
  const Decision decision = pair.decide(relation("bhp"), {.method = Method::kSubsystems});
  EXPECT_TRUE(decision.certificate) << reason(decision);
}

std::string model_with_subsystems(std::uint32_t seed) {
  return seed % 2 == 0 ? random_stages(seed).text
                       : random_wide_model(kFlavours[seed / 2 % kFlavours.size()], seed).text;
}

/// Nothing if it is undecided, or meets a fault.
std::optional<Verdict> verdict_by(Method method, Question question, Both<Side*> sides, const Criterion& criterion) try {
  Budget budget({.max_states = 800});
  const DecideOptions options{.reduction = method != Method::kExact, .witness = false, .method = method};
  const std::optional<Decision> decision = decide_within(1 << 20, question, sides, criterion, options, budget);
  return decision && decision->method ? std::optional(decision->verdict) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

TEST(Subsystems, AgreeWithTheExactEngineOnRefinements) {
  const std::uint32_t seeds = std::max(200U, seed_count(1000));
  std::uint32_t proved = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const Preorder asked = all_preorders()[seed / 2 % all_preorders().size()];
    const std::string model = model_with_subsystems(seed);
    const auto verdict = [&](Method method) -> std::optional<Verdict> {
      try {
        Pair pair(model, "Left", "Right");
        return verdict_by(method, Question::kRefinement, {&pair.side(Hand::kLeft), &pair.side(Hand::kRight)}, asked);
      } catch (const InputError&) {
        return std::nullopt;
      }
    };
    const std::optional<Verdict> fast = verdict(Method::kSubsystems);
    const std::optional<Verdict> exact = fast ? verdict(Method::kExact) : std::nullopt;
    if (!exact) continue;
    EXPECT_EQ(fast, exact) << model << name(asked);
    proved += fast == Verdict::kHolds ? 1 : 0;
  }
  fmt::print("{} of {} proved\n", proved, seeds);
  EXPECT_GT(proved, seeds / 10);
}

TEST(Subsystems, AgreeWithTheExactEngineOnProperties) {
  constexpr std::array kProperties{"deadlock-free",  "divergence-free",  "never({b(1)})", "reaches({a(0), b})",
                                   "exclusive({a})", "causes({a}, {b})", "error-free"};
  const std::uint32_t seeds = std::max(200U, seed_count(1000));
  std::uint32_t proved = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    const std::string model = model_with_subsystems(seed);
    const std::string property = kProperties.at(seed / 2 % kProperties.size());
    const auto verdict = [&](Method method) -> std::optional<Verdict> {
      try {
        const auto parsed = syntax::parse_model("test.aptc", model, {.terms = {"Left"}, .property = property});
        Budget budget;
        System system = aptc::compile(parsed.model, parsed.terms[0], {}, budget);
        Side side(system);
        return verdict_by(method, Question::kProperty, {&side, &side},
                          syntax::bind(parsed.model, parsed.property.value()));
      } catch (const InputError&) {
        return std::nullopt;
      }
    };
    const std::optional<Verdict> fast = verdict(Method::kSubsystems);
    const std::optional<Verdict> exact = fast ? verdict(Method::kExact) : std::nullopt;
    if (!exact) continue;
    EXPECT_EQ(fast, exact) << model << property;
    ++proved;
  }
  fmt::print("{} of {} proved\n", proved, seeds);
  EXPECT_GT(proved, seeds / 10);
}

}  // namespace
}  // namespace causeq::test
