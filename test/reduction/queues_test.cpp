// Reduction on queues, both with the whole net at hand and without.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "causeq/net/net.hpp"
#include "support/random_terms.hpp"
#include "support/reductions.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

constexpr std::string_view kQueueDeclarations = R"(
  act a, b, c, got(0..2); message V(0..2), Never; var x: 0..1 = 0;
  fifo mailbox Q, R; pairwise fifo mailbox P; mailbox Bag;
  proc Count(n: 0..1000000) = a . Count(n + 1);
  proc Idle = Bag ? Never;
  proc Huge = Bag ? Never . Count(0);
)";

/// `Huge` never moves, but has more local states than the net gets. So no proof can use the tables.
std::string among_idlers(std::string_view term, bool is_whole) {
  return fmt::format("hide({{V}}, {}) || {}", term, is_whole ? "Idle" : "Huge");
}

TEST(QueueReduction, KeepsEachSideCondition) {
  const std::string declarations = fmt::format("{}{}", kQueueDeclarations, R"(
    proc Take(at: Address) = at ? V(v: 0..2) . got(v);
    proc Put(to: Address, v: 0..2) = to ! V(v);
    proc Again(n: 0..2) = if(n < 2, Q ! V(n) || tau . Again(n + 1));
    proc Forward = R ? V(v: 0..2) . if(v == 0, Q, R) ! V(0);
    actor Sender(v: 0..2) = P ! V(v);
    actor Twin = Q ! V(1);
  )");
  // Each system differs from what it would pass for if the end of a queue were taken for its own.
  const std::vector<std::array<std::string_view, 3>> traps{
      {"no other branch sends", "a . (Q ! V(0) || Q ! V(1) || Take(Q))", "a . got(0)"},
      {"nor one that it calls", "a . (Put(Q, 0) || tau . Put(Q, 1) || Take(Q))", "a . got(0)"},
      {"nor another value of a par", "a . (par(v: 0..1, Q ! V(v)) || Take(Q))", "a . got(0)"},
      {"nor of a par over what was received", "R ! V(1) . R ? V(n: 0..2) . a . (par(v: 0..n, Q ! V(v)) || Take(Q))",
       "a . got(0)"},
      {"nor a recursion through a merge", "a . (Again(0) || Take(Q))", "a . got(0)"},
      {"nor what new has started", "a . (new(Q ! V(0)) . tau . Q ! V(1) || Take(Q))", "a . got(0)"},
      {"nor an actor that it has created", "a . (create(Twin) . Q ! V(0) || Take(Q))", "a . got(0)"},
      {"nor one with an address that it was told", "a . (R ! V(0) . Forward || Q ! V(1) || Take(Q))", "a . got(1)"},
      {"nobody else receives", "Q ! V(0) . a . (Take(Q) || b . Q ? V(_))", "a . (got(0) || b)"},
      {"there is one way to take the front", "Q ! V(0) . a . (Q ? V(0) . b + Q ? V(_) . c)", "a . b"},
      {"the thread reads no other queue", "Q ! V(0) . a . ((Take(Q) + Take(R)) || b . R ! V(1))", "a . (got(0) || b)"},
      {"nor that of another sender", "Sender(0) . a . (Take(P) || b . Sender(1))", "a . (got(0) || b)"},
      {"nor does anything else", "Q ! V(0) . a . (Take(Q) + c)", "a . got(0)"},
      {"the receive reads no variable", "Q ! V(0) . a . ([x == 0] . Take(Q) || b{x := 1})", "a . (got(0) || b)"},
      {"a send is not all beside a receive of any value", "a . ((R ! V(0) . b + Take(Q)) || c . Q ! V(1))",
       "a . (b || c)"}};
  for (const auto& [condition, system, impostor] : traps) {
    for (const bool is_whole : {true, false}) {
      Pair pair(declarations, fmt::format("c . ({})", among_idlers(system, is_whole)),
                fmt::format("c . ({} || delta)", impostor));
      EXPECT_EQ(pair.verdict(relation("branching-interleaving"), {.witness = false}), Verdict::kDifferent) << condition;
    }
  }
}

/// Three actors in a loop. Each answers a message with at most one, so the queues stay short.
class RingGenerator {
 public:
  explicit RingGenerator(std::uint32_t seed) : random_({}, seed), discipline_(pick({"fifo", "pairwise fifo"})) {}

  [[nodiscard]] std::string declare(const std::string& name, const std::array<std::string, 3>& bodies) const {
    std::string text;
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      std::string body = bodies[i];
      for (std::size_t at = 0; (at = body.find('$')) != std::string::npos;) body.replace(at, 1, name);
      text += fmt::format("{} actor {}{}(; starts: Bool = true) = {};\n", discipline_, name, i, body);
    }
    return text;
  }

  std::string body(std::size_t i) {
    const std::string first = pick({"tau", "tau", "a"}) + " . " + (below(2) == 0 ? send(i, "1") : "eps");
    const std::string second = below(3) == 0 ? send(i, "0") : "eps";
    std::string loop = handler(i);
    if (below(3) == 0) loop += " + " + handler(i);
    if (below(8) == 0) loop += " + b . become()";
    return fmt::format("if(starts, ({} {} {}) . become(starts = false), {})", first, pick({".", ".", "||"}), second,
                       loop);
  }

  std::size_t below(std::size_t bound) { return random_.below(bound); }

 private:
  std::string pick(std::initializer_list<const char*> options) { return options.begin()[below(options.size())]; }

  std::string send(std::size_t i, const std::string& value) {
    if (below(8) == 0) return fmt::format("if({0} == 0, $0, $1) ! V({0})", value);
    return fmt::format("${} ! V({})", (i + 1 + below(5) / 4) % 3, value);
  }

  std::string handler(std::size_t i) {
    const std::string receive =
        pick({"self ? V(v: 0..1)", "self ? V(v: 0..1)", "self ? V(v: 0..1) when v != x", "self ? V(v: {1})"});
    const std::string work = pick({"eps", "eps", "tau", "got(v)", "if(v == 0, c)", "tau{x := v}", "interrupt(tau, a)"});
    const std::string answer = below(4) == 0 ? "eps" : send(i, pick({"v", "1 - v"}));
    return fmt::format("{} . {} . {} . become()", receive, work, answer);
  }

  TermGenerator random_;
  std::string discipline_;
};

TEST(QueueReduction, ChangesNoVerdictOnRandomRings) {
  const std::uint32_t models = std::max(40U, seed_count(300));
  std::uint32_t compared = 0;
  std::uint32_t reduced = 0;
  std::uint32_t equivalent = 0;
  for (std::uint32_t seed = 0; compared < models && !HasFailure(); ++seed) {
    RingGenerator generator(seed);
    std::array<std::string, 3> bodies;
    for (std::size_t i = 0; i < bodies.size(); ++i) bodies[i] = generator.body(i);
    std::string text = fmt::format("{}{}", kQueueDeclarations, generator.declare("L", bodies));
    const std::size_t changed = generator.below(bodies.size());
    bodies[changed] = generator.below(2) == 0 ? generator.body(changed) : "tau . " + bodies[changed];
    text += generator.declare("R_", bodies);
    // It could use the back of each plain queue, and every front, if it ever moved.
    text += "proc Intruder = Bag ? Never . sum(to: {L0, L1, L2}, to ! V(0) || to ? V(0));";
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, text));

    const std::string left = among_idlers("L0 || L1 || L2", seed % 2 == 0);
    Explored full(text, {.terms = {left}}, {});
    Explored other(text, {.terms = {among_idlers("R_0 || R_1 || R_2", true)}}, {});
    if (!full.space.grow({300}, full.budget) || !other.space.grow({300}, other.budget)) continue;
    expect_equivalent_in_every_way(full);

    Pair pair(text, left, among_idlers("R_0 || R_1 || R_2", seed % 2 == 0));
    const Relation chosen{kAbstractions[1 + generator.below(kAbstractions.size() - 1)], kBases[generator.below(4)]};
    const Verdict exact = pair.verdict(chosen, {.reduction = false, .witness = false, .method = Method::kExact});
    const Decision decision = pair.decide(chosen);
    ASSERT_EQ(decision.verdict, exact) << name(chosen);

    Pair shared(text, left, "hide({V}, L0 || L1 || L2) || Intruder");
    ASSERT_EQ(shared.verdict(relation("rooted-divbranching-hp"), {.witness = false}), Verdict::kEquivalent);
    ++compared;
    reduced += decision.reduced ? 1 : 0;
    equivalent += exact == Verdict::kEquivalent ? 1 : 0;
  }
  fmt::print("{} models: {} reduced, {} equivalent\n", compared, reduced, equivalent);
  EXPECT_GT(reduced, models / 2);
  EXPECT_GT(equivalent, models / 10);
  EXPECT_LT(equivalent, models / 10 * 9);
}

TEST(QueueReduction, StoresNoStateOfAnElection) {
  Explored ring(read_text(CAUSEQ_SOURCE_DIR "/models/protocols/ring_election.aptc"), sized(64), {.reduce = true});
  EXPECT_EQ(ring.graph().state_count(), 3);
  EXPECT_FALSE(ring.system.net().is_fully_expanded());
}

}  // namespace
}  // namespace causeq::test
