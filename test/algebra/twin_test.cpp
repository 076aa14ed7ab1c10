// The engine against its brute-force twin, under all thirty relations.
#include "twin.hpp"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "cyclic_graphs.hpp"
#include "families.hpp"
#include "support/random_terms.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

/// The verdicts of many pairs. Of all disagreements it reports the shortest, which is usually minimal.
class Tally {
 public:
  /// `relates` gives the twin's verdict. With `cyclic`, hhp may stay undecided.
  template <class Relates>
  void compare(Pair& pair, const std::string& text, const DecideOptions& options, bool cyclic, Relates relates) {
    std::string wrong;
    std::vector<bool> pattern;
    for (const Relation relation : all_relations()) {
      const std::optional<bool> expected = relates(relation);
      pattern.push_back(expected.value_or(false));
      if (!expected) continue;
      try {
        const Verdict verdict = pair.verdict(relation, options);
        if (verdict == (*expected ? Verdict::kEquivalent : Verdict::kDifferent)) continue;
        if (cyclic && relation.base == Base::kHhp && verdict == Verdict::kUndecided) continue;
        wrong += name(relation) + " is not " + std::string(name(verdict)) + "; ";
      } catch (const InternalError& error) {
        wrong += name(relation) + ": " + error.what() + "; ";
      }
    }
    ++compared_;
    mixed_ += std::ranges::count(pattern, pattern.front()) < std::ssize(pattern) ? 1 : 0;
    patterns_.insert(pattern);
    if (!wrong.empty())
      disagreements_.emplace(text.size(), text + (options.reduction ? "\n" : ", unreduced\n") + wrong);
  }

  /// Also fails if the pairs were too few or too much alike to mean anything.
  void expect_agreement(std::uint32_t tried, std::size_t patterns) const {
    EXPECT_EQ(disagreements_.size(), 0) << disagreements_.begin()->second;
    testing::Test::RecordProperty("pairs", static_cast<int>(compared_));
    if (tried < 200) return;
    EXPECT_GT(compared_, tried * 3 / 4);
    EXPECT_GT(mixed_, compared_ / 8);
    EXPECT_GE(patterns_.size(), patterns);
  }

 private:
  std::uint32_t compared_ = 0;
  std::uint32_t mixed_ = 0;  // equivalent under some relations and not under others
  std::set<std::vector<bool>> patterns_;
  std::multimap<std::size_t, std::string> disagreements_;
};

class Twin : public testing::TestWithParam<Family> {};

TEST_P(Twin, AgreesOnFiniteTerms) {
  const Family& family = GetParam();
  const std::uint32_t seeds = seed_count(family.pairs);
  Tally tally;
  for (std::uint32_t seed = 0; seed < seeds; ++seed) {
    const auto [left, right] = TermGenerator(family.grammar, seed).pair(2 + seed % 5);
    Pair pair(random_term_declarations(family.lockstep), left.text(), right.text());
    try {
      const twin::Judge judge(pair.parsed().model, pair.parsed().terms[0], pair.parsed().terms[1]);
      tally.compare(pair, left.text() + "  ~  " + right.text(), options_for(seed), false,
                    [&](Relation relation) { return judge.relates(relation); });
    } catch (const twin::TooLarge&) {
      continue;
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string_view(error.what()).starts_with("inside `interrupt`")) << error.what();
    }
  }
  tally.expect_agreement(seeds, family.lockstep ? 4 : 8);
}

INSTANTIATE_TEST_SUITE_P(Random, Twin, testing::ValuesIn(families()), testing::PrintToStringParamName());

// Without concurrency the bases coincide, and a fresh action in parallel on both sides changes no verdict. The one
// exception is weak-hhp, where undoing an event shows the state just before it.
TEST(TwinWithCycles, AgreesOnDivergence) {
  const std::uint32_t seeds = seed_count(400);
  Tally tally;
  for (std::uint32_t seed = 0; seed < seeds; ++seed) {
    TermGenerator random({}, seed);
    const twin::Structure left = random_graph(random);
    const twin::Structure right = with_detour(left, random);
    const std::string text = equations(left, "L") + equations(right, "R");
    const std::string context = seed % 2 == 0 ? "" : " || c";
    Pair pair("act a, b, c;" + text, "L0" + context, "R0" + context);
    tally.compare(pair, text + context, options_for(seed), true, [&](Relation relation) -> std::optional<bool> {
      // With concurrency, hhp searches to its bound before it gives up.
      if (relation.base == Base::kHhp && (relation.abstraction == Abstraction::kWeak || !context.empty()))
        return std::nullopt;
      return twin::equivalent(left, right, {relation.abstraction, Base::kInterleaving});
    });
  }
  tally.expect_agreement(seeds, 6);
}

}  // namespace
}  // namespace causeq::test
