#include <gmock/gmock.h>

#include <filesystem>
#include <set>

#include "../../lib/witness/src/weak_separation.hpp"
#include "causeq/base/machine.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/base/text.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/plan/holds.hpp"
#include "causeq/refine/refine.hpp"
#include "causeq/witness/strategy.hpp"
#include "support/operands.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

using testing::HasSubstr;

/// Checks each witness that it is shown, and tries it on the equivalent pairs that come later.
class Referee {
 public:
  void judge(Side& left, Side& right, Relation relation) {
    SCOPED_TRACE(name(relation));
    const Decision decision = decide(left, right, relation, {.reduction = ++turn_ % 3 != 0}, budget_);
    std::vector<std::string>& pool = pools_[name(relation) + (left.system().moves_in_steps() ? " in steps" : "")];
    if (decision.verdict == Verdict::kDifferent) {
      ASSERT_TRUE(decision.witness) << witness_note(decision);
      const Witness& witness = *decision.witness;
      ASSERT_EQ(holds(left, witness.formula, {.reduction = false}, budget_), witness.holds_on == Hand::kLeft)
          << witness.formula;
      ASSERT_EQ(holds(right, witness.formula, {}, budget_), witness.holds_on == Hand::kRight) << witness.formula;
      if (std::ranges::count(pool, witness.formula) == 0) pool.push_back(witness.formula);
    }
    for (std::size_t i = 0; decision.verdict == Verdict::kEquivalent && i < std::min(pool.size(), kTries); ++i) {
      const std::string& formula = pool[(turn_ + i) % pool.size()];
      ASSERT_EQ(holds(left, formula, {.reduction = false}, budget_),
                holds(right, formula, {.reduction = false}, budget_))
          << formula;
    }
  }

  void judge(Pair& pair, Relation relation) { judge(pair.side(Hand::kLeft), pair.side(Hand::kRight), relation); }

  /// How many of the witnesses so far hold `text`.
  [[nodiscard]] std::size_t count(std::string_view text) const {
    std::size_t found = 0;
    for (const auto& [relation, pool] : pools_) {
      found += std::ranges::count_if(pool, [&](const std::string& each) { return each.find(text) != each.npos; });
    }
    return found;
  }

 private:
  static constexpr std::size_t kTries = 10;

  Budget budget_{{.max_states = 1'000'000}};
  std::map<std::string, std::vector<std::string>> pools_;
  std::size_t turn_ = 0;
};

TEST(Witnesses, SeparateTheConformancePairsThatDifferAndNoOthers) {
  Referee referee;
  std::set<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(CAUSEQ_SOURCE_DIR "/test/conformance")) {
    if (entry.path().extension() == ".aptc") files.insert(entry.path());
  }
  for (const std::filesystem::path& file : files) {
    const syntax::Model model = syntax::parse_model(file, read_text(file)).model;
    for (const syntax::Check& check : model.checks) {
      SCOPED_TRACE(check.name);
      if (check.question != Question::kEquivalence) continue;
      Pair pair(model, check.left, check.right, {.open = check.open});
      for (const Criterion& each : check.relations) {
        if (std::holds_alternative<Preorder>(each)) continue;
        ASSERT_NO_FATAL_FAILURE(referee.judge(pair, std::get<Relation>(each)));
      }
    }
  }
  for (const char* part : {"until", " | ", "{", "caused by", "concurrent with", "undo"}) {
    EXPECT_GT(referee.count(part), 0U) << part;
  }
}

TEST(Witnesses, SeparateRandomTermsThatDifferAndNoOthers) {
  Referee referee;
  for (std::uint32_t seed = 0; seed < seed_count(200); ++seed) {
    const bool cyclic = seed % 4 == 3;
    const Terms terms = cyclic ? random_cyclic_terms(seed / 4) : random_finite_terms(seed);
    SCOPED_TRACE(terms.text());
    const auto pair = terms.pair();
    for (const Relation each : all_relations()) {
      if (!cyclic || each.base != Base::kHhp) {
        ASSERT_NO_FATAL_FAILURE(referee.judge(*pair, each));
      }
    }
  }
}

TEST(Witnesses, SeparateRandomGraphsThatDifferAndNoOthers) {
  Referee referee;
  for (std::uint32_t seed = 0; seed < seed_count(600); ++seed) {
    SCOPED_TRACE(seed);
    Both<LabelledGraph> graphs = random_graphs(seed);
    Stored left(std::move(graphs.left));
    Stored right(std::move(graphs.right));
    for (const Abstraction abstraction : kAbstractions) {
      ASSERT_NO_FATAL_FAILURE(referee.judge(left.side, right.side, {abstraction, Base::kInterleaving}));
    }
  }
  EXPECT_GT(referee.count("diverges"), 0U);
}

/// Whether no formula of this depth tells two states apart, from the definition.
bool alike(const Graph& one, StateId s, const Graph& two, StateId t, std::uint32_t depth) {
  const auto answered = [depth](const Graph& first, StateId from, const Graph& second, StateId to) {
    return std::ranges::all_of(first.row(from), [&](Edge move) {
      return std::ranges::any_of(second.row(to), [&](Edge answer) {
        return answer.label == move.label && alike(first, move.target, second, answer.target, depth - 1);
      });
    });
  };
  return depth == 0 || (answered(one, s, two, t) && answered(two, t, one, s));
}

TEST(Witnesses, AreARunOrHaveTheLeastDepth) {
  std::uint32_t deepest = 0;
  for (std::uint32_t seed = 0; seed < std::max(6000U, seed_count(600)); ++seed) {
    Both<LabelledGraph> graphs = random_graphs(seed);
    Stored left(std::move(graphs.left));
    Stored right(std::move(graphs.right));
    Budget budget;
    const Decision decision = decide(left.side, right.side, relation("interleaving"), {}, budget);
    if (!decision.witness) continue;
    logic::Formulas formulas;
    const logic::FormulaId formula = logic::parse_formula(decision.witness->formula, formulas);
    const bool is_run = logic::within(formulas, formula, preorder("trace"));
    ASSERT_EQ(is_run, decide(left.side, right.side, preorder("trace"), {}, budget).verdict == Verdict::kDifferent)
        << seed;
    if (is_run) continue;
    const std::uint32_t depth = formulas.depth(formula);
    ASSERT_TRUE(alike(*left.system.stored_graph(), kInitial, *right.system.stored_graph(), kInitial, depth - 1))
        << seed;
    deepest = std::max(deepest, depth);
  }
  EXPECT_GE(deepest, 2U);
}

LabelledGraph chain(std::uint32_t length, std::string_view last) {
  LabelledGraph result;
  Triples triples;
  const std::uint32_t a = index(result.labels.action("a"));
  for (std::uint32_t i = 0; i < length; ++i) triples.push_back({i, a, i + 1});
  triples.push_back({length, index(result.labels.action(last)), length + 1});
  result.graph = graph_of(length + 2, triples);
  return result;
}

TEST(Witnesses, MayBeDeeperThanAnyStack) {
  constexpr std::uint32_t kLength = 100'000;
  Stored left(chain(kLength, "b"));
  Stored right(chain(kLength, "c"));
  Budget budget;
  const Witness witness = decide(left.side, right.side, relation("interleaving"), {}, budget).witness.value();
  EXPECT_EQ(witness.run.size(), kLength);
  EXPECT_EQ(explanation(witness),
            "After a run of 100000 moves that ends in a . a . a, the left side can do b. "
            "The right side cannot: it can only do c.");
}

TEST(Witnesses, OutlineALongRunOfAStoredGraph) {
  constexpr std::uint32_t kLength = Trace::kEntriesOfOutline + 2;
  Stored left(chain(kLength, "b"));
  Stored right(chain(kLength, "c"));
  Budget budget;
  Trace trace = decide(left.side, right.side, relation("interleaving"), {}, budget).witness.value().traces.left;
  EXPECT_EQ(trace.entries.size(), Trace::kEntriesOfOutline);
  EXPECT_EQ(trace.length(), kLength + 1);
  trace.spell_out();
  ASSERT_EQ(trace.entries.size(), kLength + 1);
  EXPECT_EQ(trace.length(), kLength + 1);
  for (std::uint32_t i = 1; i <= kLength; ++i) {
    ASSERT_EQ(trace.entries[i].event.label, i < kLength ? "a" : "b");
    ASSERT_EQ(trace.entries[i].causes, std::vector{i - 1});
    ASSERT_EQ(trace.entries[i].edge, i);
  }
}

// At each level a state has both states of the level below, or one of them, so a formula without sharing doubles.
TEST(Witnesses, ShareTheirParts) {
  constexpr int kLevels = 40;
  std::string model = "act a, b, c; proc X0 = a; proc Y0 = b; proc Z0 = c;";
  for (int i = 1; i <= kLevels; ++i) {
    model +=
        fmt::format("proc X{0} = a.Y{1} + a.Z{1}; proc Y{0} = a.X{1} + a.Z{1}; proc Z{0} = a.X{1} + a.Y{1};", i, i - 1);
  }
  const Witness witness = Pair(model, "X40", "Y40").decide(relation("interleaving")).witness.value();
  EXPECT_THAT(witness.formula, testing::StartsWith("let F1 = "));
  EXPECT_LT(witness.formula.size(), 100U * kLevels);
}

TEST(Witnesses, ThatUndoAreCheckedDespiteSilentLoops) {
  Pair pair("act a, c; proc Spin = tau . Spin;", "(a || tau) + c + tau . a . Spin", "tau . a + a + c + tau . a . Spin");
  EXPECT_THAT(pair.decide(relation("bhhp")).witness.value().formula, HasSubstr("undo"));
}

TEST(Witnesses, OnLargeGraphsLeadToAnActionThatOneSideLacks) {
  const auto ring = [](std::string_view odd_one) {
    constexpr std::uint32_t kStates = 140'000;
    LabelledGraph result;
    const std::uint32_t a = index(result.labels.action("a"));
    Triples triples{{3, index(result.labels.action(odd_one)), 0}};
    for (std::uint32_t i = 0; i < kStates; ++i)
      triples.insert(triples.end(), {{i, a, (i + 1) % kStates}, {i, index(result.labels.action("b")), i}});
    result.graph = graph_of(kStates, triples);
    return result;
  };
  Stored left(ring("a"));
  Stored right(ring("c"));
  Budget budget;
  const Witness witness = decide(left.side, right.side, relation("rbhp"), {}, budget).witness.value();
  EXPECT_EQ(witness.formula, "<<a>><<a>><<a>><<c>>true");
  EXPECT_EQ(witness.holds_on, Hand::kRight);
}

TEST(Witnesses, OnLargeGraphsLookPastSilentEventsIfTheyCan) {
  const auto detour = [](std::string_view first, std::string_view second) {
    constexpr std::uint32_t kLength = 140'000;
    LabelledGraph result;
    Triples triples{{kLength, index(result.labels.action(first)), kLength + 1},
                    {kLength + 1, index(result.labels.action(second)), kLength + 2}};
    for (std::uint32_t i = 0; i < kLength; ++i) triples.push_back({i, index(kTau), i + 1});
    result.graph = graph_of(kLength + 3, triples);
    return result;
  };
  Stored left(detour("a", "b"));
  Stored right(detour("b", "a"));
  Budget budget;
  EXPECT_EQ(decide(left.side, right.side, relation("interleaving"), {}, budget).witness.value().formula, "<<a>>true");
}

TEST(Witnesses, NeedNoListOfTheWeakMoves) {
  std::uint32_t deepest = 0;
  for (std::uint32_t seed = 0; seed < seed_count(1000); ++seed) {
    Budget budget;
    const std::uint32_t states = 4 + seed % 40;
    Labels labels;
    for (const char* action : {"a", "b", "c"}) labels.action(action);
    const Graph graph =
        refine_to_quotient(graph_of(states, random_triples(states, seed)), Abstraction::kBranching, budget).graph;
    std::optional<Splits> kept;
    const Partition classes = weak_partition(graph, budget, seed % 2 == 0 ? &kept : nullptr);
    const Both<StateId> starts{kInitial, id_at<StateId>(seed / 2 % graph.state_count())};
    logic::Formulas formulas;
    const auto modality = [&](LabelId label) { return modality_of(labels, label, logic::Reach::kWeak); };
    const auto formula = separate_weakly(graph, kept, starts, modality, formulas, budget);
    ASSERT_EQ(formula.has_value(), classes[starts.left] != classes[starts.right]) << seed;
    if (!formula) continue;
    deepest = std::max(deepest, formulas.depth(*formula));
    for (const Hand hand : kHands) {
      Stored stored({reachable_part(graph, starts[hand], budget), labels});
      ASSERT_EQ(holds(stored.side, logic::print_formula(formulas, *formula), {.reduction = false}, budget),
                hand == Hand::kLeft)
          << seed;
    }
  }
  EXPECT_GE(deepest, 3U);
}

// The sides have the same runs, and differ in the order in which two exits are lost. Their weak moves, and their
// branching signatures, would take gigabytes.
TEST(Witnesses, OnSilentChainsTakeLittleMemory) {
  constexpr std::uint32_t kLength = 20'000;
  const auto own_exits = [](std::uint32_t swap) {
    LabelledGraph result;
    Triples triples;
    for (std::uint32_t i = 0; i < kLength; ++i) {
      const LabelId exit = result.labels.action(fmt::format("exit({})", i / 2 == kLength / 4 ? i ^ swap : i));
      triples.insert(triples.end(), {{i, index(kTau), i + 1}, {i, index(exit), kLength}});
    }
    result.graph = graph_of(kLength + 1, triples);
    return result;
  };
  Stored left(own_exits(0));
  Stored right(own_exits(1));
  for (const char* each : {"weak-interleaving", "rooted-branching-interleaving"}) {
    Budget small({.max_memory = resident_memory() + (std::uint64_t{400} << 20)});
    const Decision decision = decide(left.side, right.side, relation(each), {}, small);
    ASSERT_TRUE(decision.witness) << witness_note(decision);
    EXPECT_LT(decision.witness->formula.size(), 400U) << decision.witness->formula;
  }
}

// The levels come from rounds on all threads, which number the blocks as they come.
TEST(Witnesses, FromKeptLevelsDoNotDependOnTheThreads) {
  constexpr std::uint32_t kStates = 20'000;
  const auto witness = [](unsigned threads) {
    const auto system = [](std::uint32_t odd_target) {
      LabelledGraph result;
      const std::uint32_t a = index(result.labels.action("a"));
      const std::uint32_t b = index(result.labels.action("b"));
      Triples triples{{kStates / 3, b, odd_target}};
      for (std::uint32_t i = 0; i < kStates; ++i) {
        for (const std::uint32_t next : {i + 1, 7 * i + 3, 11 * i + 5}) triples.push_back({i, a, next % kStates});
        if (i % 3 != 1) triples.push_back({i, b, i * i % kStates});
      }
      result.graph = graph_of(kStates, triples);
      return result;
    };
    Stored left(system(1));
    Stored right(system(2));
    std::string formula;
    with_threads(threads, [&] {
      Budget budget;
      formula =
          decide(left.side, right.side, relation("interleaving"), {.survey = false}, budget).witness.value().formula;
    });
    return formula;
  };
  const std::string formula = witness(1);
  EXPECT_THAT(formula, HasSubstr("&&"));
  EXPECT_EQ(witness(16), formula);
}

// The last progress report comes just before the verdict. The first run fills the caches, and the second counts.
TEST(Witnesses, ThatPassALimitLeaveTheVerdict) {
  Pair pair("act a, b, c;", "(a || (b + c)) + (a || b) + ((a + c) || b)", "(a || (b + c)) + ((a + c) || b)");
  std::atomic<bool> stop = false;
  std::size_t reports = 0;
  std::size_t last_report = SIZE_MAX;
  const auto run = [&] {
    reports = 0;
    Budget budget({.interrupt = &stop, .on_progress = [&](const Progress&) { stop = ++reports == last_report; }});
    return decide(pair.side(Hand::kLeft), pair.side(Hand::kRight), relation("hhp"), {}, budget);
  };
  ASSERT_TRUE(run().witness);
  ASSERT_TRUE(run().witness);
  last_report = reports;
  const Decision decision = run();
  EXPECT_EQ(decision.verdict, Verdict::kDifferent);
  EXPECT_FALSE(decision.witness);
  EXPECT_THAT(witness_note(decision), HasSubstr("interrupted"));
}

}  // namespace
}  // namespace causeq::test
