// Which loops let the join after them be split. test/algebra checks that splitting changes no behaviour.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "causeq/net/net.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "support/explored.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// `Big` has too many values to try them all.
constexpr std::string_view kLoopDeclarations = R"(
  const N = 1000000000; type Big = 0..N; type Few = 0..5;
  type Phase = {idle, busy(left: Big)};
  act a, b, d; message M(Big); fifo mailbox Q; var flag: Bool = false;
  fun more(i: Big): Bool = i < 3;
  proc Below(i: Big, n: Big) = [i < n] . a;
  proc At(i: Big, n: Big) = [i == n];
)";

/// In the first state, where the loop has not started yet.
bool has_a_join(Explored& explored) {
  const net::Net& net = explored.system.net();
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  net.layout().unpack(net.initial(), marked, values);
  return std::ranges::any_of(marked, [&](net::Tokens tokens) { return net[tokens.place].role == net::Role::kJoin; });
}

bool is_split(std::string_view parameters, std::string_view arguments, std::string_view body) {
  Explored explored(fmt::format("{} proc P({}) = {};", kLoopDeclarations, parameters, body),
                    {.terms = {fmt::format("(b . P({}) || b) . d", arguments)}}, {});
  return has_a_join(explored);
}

TEST(Exclusion, SplitsTheJoinAfterALoopThatEndsOnItsParameters) {
  for (const char* body : {
           "[i < N] . a . P(i + 1, n) + [i == N]",
           "[i != N] . a . become(i = i + 1) + [i >= N] . eps",
           "[i + 1 <= n] . a + [n - i == 0]",
           "[2 * i < n] . a + [i + i >= n]",
           "[i < n && i % 2 == 0] . a + [i < n] . [i % 2 == 1] . b + [i > n] . d + [i == n]",
           "[i < 3 || i > 5] . a + [!(i != 4)]",
           "[i % n == 0] . a + [i % n != 0]",
           "[more(i)] . a + [!more(i)]",
           "[i < n] . [flag] . a + [i == n]",
           "([i < n] . a + [i == n]) + [i > n] . b",
           "if(i < n, a, delta) + if(i == n, eps, delta)",
           "let(j = i + 1, [j <= n] . a + [i == n])",
           "Below(i, n) + At(i, n)",
           "Below(i + 1, N) + At(N - 1, i)",
           "[i < n] . Q ? M(x: Big) . P(i + 1, x) + [i == n]",
           "[i + 1 <= n] . Q ? M(0) . P(i + 1, n) + [i == n]",
           "let(j = 2 * i, [j + 2 <= 2 * n] . Q ? M(0) + [j == 2 * n])",
           "Q ? M(x: Big) when x > 0 && i < n . P(i + 1, x) + [i == n]",
           "Q ? M(x: Big) . ([x < n] . P(i, n) + [x == n])",
           "sum(x: i + 1..n, a) + [i == n]",
       }) {
    EXPECT_TRUE(is_split("i: Big, n: Big", "0, 1", body)) << body;
  }
  EXPECT_TRUE(is_split("xs: List(Big, 9)", "[1]", "[len(xs) > 0] . a . P(tail(xs)) + [xs == []]"));
  EXPECT_TRUE(is_split("s: Set(1..99)", "{1}", "sum(x: s, a . P(s - {x})) + [s == {}]"));
  EXPECT_TRUE(is_split("p: Phase", "idle", "[p is busy] . a + [p is idle]"));
  EXPECT_TRUE(is_split("i: Few, n: Few", "0, 1", "[more(i) && i * n < 9] . a + [i == 3]"));
}

TEST(Exclusion, LeavesWholeWhatMayEndOrGoOn) {
  for (const char* body : {
           "[i <= n] . a + [i == n]",
           "[i < n] . a + [i == n] + b",
           "[i < n] . a + [i == n] + [i >= n]",
           "[i < n] . a + [i == n] . (b + eps)",
           "[i < n] . a + [i == n && !flag]",
           "[flag] . [i < n] . a + [i == n]",
           "Below(i, n) + At(i + 1, n)",
           "[i * i < n] . a + [i * n >= n]",
           "Q ? M(x: Big) when x < n . a + [i == n]",
           "Q ? M(x: Big) when 1 / x == 1 && i < n . a + [i == n]",
       }) {
    EXPECT_FALSE(is_split("i: Big, n: Big", "0, 1", body)) << body;
  }
  EXPECT_FALSE(is_split("i: Few, n: Few", "0, 1", "[more(i)] . a + [i == 2]"));
}

TEST(Exclusion, KeepsTheNetOfACountedLoopLinear) {
  for (const char* name : {"protocols/counted_loop", "protocols/rewritten/counted_loop"}) {
    Explored explored(workload(name), sized(3000), {.reduce = true});
    EXPECT_LE(explored.graph().state_count(), 30) << name;
    EXPECT_LE(explored.system.net().move_count(), 100 * 3000) << name;
    const net::Net& net = explored.system.net();
    for (std::size_t state = 0; net.has_queues() && state < explored.space.state_count(); ++state) {
      std::vector<net::Tokens> marked;
      std::vector<net::Value> values;
      net.layout().unpack(explored.space.state(id_at<StateId>(state)), marked, values);
      EXPECT_LE(marked.size(), 100) << "the producer has run ahead";
    }
  }
}

TEST(Exclusion, AFaultyGuardIsAnErrorOfTheModel) {
  for (const char* body : {"[1 / i > 0 && i > 0] . a + [i == 0]", "Below(i - 1, i - 1) + [i == 0]"}) {
    Explored explored(fmt::format("{} proc P(i: Big) = {};", kLoopDeclarations, body),
                      {.terms = {"(b . P(0) || b) . d"}}, {});
    EXPECT_THROW(explored.graph(), InputError) << body;
    EXPECT_TRUE(has_a_join(explored)) << body;
  }
}

bool has_a_fault(const std::string& declarations, const std::string& term) {
  try {
    Explored(declarations, {.terms = {term}}, {}).graph();
    return false;
  } catch (const InputError&) {
    return true;
  }
}

// Choices are analysed only on a side that has a fork, so the loop on its own follows the plain rules.
TEST(Exclusion, ChangesNoFaultOfRandomLoops) {
  constexpr std::array kGuards{
      "[i > 0]",  "[i > 0]",           "[6 / i > 1]", "[6 / i > 9]", "[6 / i > 1 && i > 0]", "[i > 0 && 6 / i > 1]",
      "[i == 1]", "[6 / (i - 1) > 0]", "[flag]"};
  constexpr std::array kAlternatives{"{} . a . P(i - 1)",
                                     "{} . delta",
                                     "{} . {} . a . P(i - 1)",
                                     "{} . Stop(i + 1)",
                                     "{} . let(j = 6 / i, delta)",
                                     "let(j = 6 / i, {} . a)",
                                     "{} . {} . Box ? M(1) . P(i - 1)",
                                     "sum(y: 0..2, [y < i] . {} . {} . a . P(i - 1))",
                                     "sum(y: 0..2, [y < i && 6 / i > 1 && i > 0] . a . P(i - 1))",
                                     "sum(y: 1..6 / i, {} . a)",
                                     "sum(y: 0..2, {} . {} . Box ? M(y) . P(i - 1))"};
  const std::uint32_t seeds = std::max(200U, seed_count(1'000));
  std::uint32_t faulty = 0;
  std::uint32_t split = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    const auto pick = [&](const auto& all) { return all[random() % all.size()]; };
    std::string body = "[i == 0]";
    for (std::size_t more = 1 + random() % 2; more-- > 0;) {
      const std::array parts{pick(kAlternatives), pick(kGuards), pick(kGuards)};
      body += " + " + fmt::format(fmt::runtime(parts[0]), parts[1], parts[2]);
    }
    const std::string declarations = fmt::format(
        "act a, b; message M(0..2); mailbox Box; var flag: Bool = false; proc Stop(k: 0..1) = delta;"
        "proc P(i: 0..{}) = {};",
        seed % 2 == 0 ? 2 : 1'000'000'000, body);
    const std::string start = fmt::format("{} . P({})", pick(std::array{"b", "Box ! M(1)"}), seed % 3);
    const std::string beside = fmt::format("({} || b) . b", start);
    const bool is_faulty = has_a_fault(declarations, start);
    EXPECT_EQ(has_a_fault(declarations, beside), is_faulty) << declarations << " " << start;
    Explored explored(declarations, {.terms = {beside}}, {});
    faulty += is_faulty ? 1 : 0;
    split += has_a_join(explored) ? 1 : 0;
  }
  EXPECT_GT(faulty, seeds / 5);
  EXPECT_LT(faulty, seeds / 5 * 4);
  EXPECT_GT(split, seeds / 3);
}

class GuardGenerator {
 public:
  explicit GuardGenerator(std::uint32_t seed) : random_(seed) {
    for (std::string& each : numbers_) each = number(2);
  }

  std::string condition(std::size_t depth) {
    constexpr std::array kComparisons{"<", "<=", "==", "!=", ">=", ">"};
    const std::size_t form = below(depth == 0 ? 1 : 5);
    if (form == 1) return "!" + condition(depth - 1);
    const std::string left = form == 0 ? numbers_[0] : condition(depth - 1);
    const char* const sign = form == 0 ? kComparisons[below(kComparisons.size())] : form == 2 ? "||" : "&&";
    return fmt::format("({} {} {})", left, sign, form == 0 ? numbers_[1 + below(2)] : condition(depth - 1));
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }

  std::string number(std::size_t depth) {
    constexpr std::array kAtoms{"i", "n", "i", "n", "0", "1", "2", "count(k: 0..2, k < i)", "len({i, n})"};
    constexpr std::array kSigns{"+", "-", "+", "-", "*"};
    if (depth == 0 || below(2) == 0) return kAtoms[below(kAtoms.size())];
    const std::string left = number(depth - 1);
    const char* const sign = kSigns[below(kSigns.size())];
    return fmt::format("({} {} {})", left, sign, number(depth - 1));
  }

  std::mt19937 random_;
  std::array<std::string, 3> numbers_;  ///< few, so that guards often speak of the same
};

/// The twin: whether some values up to 5 satisfy all the guards of the model.
bool guards_overlap(const syntax::Model& model) {
  for (syntax::Value both = 0; both < 36; ++both) {
    const std::array locals{both / 6, both % 6};
    const auto lets_pass = [&](const syntax::Term& term) {
      return term.form != syntax::Form::kGuard || syntax::evaluate(model, term.subject, {locals}) != 0;
    };
    if (std::ranges::all_of(model.terms, lets_pass)) return true;
  }
  return false;
}

TEST(Exclusion, AgreesWithTryingAllValuesOnRandomGuards) {
  const std::uint32_t seeds = seed_count(2'000);
  std::uint32_t proved = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    GuardGenerator random(seed);
    const std::string goes_on = random.condition(2);
    const std::string body = fmt::format("[{}] . a + [{}]", goes_on, random.condition(2));
    for (const std::int64_t top : {5, 1'000'000}) {
      Explored explored(fmt::format("act a; proc P(i: 0..{0}, n: 0..{0}) = {1};", top, body),
                        {.terms = {"(a . P(0, 0) || a) . a"}}, {});
      const bool is_proved = has_a_join(explored);
      if (top == 5 || is_proved) {
        EXPECT_EQ(is_proved, !guards_overlap(explored.parsed.model)) << body << " up to " << top;
      }
      proved += top != 5 && is_proved ? 1 : 0;
    }
  }
  EXPECT_GE(proved, seeds / 10);
}

}  // namespace
}  // namespace causeq::test
