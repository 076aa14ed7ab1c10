// Loops that end on guards of their parameters, before a join: split into threads, against one whole thread.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "causeq/net/net.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

/// Makes three loops that count to 2 and may call each other. In their text, `@` ends the name of each process, and `#`
/// each choice.
class LoopGenerator {
 public:
  explicit LoopGenerator(std::uint32_t seed) : random_(seed) {
    for (int loop = 0; loop < kLoops; ++loop) {
      std::string body = going_on(loop);
      if (below(3) == 0) body += " + " + going_on(loop);
      body += " + " + ending();
      text += fmt::format("proc P{}@(i: 0..2) = {} #;\n", loop, body);
    }
  }

  std::string term() {
    std::string branches = call(0, pick({"0", "1", "1"}));
    for (std::size_t more = below(4) == 0 ? 2 : 1; more > 0; --more) {
      branches += " || " + pick({"Box ! M(1) . ", "Q ! M(0) . ", "c . ", ""});
      branches += call(0, pick({"1", "1", "2"}));
    }
    return fmt::format(
        fmt::runtime(pick({"hide({{M}}, ({}) . d)", "hide({{M, a}}, c . ({}) . d)", "hide({{M}}, ({}) . (d || c))"})),
        branches);
  }

  std::string text;

 private:
  static constexpr int kLoops = 3;

  std::size_t below(std::size_t bound) { return random_() % bound; }
  std::string pick(std::initializer_list<const char*> texts) { return texts.begin()[below(texts.size())]; }

  std::string call(int first, const std::string& argument) {
    return fmt::format("P{}@({})", first + below(kLoops - first), argument);
  }

  /// Where loops nest, each calls only those from itself on, so that all end.
  std::string going_on(int loop) {
    std::string rest = nests_ && loop + 1 < kLoops && below(3) == 0 ? call(loop + 1, "1") + " . " : "";
    rest += call(nests_ ? loop : 0, "min(i + 1, 2)");
    const std::string guard =
        pick({"i < 2", "i < 2", "i != 2", "i + 1 <= 2", "i == 0 || i == 1", "i * i < 2", "i == 1"});
    const std::string event =
        pick({"a", "a", "b", "tau", "Box ! M(i)", "Q ! M(i)", "Box ? M(1)", "Q ? M(x: 0..2)", "b{v := 1}", "(a || b)"});
    switch (below(8)) {
      case 0: return fmt::format("if({}, {} . {}, delta)", guard, event, rest);
      case 1: return fmt::format("Q ? M(x: 0..2) when x <= i && ({}) . {}", guard, rest);
      case 2: return fmt::format("sum(k: i + 1..2, {} . {})", event, rest);
      case 3: return helper(fmt::format("[{}] . {} . {}", guard, event, rest));
      case 4: return fmt::format("[{}] . [v == 0] . {} . {}", guard, event, rest);
      default: return fmt::format("[{}] . {} . {}", guard, event, rest);
    }
  }

  /// Now and then it overlaps with going on.
  std::string ending() {
    const std::string guard =
        pick({"i == 2", "i == 2", "i == 2", "i >= 2", "!(i < 2)", "i > 1", "i / 2 == 1", "i >= 1"});
    switch (below(12)) {
      case 0: return helper(fmt::format("[{}]", guard));
      case 1: return fmt::format("let(j = i, [{}] . [j > 0])", guard);
      case 2: return fmt::format("[{}] . {}", guard, pick({"new(b)", "(eps || eps)", "[v == 0]", "(b + eps)"}));
      case 3: return fmt::format("([{}] + [i == 0] . b #)", guard);
      default: return fmt::format("[{}]", guard);
    }
  }

  std::string helper(const std::string& body) {
    text += fmt::format("proc H{}@(i: 0..2) = {};\n", ++helpers_, body);
    return fmt::format("H{}@(i)", helpers_);
  }

  std::mt19937 random_;
  bool nests_ = below(2) == 0;
  int helpers_ = 0;
};

/// In the whole version each choice has one more alternative, which only a variable rules out.
std::string loop_version(std::string_view text, bool is_whole) {
  std::string result;
  for (const char character : text) {
    if (character == '@') {
      result += is_whole ? "whole" : "";
    } else if (character == '#') {
      result += is_whole ? "+ [never] . a" : "";
    } else {
      result += character;
    }
  }
  return result;
}

TEST(Loops, BehaveTheSameWhetherTheirJoinIsSplitOrNot) {
  const std::uint32_t seeds = seed_count(150);
  std::uint32_t split = 0;
  for (std::uint32_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
    LoopGenerator random(seed);
    const std::string term = random.term();
    const std::string declarations =
        "act a, b, c, d; message M(0..2); mailbox Box; fifo mailbox Q; var v: 0..1 = 0; var never: Bool = false;\n" +
        loop_version(random.text, false) + loop_version(random.text, true);
    SCOPED_TRACE(fmt::format("seed {}\n{}{}", seed, declarations, loop_version(term, false)));
    Pair pair(declarations, loop_version(term, false), loop_version(term, true));
    for (const char* each : {"interleaving", "step", "hp", "rooted-divbranching-interleaving", "rooted-branching-hp"}) {
      EXPECT_EQ(pair.verdict(relation(each), {.witness = false}), Verdict::kEquivalent) << each;
    }
    const auto widest = [&](Hand hand) {
      const net::Net& net = pair.side(hand).system().net();
      std::uint32_t threads = 0;
      net.for_each_move([&](const net::Move& move) { threads = std::max(threads, net[move.place()].slots); });
      return threads;
    };
    split += widest(Hand::kLeft) == 1 && widest(Hand::kRight) > 1 ? 1 : 0;

    const std::string similar = random.term();
    Pair both_split(declarations, loop_version(term, false), loop_version(similar, false));
    Pair both_whole(declarations, loop_version(term, true), loop_version(similar, true));
    for (const char* each : {"weak-interleaving", "branching-hp"}) {
      EXPECT_EQ(both_split.verdict(relation(each), {.witness = false}),
                both_whole.verdict(relation(each), {.witness = false}))
          << each << " against " << similar;
    }
  }
  EXPECT_GE(split, seeds / 4);
}

}  // namespace
}  // namespace causeq::test
