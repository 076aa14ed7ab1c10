#include <gtest/gtest.h>

#include <map>
#include <set>

#include "causeq/base/parallel.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/refine/refine.hpp"
#include "causeq/report/explanation.hpp"
#include "support/explored.hpp"
#include "support/graphs.hpp"

namespace causeq {
namespace {

using test::Explored;
using Counts = std::pair<std::size_t, std::uint64_t>;

constexpr ExploreOptions kReduced{.reduce = true};
constexpr std::array<ExploreOptions, 4> kAllOptions{{{false, false}, {false, true}, {true, false}, {true, true}}};

Counts counts(Explored& explored) { return {explored.graph().state_count(), explored.graph().edge_count()}; }

Counts counts(const std::string& declarations, const std::string& term) {
  Explored explored("act a, b, c, s, r, k; comm s | r -> k; " + declarations, {.terms = {term}}, {});
  return counts(explored);
}

TEST(StateSpace, HasTheKnownSizes) {
  Explored scheduler(test::workload("scheduler"), test::sized(8), {});
  EXPECT_EQ(counts(scheduler), Counts(3 * 8 * 128, 3 * 8 * 9 * 64));  // 3N 2^(N-1) and 3N(N+1) 2^(N-2)
  Explored pipeline(test::workload("pipeline"), test::sized(6), {});
  EXPECT_EQ(counts(pipeline), Counts(729, 2 * 11 * 81));  // 3^N and 2(N + 5) 3^(N-2)
  EXPECT_EQ(counts("", "a || b"), Counts(5, 5));
  EXPECT_EQ(counts("", "a || a || a"), Counts(5, 4)) << "equal threads are counted";
  EXPECT_EQ(counts("", "a . c + b . c"), Counts(4, 4));
  EXPECT_EQ(counts("var x: 0..99999 = 0; act out(0..99999); proc P = [x < 3000] . out(x){x := x + 1} . P;", "P"),
            Counts(3001, 3000));
}

TEST(StateSpace, KeepsFiniteSystemsFinite) {
  for (const char* recursion : {
           "proc P = a . hide({b}, b . P);",
           "proc P = a . rename({a -> b, b -> a}, P);",
           "proc P = block({s, r}, s || r . P);",
           "proc P = block({s, r}, new(s) . r . P);",
           "proc P = hide({k}, block({s, r}, (s . a || r . b) . P));",
           "proc P = (a || b) . eps . P;",
           "proc P = (a + eps || b) . c . P;",
           "proc P = block({s, r}, Q . c); proc Q = (s || r . Q) + b;",
           "proc P = block({s, r}, Q || Q); proc Q = (a || s) . r . Q + (b || r) . s . Q;",
           "actor A = b . A; proc P = a . create(A) . P;",
           "semantics lockstep; proc P = a . (b || hide({c}, c . P));",
       }) {
    EXPECT_LT(counts(recursion, "P").first, 200U) << recursion;
  }
}

TEST(StateSpace, IsTheSameForAnyNumberOfThreads) {
  for (const ExploreOptions options : kAllOptions) {
    for (const auto& [name, size] : {std::pair{"philosophers", options.reduce ? 8U : 7U}, {"map_reduce", 4U}}) {
      std::vector<test::Triples> graphs;
      const std::string text = test::workload(name);
      const syntax::ParseOptions parsing = test::sized(size);
      for (const unsigned threads : {1U, 2U, 8U}) {
        with_threads(threads, [&] { graphs.push_back(test::triples_of(Explored(text, parsing, options).graph())); });
      }
      EXPECT_TRUE(graphs[0] == graphs[1] && graphs[0] == graphs[2]) << name;
    }
  }
}

/// Large plain graphs come from a compiled form of the net, and graphs with causes never do.
TEST(StateSpace, HasTheSameEdgesWithAndWithoutCauses) {
  const std::string declarations =
      "act a(0..9), b, s, r, k; comm s | r -> k; message M; mailbox Box; actor A = Box ? M . b;"
      "proc Noise = par(i: 1..6, a(i) . a(i) + eps); proc Pair = (s || b) . (r + eps);";
  for (const char* term : {"Pair || Pair", "b . block({s, r}, s . b || r) || b . b . block({s, r}, s . b || r)",
                           "(Box ! M || Box ! M . Box ! M) . create(A) || create(A)", "(s . (b || b) || r || b) . b"}) {
    const syntax::ParseOptions parsing{.terms = {std::string(term) + " || Noise"}};
    Explored plain(declarations, parsing, {});
    Explored causal(declarations, parsing, {.causes = true});
    Graph expected = copy_of(causal.graph(), causal.budget);
    std::vector<LabelId> labels;
    labels.reserve(causal.space.effect_count());
    for (std::size_t i = 0; i < causal.space.effect_count(); ++i) {
      labels.push_back(
          plain.system.labels().find(causal.system.labels().text(causal.space.effect(id_at<LabelId>(i)).label)));
    }
    relabel(expected, labels, causal.budget);
    EXPECT_GT(expected.state_count(), 2'000U) << term;
    EXPECT_EQ(counts(plain), Counts(expected.state_count(), expected.edge_count())) << term;
    EXPECT_TRUE(compare_graphs(plain.graph(), expected, {}, Abstraction::kStrong, plain.budget).equivalent) << term;
  }
}

TEST(StateSpace, StoresFewStatesOfWideActorSystems) {
  for (const bool causes : {false, true}) {
    for (const auto& [name, most] :
         {std::pair{"map_reduce", 3U}, {"file_system", 3U}, {"cloud", 4U}, {"scheduler", 301U}}) {
      Explored explored(test::workload(name), test::sized(300), {causes, true});
      EXPECT_LE(explored.graph().state_count(), most) << name;
      EXPECT_TRUE(explored.space.reduced());
    }
  }
  Explored pipeline(test::workload("pipeline"), test::sized(8), kReduced);
  EXPECT_EQ(pipeline.graph().state_count(), 511U);
}

TEST(StateSpace, StoresFewStatesOfAMasterThatCounts) {
  Explored explored(R"(
      const N = 300; act request, response; message Task, Done(1..N); mailbox Master;
      actor Worker(i: 1..N) = Worker(i) ? Task . Master ! Done(i) . Worker(i);
      proc Send(i: 1..N + 1) = [i <= N] . create(Worker(i)) . Worker(i) ! Task . Send(i + 1) + [i > N];
      proc Collect(i: 1..N + 1) = [i <= N] . Master ? Done(i) . Collect(i + 1) + [i > N];
      proc Serve = request . Send(1) . Collect(1) . response . Serve;)",
                    {.terms = {"show({request, response}, Serve)"}}, kReduced);
  EXPECT_EQ(explored.graph().state_count(), 3U);
}

TEST(StateSpace, RestoresSkippedEventsWithTheirCauses) {
  for (const ExploreOptions options : kAllOptions) {
    Explored explored("act a, b, c; message M; mailbox Box;", {.terms = {"hide({M}, a . Box ! M || b . Box ? M . c)"}},
                      options);
    const Graph& graph = explored.graph();
    const auto is_sink = [&](StateId state) { return graph.row(state).empty(); };
    const Trace trace =
        explored.space.trace(shortest_path(graph, kInitial, is_sink, explored.budget).value(), explored.budget);
    std::map<std::string, std::set<std::string>> causes;
    for (const Trace::Entry& entry : trace.entries) {
      std::set<std::string>& own = causes[entry.event.action];
      for (const std::uint32_t cause : entry.causes) own.insert(trace.entries[cause].event.action);
    }
    EXPECT_EQ(causes,
              (decltype(causes){{"a", {}}, {"b", {}}, {"Box!M", {"a"}}, {"Box?M", {"b", "Box!M"}}, {"c", {"Box?M"}}}));
    EXPECT_TRUE(trace.end.terminated);
  }
}

/// The message and the notes of the fault that exploration finds.
std::string fault_of(const std::string& declarations, const std::string& term, ExploreOptions options) {
  try {
    Explored(declarations, {.terms = {term}}, options).graph();
    return "none";
  } catch (const InputError& error) {
    return error.what() + ("; " + notes(error.diagnostics().front()).back());
  }
}

TEST(StateSpace, ReportsAFaultOnlyIfARunGetsThere) {
  const std::string declarations =
      "act a, s(0..3), r(0..3), k(0..1), out(0..1); comm s | r -> k; var x: 0..2 = 0;"
      "proc Up(i: 0..1) = a . tau . Up(i + 1); proc Add = tau{x := x + 1} . Add;";
  for (const ExploreOptions options : kAllOptions) {
    const auto fault = [&](const std::string& term) { return fault_of(declarations, term, options); };
    EXPECT_EQ(fault("Up(0)"), "the value 2 is out of range for `Up`, which takes 0..1; after the run: a, tau, a, tau");
    EXPECT_EQ(fault("a . Add"), "the value 3 is out of range for `x`, which takes 0..2; after the run: a, tau, tau");
    EXPECT_EQ(fault("a{x := 2} . hide({out}, out(x))"),
              "the value 2 is out of range for `out`, which takes 0..1; after the run: a");
    EXPECT_NE(fault("s(1){x := 1} || r(1){x := 2}").find("writes different values to `x`"), std::string::npos);
    EXPECT_NE(fault("s(3) || r(3)").find("`k(3)`, which is out of range"), std::string::npos);
    EXPECT_EQ(fault("block({a}, Up(0))"), "none");
    EXPECT_EQ(fault("[x == 1] . out(2) + [x != 0] . [2 / x == 1] . a + s(3)"), "none");
  }
}

std::string growth_of(const std::string& declarations, ExploreOptions options) {
  Explored explored("act a, b, c; message M(0..1); mailbox Box;\n" + declarations, {.terms = {"P"}}, options,
                    {.max_states = 300});
  EXPECT_THROW(explored.graph(), LimitReached);
  const std::optional<Growth> growth = explored.space.growth();
  EXPECT_TRUE(!growth || !growth->run.entries.empty());
  return growth ? explanation(*growth) : "nothing";
}

TEST(StateSpace, SaysWhatGrows) {
  for (const ExploreOptions options : kAllOptions) {
    EXPECT_EQ(growth_of("proc P = a . hide({M}, Box ! M(1)) . P;", options),
              "the mailbox of Box keeps filling with M(1)");
    EXPECT_EQ(
        growth_of("proc W = b . W; proc P = a . new(W) . P;", options),
        "`new` keeps starting copies of W (line 2); to start a process only once, make it an actor and use `create`");
    EXPECT_NE(growth_of("proc W = (b || c) . W; proc P = a . new(W) . P;", options).find("copies of W"),
              std::string::npos);
    EXPECT_EQ(growth_of("proc C(i: 0..999) = a . C((i + 1) % 1000); proc P = C(0);", options), "nothing");
  }
}

TEST(StateSpace, TakesLongTermsWithoutDeepRecursion) {
  std::string sequence = "a";
  std::string choice = "out(0)";
  std::string calls = "proc C0 = a;";
  for (int i = 1; i < 20'000; ++i) {
    sequence += i % 2 == 0 ? " . a" : " . new(eps) . (eps || eps)";
    choice += " + out(" + std::to_string(i) + ")";
    calls += "proc C" + std::to_string(i) + " = b + C" + std::to_string(i - 1) + ";";
  }
  EXPECT_EQ(counts("proc P = " + sequence + ";", "P"), Counts(10'002, 10'001));
  EXPECT_EQ(counts("act out(0..19999); proc P = " + choice + ";", "P"), Counts(3, 20'001));
  EXPECT_EQ(counts(calls, "C19999"), Counts(3, 3));
}

}  // namespace
}  // namespace causeq
