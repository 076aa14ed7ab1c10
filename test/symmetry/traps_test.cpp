// Systems that look symmetric and are not. Each trap comes in two mirror images, so that whichever representatives a
// false symmetry chose, they would hide the violation in one of them.
#include <fmt/core.h>

#include "asking.hpp"
#include "causeq/net/net.hpp"
#include "causeq/reduction/representatives.hpp"
#include "causeq/reduction/symmetry_finder.hpp"

namespace causeq::test {
namespace {

const std::string kTwoIds = R"(
type Id = 1..3;
act a, bad, go(Id), stop(Id);
message M(Id);
mailbox Bag;
fifo mailbox Line;
var x: 0..3 = 0;
var y: 0..3 = 0;
var ids: Set(Id) = {};
var row: List(Id, 3) = [];
var up(Id): Bool = false;
var down(Id): 0..1 = 0;
proc Pick = sum(i: Id, j: Id, [i != j] . tau{x := i, y := j, ids := {i, j}, up(i) := true, down(j) := 1});
)";

void expect_no_yes(const std::string& declarations, const std::string& term, const std::string& property,
                   const std::string& assuming = {}) {
  SCOPED_TRACE(term + " satisfies " + property);
  Asking asking(declarations, {term}, property, assuming);
  EXPECT_EQ(asking.holds(kWithoutSymmetry).value().verdict, Verdict::kFails);
  EXPECT_NE(asking.holds(kBySymmetry).value().verdict, Verdict::kHolds);
}

void expect_bad(const std::string& guard, const std::string& before = "Pick") {
  expect_no_yes(kTwoIds, fmt::format("{} . [{}] . bad", before, guard), "never({bad})");
}

Decision by_symmetry(const std::string& declarations, const std::string& term, const std::string& property,
                     const std::string& assuming = {}) {
  return Asking(declarations, {term}, property, assuming).holds(kBySymmetry).value();
}

TEST(SymmetryTraps, AreBaitedWithARealSymmetry) {
  const Decision decision = by_symmetry(kTwoIds, "Pick . [x == y] . bad", "never({bad})");
  EXPECT_EQ(decision.verdict, Verdict::kHolds);
  EXPECT_EQ(decision.sizes.left.states, 2U);
}

TEST(SymmetryTraps, OrderAndArithmetic) {
  for (const char* guard : {"x < y", "x > y", "x + 1 == y", "y + 1 == x"}) expect_bad(guard);
}

TEST(SymmetryTraps, TheFirstElementOfASet) {
  for (const char* guard : {"min(ids) == x", "min(ids) == y"}) expect_bad(guard);
  for (const char* guard : {"head(row) == x", "head(row) == y"}) expect_bad(guard, "Pick . tau{row := [i | i: ids]}");
}

TEST(SymmetryTraps, AnIdThatIsNamed) {
  for (const char* id : {"1", "2", "3"}) {
    expect_bad(fmt::format("x == {}", id));
    expect_bad(fmt::format("up({})", id));
    expect_bad(fmt::format("!({} in ids)", id));
    expect_no_yes(kTwoIds, "Pick", fmt::format("always(y != {})", id));
    expect_no_yes(kTwoIds, "Pick . go(x)", fmt::format("never({{go({})}})", id));
  }
}

TEST(SymmetryTraps, ARangeThatLeavesOutAnId) {
  for (const char* range : {"1..2", "2..3"}) {
    expect_bad(fmt::format("!exists(i: {}, i == x)", range));
    expect_no_yes(kTwoIds + fmt::format("var z: {} = 2;", range), "Pick . tau{z := x}", "error-free");
  }
}

TEST(SymmetryTraps, AQuantifierThatStopsBeforeAFault) {
  for (const char* first : {"up(i)", "down(i) == 1"}) {
    const std::string second = first[0] == 'u' ? "down(i) == 1" : "up(i)";
    expect_no_yes(kTwoIds, fmt::format("Pick . [exists(i: Id, {} || ({} && head(row) == i))] . a", first, second),
                  "error-free");
  }
}

TEST(SymmetryTraps, AFaultInAValueFromOutsideTheQuantifier) {
  const std::string model = kTwoIds + "var sign: -1..1 = -1; fun fits(n: 0..1): Bool = true;";
  for (const char* first : {"up(i)", "!up(i)"}) {
    expect_no_yes(
        model,
        fmt::format("sum(k: Id, tau{{up(k) := !false}}) . [let(n = 1 / sign, exists(i: Id, {} || fits(n)))] . a",
                    first),
        "error-free");
  }
}

TEST(SymmetryTraps, AnEmptySetThatMeetsTwoSorts) {
  const std::string model = "act a, bad; var ids: Set(0..1) = {}; var truths: Set(Bool) = {};";
  for (const char* truth : {"c", "!c"}) {
    expect_no_yes(model,
                  fmt::format("sum(i: 0..1, [i in ids] . a{{ids := {{i}}}}) + sum(c: Bool, a{{truths := {{c}}}})"
                              " . [let(e = {{}}, ids == e && truths != e) && exists(c: truths, {})] . bad",
                              truth),
                  "never({bad})");
  }
}

TEST(SymmetryTraps, ALoopIntoAQueue) {
  for (const char* who : {"x", "y"}) {
    expect_no_yes(kTwoIds,
                  fmt::format("hide({{M}}, Pick . for(i: Id, Line ! M(i)) . Line ? M(i: Id) . [i == {}] . bad)", who),
                  "never({bad})");
  }
}

TEST(SymmetryTraps, ABroadcastThatIsSeen) {
  for (const char* who : {"x", "y"}) {
    Asking asking(kTwoIds, {fmt::format("Pick . (for(i: Id, Bag ! M(i)) || Bag ? M({}) . a)", who),
                            "Pick . (par(i: Id, Bag ! M(i)) || Bag ? M(x) . a)"});
    EXPECT_NE(asking.compare(Question::kEquivalence, relation("branching-interleaving"), kBySymmetry).value().verdict,
              Verdict::kEquivalent);
  }
}

TEST(SymmetryTraps, AnInitialValue) {
  for (const char* id : {"1", "3"}) {
    const Decision decision =
        by_symmetry(kTwoIds + fmt::format("var first: Id = {};", id), "Pick . [x == first] . bad", "never({bad})");
    ASSERT_EQ(decision.verdict, Verdict::kFails);
    EXPECT_EQ(decision.interchangeable.at(0).size(), 2U);
  }
}

TEST(SymmetryTraps, SidesThatPermuteDifferently) {
  for (const char* partner : {"if(i == 1, 1, 5 - i)", "if(i == 3, 3, 3 - i)"}) {
    Asking asking(kTwoIds, {"sum(i: Id, go(i) . stop(i))", fmt::format("sum(i: Id, go(i) . stop({}))", partner)});
    EXPECT_NE(asking.compare(Question::kRefinement, preorder("trace"), kBySymmetry).value().verdict, Verdict::kHolds);
  }
}

/// Among representatives, one and the same thread may seem to wait for ever while the real ones take turns.
TEST(SymmetryTraps, FairnessForEachInstance) {
  const std::string model = kTwoIds + "proc Turn(i: Id) = (go(i){x := i} + [x != i] . stop(i)) . become();";
  expect_no_yes(model, "par(i: Id, Turn(i))", "eventually({stop})");
  expect_no_yes(model, "par(i: Id, Turn(i))", "eventually({stop})", "forall(i: Id, weak({stop(i)}))");
  EXPECT_EQ(by_symmetry(model, "par(i: Id, Turn(i))", "eventually({stop})", "forall(i: Id, strong({stop(i)}))").verdict,
            Verdict::kHolds);
  const std::string waiting = kTwoIds + "proc Wait(i: Id) = [x == i] . bad + [x != i] . tau{x := i} . become();";
  expect_no_yes(waiting, "par(i: Id, Wait(i))", "eventually({bad})");
}

TEST(Symmetry, FollowsAThreadThatWaitsThroughThePermutations) {
  const std::string model =
      kTwoIds + "proc Once(i: Id) = go(i){up(i) := true}; proc Stir = sum(i: Id, tau{x := i}) . Stir;";
  EXPECT_EQ(by_symmetry(model, "par(i: Id, Once(i)) || Stir", "eventually(forall(i: Id, up(i)))").verdict,
            Verdict::kHolds);
}

TEST(Symmetry, SeesThroughAHiddenBroadcastAndAWideJoin) {
  const std::string model = R"(type Id = 1..40; act work(Id), done; message Go; mailbox Box(Id);
    proc Team = hide({Go}, for(i: Id, Box(i) ! Go) || par(i: Id, Box(i) ? Go . work(i))) . done;)";
  EXPECT_EQ(by_symmetry(model, "Team", "always-possible({done, work})").verdict, Verdict::kFails);
  EXPECT_EQ(by_symmetry(model, "Team", "deadlock-free").verdict, Verdict::kHolds);
  const Decision violated = by_symmetry(model, "Team", "never({done})");
  EXPECT_EQ(violated.violation.value().trace.entries.size(), 3 * 40U + 1);
  EXPECT_EQ(violated.interchangeable.at(0).size(), 40U);
}

TEST(Symmetry, IsRejectedIfItsCoordinatesAreDamaged) {
  Budget budget;
  certify::Meter meter(budget);
  Asking asking(kTwoIds, {"Pick . go(x)"}, "deadlock-free");
  Both<System> systems = asking.systems({});
  systems.left.net().expand_all(SIZE_MAX, budget);
  const certify::Claim claim{Question::kProperty, {&systems.left, &systems.left}, asking.property()};
  const auto blueprint = std::make_shared<const certify::Blueprint>(claim, certify::Focus{Hand::kLeft}, meter);
  reduction::SymmetryFinder finder(blueprint, budget);
  const certify::Coordinates sound = finder.finish().finish()->coordinates();
  std::size_t damaged = 0;
  for (std::size_t i = 0; i < sound.nodes.size(); ++i) {
    if (sound.nodes[id_at<net::NodeId>(i)].mentions.empty()) continue;
    certify::Coordinates forged = sound;
    forged.nodes[id_at<net::NodeId>(i)].mentions.pop_back();
    EXPECT_THROW(certify::Symmetry(blueprint, forged, meter), certify::Rejected) << i;
    ++damaged;
  }
  EXPECT_GT(damaged, 10U);
}

}  // namespace
}  // namespace causeq::test
