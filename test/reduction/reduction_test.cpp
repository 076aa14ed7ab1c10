#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "causeq/refine/refine.hpp"
#include "support/reductions.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq {
namespace {

constexpr std::string_view kDeclarations = R"(
  act a, b, c, d, s, r, t, u, k, put(0..0), get(0..0), pass(0..0);
  comm s | r -> k, t | u -> k, put | get -> pass;
  message M, N; mailbox Box, Other;
  var x: 0..1 = 0; var zero: 0..0 = 0;
)";

std::string hidden(std::string_view term) {
  return fmt::format("hide({{M, N, k, pass}}, block({{s, r, t, u, put, get}}, {}))", term);
}

/// A system, and what it would pass for if a side condition of the reduction were dropped. Without an impostor, the
/// system would then differ from itself as a single thread.
struct Trap {
  std::string_view condition;
  std::string_view relation;
  std::string_view system;
  std::string_view impostor;
};

constexpr std::string_view kBranching = "branching-interleaving";
constexpr std::string_view kHp = "branching-hp";

constexpr std::array kTraps{
    Trap{"the event is silent", kBranching, "a || b", "a . b"},
    Trap{"its thread cannot terminate", kBranching, "a . (tau . b + eps)", "a . b"},
    Trap{"its thread has no other move", kBranching, "a . (tau . b + c)", "a . b"},
    Trap{"no other move of its thread can get its message", kBranching,
         "a . (Box ! M . (Box ? M + Box ? N . c) || b . Box ! N)", "a . b"},
    Trap{"nobody else can take the message", kBranching, "a . (Box ! M || Box ? M . delta || b . Box ? M . c)",
         "a . b . delta"},
    Trap{"no equal message is pending", kHp,
         "a . Box ! M . Other ! N || b . Box ! M . Box ! N || Other ? N . Box ? N . Box ? M . c || d . Box ! M", ""},
    Trap{"no equal message can come", kHp, "a . (Box ! M || Box ? M . c || b . Box ! M)", "a . (b || c)"},
    Trap{"no equal thread can come", kHp, "a . (Box ! M || Taker || b . Taker)", "a . (b . delta || c)"},
    Trap{"no equal thread is there", kHp, "a . Taker || b . Taker || [x == 0] . d{x := 1} . Box ! M", ""},
    Trap{"no equal thread can come in a copy of its join", kBranching, "a . (Box ! M || Forker || b . Forker)", ""},
    Trap{"no equal thread can come as a partner", kBranching, "a . (Either || get(0) || b . Either)", ""},
    Trap{"no other partner can come", kBranching, "a . (s || r . delta || b . r . c)", "a . b . delta"},
    Trap{"the partners can make no other pair", kBranching, "a . ((s . b + t . c) || (r + u))", ""},
    Trap{"its arguments read no variable", kBranching, "a . (put(zero) || get(zero) . delta || b . get(0) . c)", ""},
    Trap{"nobody can write what it reads", kBranching, "a . ([x == 0] . tau . b || c{x := 1})", "a . (b || c)"},
    Trap{"nobody can read what it writes", kBranching, "a . (tau{x := 1} || [x == 0] . b)", "a . delta"},
    Trap{"nobody can write what it writes", kBranching, "a . (tau{x := 1} || b{x := 0}) . [x == 0] . c", "a . b . c"},
    Trap{"nobody else can create the actor", kHp, "a . (create(Once) || b . create(Once) . tau)", "a . (b || c)"},
    Trap{"a false guard may come true", kBranching, "a . ((tau . b + [x == 1] . c) || d{x := 1})", "a . (b || d)"},
    Trap{"a join may complete", kBranching, "a . (Box ! M || Box ? M . delta || (b || b) . Box ? M . c)",
         "a . b . b . delta"},
    Trap{"first events stay", "rooted-branching-interleaving", "tau || a", "tau . a"},
    Trap{"a silent cycle starves nothing", kBranching, "Spin || tau . a", "delta"},

    Trap{"a cut run starves nothing", kBranching, "LongSpin(0) || Slow(0)", "delta"},
    Trap{"a silent cycle stays", "divbranching-interleaving", "a . Spin", "a . delta"},
};

constexpr std::string_view kTrapDeclarations = R"(
  proc Taker = Box ? M . c;
  proc Forker = (Box ? M || d) . c;
  proc Either = put(0) . d + s . c + r;
  actor Once = c;
  proc Spin = tau . Spin;
  proc Slow(i: 0..9000) = [i < 9000] . tau . Slow(i + 1) + [i == 9000] . a;
  proc LongSpin(i: 0..599) = tau . LongSpin((i + 1) % 600);
)";

/// `term` as a single thread, in which an event has all the others for rivals. So next to nothing is skipped.
std::string whole(const std::string& term) { return fmt::format("({} || (eps + eps)) . (eps + eps)", term); }

TEST(Reduction, KeepsEachSideCondition) {
  const std::string declarations = std::string(kDeclarations) + std::string(kTrapDeclarations);
  for (const Trap& trap : kTraps) {
    const Relation relation = test::relation(trap.relation);
    const std::string system = hidden(trap.system);
    const bool has_impostor = !trap.impostor.empty();
    test::Pair pair(declarations, system, has_impostor ? std::string(trap.impostor) : whole(system));
    EXPECT_EQ(pair.verdict(relation, {.witness = false}), has_impostor ? Verdict::kDifferent : Verdict::kEquivalent)
        << trap.condition;
  }
}

TEST(Reduction, TakesALastReceiveWhateverItsCauses) {
  const std::string model = test::workload("protocols/accept_loop");
  const std::string system = "show({login, query, reply, logout}, Clients || Accept)";
  EXPECT_EQ(test::Pair(model, system, "Spec").verdict(test::relation(kHp)), Verdict::kDifferent);
  EXPECT_EQ(test::Pair(model, system, "tau . " + system).verdict(test::relation(kHp)), Verdict::kEquivalent);

  // The causes of the message that is left do matter if a later receive has something after it.
  const std::string rivals = hidden(
      "(a . Box ! M || b . Box ! M) . Other ! N || Other ? N . new(Box ? M) || Box ? M . c || d . Box ! M || Box ? M");
  test::Pair pair(std::string(kDeclarations), rivals, whole(rivals));
  EXPECT_EQ(pair.verdict(test::relation(kHp), {.witness = false}), Verdict::kEquivalent);
}

TEST(Reduction, KeepsTheSideConditionOnPartnersOutsideAnyScope) {
  const std::string system = "a . (Either || b . Either)";
  test::Pair pair("act a, b, c, e; proc Either = tau . c + e + shadow(e);", system, whole(system));
  EXPECT_EQ(pair.verdict(test::relation(kBranching), {.witness = false}), Verdict::kEquivalent);
}

/// Small actor systems that are full of races.
class ModelGenerator {
 public:
  explicit ModelGenerator(std::uint32_t seed) : random_(seed) {}

  using Body = std::vector<std::string>;

  /// Three actors that are alive from the start, and one that they may create.
  std::array<Body, 4> bodies() {
    std::array<Body, 4> result;
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i].resize(1 + below(i == 3 ? 2 : 4));
      for (std::string& part : result[i]) part = this->part(i < 3);
      // A loop that starts with a receive, and sends at most once, keeps the mailboxes bounded.
      if (below(3) == 0)
        result[i] = {pick({"Box ? M", "Box ? N", "Other ? M", "r", "(Box ? M + Other ? M)"}), atom(i < 3), local(),
                     "@"};
    }
    return result;
  }

  void mutate(std::array<Body, 4>& bodies) {
    Body& body = bodies[below(3)];
    const std::size_t size = body.size() - (body.back() == "@" ? 1 : 0);
    std::string& part = body[below(size)];
    switch (below(4)) {
      case 0: part = "(" + part + " . tau)"; break;
      case 1: part = "(tau . " + part + ")"; break;
      case 2: std::swap(part, body[below(size)]); break;
      default: part = below(2) == 0 ? "(" + part + " + " + local() + ")" : local();
    }
  }

  std::size_t below(std::size_t bound) { return random_() % bound; }

 private:
  std::string pick(std::initializer_list<const char*> options) { return options.begin()[below(options.size())]; }

  std::string local() {
    if (below(4) != 0) return pick({"a", "b", "c", "tau", "tau"});
    return pick({"tau{x := 1}", "tau{x := 1 - x}", "a{x := 0}", "([x == 0] . tau)", "([x == 1] . b)", "Loop"});
  }

  std::string atom(bool may_create) {
    switch (below(9)) {
      case 0:
      case 1: return pick({"Box ! M", "Box ! M", "Box ! N", "Other ! M"});
      case 2:
      case 3: return pick({"Box ? M", "Box ? M", "Box ? N", "Other ? M"});
      case 4: return pick({"s", "r", "s", "r", "t", "u"});
      case 5: return may_create ? "create($3)" : "tau";
      default: return local();
    }
  }

  std::string part(bool may_create) {
    std::string first = atom(may_create);
    switch (below(14)) {
      case 0:
      case 1: return "(" + first + " + " + atom(may_create) + ")";
      case 2: return "(" + first + " || " + atom(may_create) + ")";
      case 3: return below(2) == 0 ? "new(" + first + ")" : "(" + first + " + eps)";
      case 4:
        return below(2) == 0 ? pick({"new(Taker)", "Taker", "Forker"}) : "hide({a}, " + first + " ||| " + local() + ")";
      default: return first;
    }
  }

  std::mt19937 random_;
};

/// Declares the actors `name`0 to `name`3, and `name` as the system.
std::string declare(const std::string& name, const std::array<ModelGenerator::Body, 4>& bodies, bool twins) {
  std::string text;
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const std::string self = name + std::to_string(i);
    std::string body;
    for (const std::string& part : bodies[i]) body += (body.empty() ? "" : " . ") + (part == "@" ? self : part);
    for (std::size_t at = 0; (at = body.find('$')) != std::string::npos;) body.replace(at, 1, name);
    text += fmt::format("actor {} = {};\n", self, body);
  }
  return text +
         fmt::format("proc {} = {};\n", name, hidden(fmt::format("{0}0 || {0}1 || {0}{1}", name, twins ? 1 : 2)));
}

struct Tally {
  std::uint32_t compared = 0;
  std::uint32_t reduced = 0;
  std::uint32_t equivalent = 0;
};

void check_random_model(std::uint32_t seed, Tally& tally) {
  ModelGenerator generator(seed);
  auto bodies = generator.bodies();
  const bool twins = generator.below(5) == 0;
  std::string text =
      fmt::format("{} proc Loop = tau . Loop + c; proc Taker = Box ? M . c; proc Forker = (Box ? M || a) . c;\n{}",
                  kDeclarations, declare("L", bodies, twins));
  generator.mutate(bodies);
  text += declare("R", bodies, twins);
  SCOPED_TRACE(fmt::format("seed {}\n{}", seed, text));

  constexpr std::uint64_t kMostStates = 400;
  test::Explored full(text, {.terms = {"L", "R", whole("L")}}, {}, {});
  System right_system = aptc::compile(full.parsed.model, full.parsed.terms[1], {}, full.budget);
  if (!full.space.grow({kMostStates}, full.budget) ||
      !StateSpace(right_system, {}, full.budget).grow({kMostStates}, full.budget))
    return;

  const std::size_t reduced = test::expect_equivalent(full, {.reduce = true});
  test::expect_equivalent_in_every_way(full);

  Side left(full.system);
  Side right(right_system);
  const Relation relation{kAbstractions[1 + generator.below(kAbstractions.size() - 1)], kBases[generator.below(4)]};
  const Verdict verdict = decide(left, right, relation, {.reduction = false, .witness = false}, full.budget).verdict;
  ASSERT_NE(verdict, Verdict::kUndecided);
  left.forget();
  right.forget();
  ASSERT_EQ(decide(left, right, relation, {.witness = false}, full.budget).verdict, verdict) << name(relation);

  if (full.graph().state_count() <= kMostStates / 4) {
    System whole_system = aptc::compile(full.parsed.model, full.parsed.terms[2], {}, full.budget);
    Side unsplit(whole_system);
    ASSERT_EQ(
        decide(left, unsplit, Relation{Abstraction::kRootedDivbranching, Base::kHp}, {.witness = false}, full.budget)
            .verdict,
        Verdict::kEquivalent);
  }
  ++tally.compared;
  tally.reduced += reduced < full.graph().state_count() ? 1 : 0;
  tally.equivalent += verdict == Verdict::kEquivalent ? 1 : 0;
}

TEST(Reduction, ChangesNoVerdictOnRandomActorSystems) {
  Tally tally;
  const std::uint32_t models = std::max(100U, test::seed_count(1'000));
  for (std::uint32_t seed = 0; tally.compared < models && !HasFailure(); ++seed) check_random_model(seed, tally);
  fmt::print("{} models: {} reduced, {} equivalent\n", tally.compared, tally.reduced, tally.equivalent);
  EXPECT_GT(tally.reduced, models / 3);
  EXPECT_GT(tally.equivalent, models / 5);
  EXPECT_LT(tally.equivalent, models / 10 * 9);
}

}  // namespace
}  // namespace causeq
