// Limits are promises: on inputs that are large in many different ways, no command works for long without a poll.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "causeq/base/parallel.hpp"
#include "causeq/formats/graph_lines.hpp"
#include "causeq/formats/linear.hpp"
#include "causeq/plan/holds.hpp"
#include "causeq/run/checks.hpp"
#include "causeq/run/simulator.hpp"
#include "causeq/space/views.hpp"
#include "meter.hpp"

namespace causeq::test {
namespace {

/// The size of the inputs, and the most work between two polls: about one allocation, or 1,000 blocks, for each item.
std::size_t items() { return counts_blocks() ? 20'000 : 8'000; }
std::uint64_t most_work() { return counts_blocks() ? 20'000'000 : 7'000; }

/// `pattern` for each number below `count`. In it, `{0}` is that number and `{1}` the next.
std::string each(std::size_t count, std::string_view pattern, std::string_view separator = "") {
  std::string text;
  for (std::size_t i = 0; i < count; ++i)
    text.append(i == 0 ? "" : separator).append(fmt::format(fmt::runtime(pattern), i, i + 1));
  return text;
}

class Polling : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = testing::TempDir() + "causeq-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder_ = name;
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::string file(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name) << text;
    return folder_ / name;
  }

  /// The program leaves its inputs and its report to the system, so they are not taken apart here either.
  static void expect_polls(FunctionRef<void(Inputs&, Report&, Budget&)> command, Limits limits = {}) {
    Report report;
    Inputs inputs({}, report);
    const Reading reading =
        measure(most_work(), std::move(limits), [&](Budget& budget) { command(inputs, report, budget); });
    EXPECT_LE(reading.longest, most_work()) << reading.places;
    EXPECT_GT(reading.total, most_work()) << "the input is too small to show anything";
    EXPECT_EQ(report.tally().failed, 0);
    RecordProperty("longest", fmt::format("{} of {}", reading.longest, reading.total));
  }

  /// The checks of a model in which `N` is `size`.
  void check(std::size_t size, const std::string& model, Limits limits = {}) const {
    const std::string path =
        file("m.aptc", fmt::format("const N = {}; act a, b, c, e(0..N), f(0..N);\n{}", size, model));
    const bool may_give_up = limits.max_states.has_value();
    expect_polls(
        [&](Inputs& inputs, Report& report, Budget& budget) {
          run_checks({&path, 1}, {}, inputs, report, budget);
          EXPECT_EQ(report.exit_code(), may_give_up ? ExitCode::kUndecided : ExitCode::kPassed);
        },
        std::move(limits));
  }

  static void examine(const std::string& operand, FunctionRef<void(Side&, Budget&)> work) {
    expect_polls([&](Inputs& inputs, Report&, Budget& budget) {
      work(inputs.operands({&operand, 1}, budget).front().side(budget), budget);
    });
  }

  static void read(const std::string& operand) {
    examine(operand, [](Side&, Budget&) {});
  }

  [[nodiscard]] std::string term(std::size_t size, const std::string& declarations, const std::string& text) const {
    return file("m.aptc", fmt::format("const N = {}; act a, b, c, e(0..N), f(0..N);\n{}", size, declarations)) + ":" +
           text;
  }

  [[nodiscard]] std::string bpel(const std::string& body) const {
    return file("p.bpel", "<process name='P' suppressJoinFailure='yes'>" + body + "</process>");
  }

  const std::size_t n = items();

 private:
  std::filesystem::path folder_;
};

TEST(Meter, FindsALoopThatDoesNotPoll) {
  for (const bool polls : {false, true}) {
    const Reading reading = measure(1000, {}, [&](Budget& budget) {
      std::vector<std::unique_ptr<int>> made;
      made.reserve(5000);
      for (int i = 0; i < 5000; ++i) {
        made.push_back(std::make_unique<int>(i));
        if (polls) Budget(budget, 1).poll();
      }
      for (; !made.empty(); made.pop_back()) budget.poll();
    });
    EXPECT_EQ(reading.longest > 1000, !polls);
    EXPECT_EQ(reading.places.empty(), polls);
  }
}

// What a poll leaves half done is used again, to make the most of the work so far.
TEST_F(Polling, ALimitAtAnyPollLeavesTheRightVerdictOrNone) {
  const std::string path = file("m.aptc", R"(
    act a, b, e(0..300); message M(0..300); mailbox Box; fifo mailbox Q;
    proc Fill(i: 0..300) = [i < 300] . Box ! M(i) . Fill(i + 1) + [i == 300];
    check "": hide({M}, a . (Fill(0) || for(i: 0..299, Box ? M(i))) . b) ~ a . b;
    check "": a . par(i: 0..300, e(i)) . b !~ a . (par(i: 0..300, e(i)) || b);
    check "": hide({M}, sum(i: 0..300, e(i) . Q ! M(i)) || Q ? M(x: 0..300) . a) <= sum(i: 0..300, e(i)) . a;
    check "": par(i: 0..3, e(i) . a) . delta violates deadlock-free;)");
  bool has_stopped = true;
  for (std::size_t last = 1; has_stopped; last += 1 + last / (counts_blocks() ? 2 : 6)) {
    std::size_t polls = 0;
    Budget budget({.on_poll = [&] {
      if (++polls == last) throw LimitReached(Limit::kTime, "time is up");
    }});
    Report report;
    Inputs inputs({}, report);
    with_threads(1, [&] { run_checks({&path, 1}, {}, inputs, report, budget); });
    has_stopped = polls >= last;
    EXPECT_EQ(report.tally().failed, 0) << last;
    EXPECT_TRUE(has_stopped || report.exit_code() == ExitCode::kPassed);
    EXPECT_TRUE(last > 1 || report.exit_code() == ExitCode::kUndecided);
  }
}

// Reading models.

TEST_F(Polling, ManyDeclarations) {
  read(term(
      n,
      each(n, "const C{0} = {0}; act g{0}; proc P{0} = g{0} . P{1} + [C{0} > 1];\n") + fmt::format("proc P{} = a;", n),
      "(P0 || a) . b"));
}

TEST_F(Polling, LongTerms) {
  read(term(n, fmt::format("proc S = {}; proc C = {};", each(n, "e({0})", " . "), each(n, "f({0}) . a", " + ")),
            "S || C"));
}

TEST_F(Polling, CostlyConstants) {
  read(term(n, "const K = count(i: 0..N, j: 0..7, len({i, j}) == 1); var v(0..N): Bool = false;", "a"));
}

TEST_F(Polling, Imports) {
  const std::size_t files = 500;
  for (std::size_t i = 0; i < files; ++i)
    (void)file(fmt::format("{}.aptc", i), each(n / files, fmt::format("act g{}_{{0}};", i)));
  read(term(n, each(files, "import \"{0}.aptc\";"), "a"));
}

TEST_F(Polling, OrdersAndConflicts) {
  const std::size_t count = counts_blocks() ? 50 : 40;
  read(term(n,
            fmt::format("act {}; order {}; conflict {}; proc P = theta({});", each(count, "g{0}", ", "),
                        each(count, "g{0}", " < "), each(count - 1, "g{0} # g{1}", ", "), each(count, "g{0}", " || ")),
            "P"));
}

TEST_F(Polling, LongSets) {
  read(term(n,
            fmt::format("proc P = hide({{{0}}}, block({{{1}}}, a . e(0)));", each(n / 4, "e({0})", ", "),
                        each(20, "e({0})", ", ")),
            "P"));
}

TEST_F(Polling, GuardsOfLoops) {
  read(term(n, fmt::format("proc P(i: 0..N) = {};", each(n / 20, "[i + i + i + i + i + i + i + i + i == {0}]", " + ")),
            "(P(0) || a) . b"));
}

// Reading and writing other formats.

TEST_F(Polling, BpelWithLinks) {
  const std::size_t count = n / 4;
  read(bpel("<flow><links>" + each(count, "<link name='l{0}'/>") + "</links>" +
            each(count,
                 "<invoke partnerLink='p' operation='o{0}'><sources><source linkName='l{0}'/></sources></invoke>"
                 "<empty><targets><target linkName='l{0}'/></targets></empty>") +
            "</flow>"));
}

TEST_F(Polling, BpelWithDeadPaths) {
  const std::size_t count = counts_blocks() ? 300 : 90;
  read(bpel("<flow><links>" + each(count, "<link name='l{0}'/>") + "</links><pick>" +
            each(count,
                 "<onMessage partnerLink='p' operation='o{0}'><empty><sources><source "
                 "linkName='l{0}'/></sources></empty></onMessage>") +
            "</pick><empty><targets>" + each(count / 4, "<target linkName='l{0}'/>") + "</targets></empty>" +
            each(count, "<empty><targets><target linkName='l{0}'/></targets></empty>")
                .substr(each(count / 4, "<empty><targets><target linkName='l{0}'/></targets></empty>").size()) +
            "</flow>"));
}

TEST_F(Polling, Pnml) {
  const std::string path =
      file("n.pnml", "<pnml><net>" + each(n + 1, "<place id='p{0}'/>") +
                         each(n,
                              "<transition id='transition_number_{0}'/><arc source='p{0}' "
                              "target='transition_number_{0}'/><arc source='transition_number_{0}' target='p{1}'/>") +
                         "</net></pnml>");
  expect_polls([&](Inputs& inputs, Report& report, Budget& budget) {
    run_property(path, "error-free", {}, inputs, report, budget);
  });
}

TEST_F(Polling, AutAndTheWriters) {
  const std::string path =
      file("g.aut", fmt::format("des (0, {}, 4000000000)\n", n) + each(n, "({0}00, a_rather_long_label_{0}, {1}00)\n"));
  examine(path, [](Side& side, Budget& budget) {
    const LabelledGraph least = minimal_graph(side, {Abstraction::kBranching, Base::kInterleaving}, true, budget);
    const auto nowhere = [](std::string_view) {};
    write_graph(GraphSyntax::kAut, {least.graph, least.labels}, nowhere, budget);
    write_graph(GraphSyntax::kDot, {least.graph, least.labels}, nowhere, budget);
    (void)linear_specification(least, syntax::Semantics::kCausal, budget);
  });
}

// Running models.

TEST_F(Polling, AWideChoice) { check(n, R"(check "": sum(i: 0..N, e(i) . a) ~ sum(i: 0..N, e(i) . (a + a)) by hp;)"); }

TEST_F(Polling, AWideChoiceInLockstep) {
  check(n, R"(semantics lockstep; check "": sum(i: 0..N, a . e(i)) ||| b ~ b ||| sum(i: 0..N, a . e(i));)");
}

TEST_F(Polling, AWideFork) {
  check(n, R"(message Task(0..N), Done(0..N); mailbox Boss; actor W(i: 0..N) = self ? Task(i) . Boss ! Done(i);
              check "": hide({Task, Done}, a . par(i: 0..N, create(W(i)) . W(i) ! Task(i) . Boss ? Done(i)) . b) ~ a . b;)");
}

TEST_F(Polling, WideVisibleConcurrency) {
  check(n / 4, R"(check "": a . par(i: 0..N, e(i) . tau . f(i)) . b ~ a . par(i: 0..N, e(i) . f(i)) . b;)");
}

TEST_F(Polling, ADifferenceInAWideSystem) {
  check(n / 40,
        R"(check "": par(i: 0..N, e(i) . f(i)) . b !~ par(i: 0..N, if(i == 7, e(i) || f(i), e(i) . f(i))) . b;)");
}

TEST_F(Polling, AGather) {
  check(n / 16, R"(message Done; mailbox Boss;
                  check "": hide({Done}, par(i: 0..N, e(i) . Boss ! Done) || for(i: 0..N, Boss ? Done) . b) ~ par(i: 0..N, e(i)) . b;)");
}

TEST_F(Polling, LongProofs) {
  check(n / 8, R"(message Item, Ack; mailbox Box;
                  proc Fill(i: 0..N) = [i < N] . Box ! Item . Box ? Ack . Fill(i + 1) + [i == N];
                  proc Drain(i: 0..N) = [i < N] . Box ? Item . Box ! Ack . Drain(i + 1) + [i == N];
                  check "": hide({Item, Ack}, a . (Fill(0) || Drain(0)) . b) ~ a . b;)");
}

TEST_F(Polling, AThreadThatIsNotSplit) {
  check(counts_blocks() ? 60 : 20, R"(message Item(0..N); mailbox Box;
      check "": hide({Item}, a . (for(i: 0..N, Box ! Item(i)) || for(i: 0..N, Box ? Item(i)) || (eps + eps)) . b) ~ a . b;)");
}

TEST_F(Polling, ManyQueues) {
  check(n / 4, R"(message Token; fifo actor Node(i: 0..N) = self ? Token . if(i < N, Node(i + 1) ! Token, b);
                  check "": hide({Token}, a . Node(0) ! Token || par(i: 0..N, Node(i))) ~ a . b;)");
}

TEST_F(Polling, ALongRunToADifference) {
  check(n / 2, R"(proc P(i: 0..N, last: Bool) = if(i < N, a . P(i + 1, last), if(last, b, c));
                  check "": P(0, true) !~ P(0, false) by interleaving, weak-hp;
                  check "": P(0, true) !<= P(0, false) by trace, simulation, failures;
                  check "": P(0, true) . delta violates deadlock-free;)");
}

TEST_F(Polling, ALongRunOfAStoredGraph) {
  const auto chain = [&](std::size_t size) {
    return file(fmt::format("{}.aut", size),
                fmt::format("des (0, {}, {})\n", size, size + 1) + each(size, "({0}, a, {1})\n"));
  };
  const std::array paths{chain(2 * n), chain(2 * n + 1)};
  expect_polls([&](Inputs& inputs, Report&, Budget& budget) {
    auto&& operands = inputs.operands(paths, budget);
    const Relation strong{Abstraction::kStrong, Base::kInterleaving};
    EXPECT_TRUE(decide(operands[0].side(budget), operands[1].side(budget), strong, {}, budget).witness.has_value());
  });
}

TEST_F(Polling, StepsPomsetsAndHistories) {
  check(counts_blocks() ? 5 : 3, R"(var v: Bool = false; proc P(i: 0..N) = a . (b{v := !v} + tau . e(i));
      check "": par(i: 1..N, P(i)) ~ par(i: 1..N, P(i) + P(i)) by step, pomset, weak-hp, hhp;
      check "": par(i: 1..N, P(i)) <= par(i: 1..N, P(i) + c) by step-trace, weak-simulation;)");
}

TEST_F(Polling, AnInfiniteSystem) {
  check(
      n,
      R"(message Job; mailbox Box; proc P(i: 0..N) = e(i) . if(i == N, Box ! Job) . P((i + 1) % (N + 1)); proc Q(i: 0..N) = e(i) . Q((i + 1) % (N + 1));
              var x: Bool = false; check "": hide({Job}, a{x := false} . P(0) || [x] . Box ? Job) ~ a . Q(0);)",
      {.max_states = 3 * n});
}

TEST_F(Polling, AFormula) {
  examine(term(n, "proc P(i: 0..N) = a . P(min(i + 1, N));", "P(0)"),
          [formula = each(n / 2, "<a>") + "true"](Side& side, Budget& budget) {
            EXPECT_TRUE(holds(side, formula, {}, budget));
          });
}

TEST_F(Polling, Simulation) {
  examine(term(n, "", "for(i: 0..N, a) . sum(i: 0..N, e(i))"),
          [run = std::vector<std::string>(n + 1, "a")](Side& side, Budget& budget) {
            Simulator simulator(side.system(), budget);
            simulator.follow(run);
            EXPECT_EQ(simulator.enabled().size(), run.size());
          });
}

}  // namespace
}  // namespace causeq::test
