// Each method, on its own, against the exact engine without any reduction.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>

#include "methods.hpp"
#include "support/hazards.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {
namespace {

constexpr std::uint64_t kMostStates = 800;

/// Nothing if a side has a fault.
std::optional<Verdict> exact_verdict(const PairMaker& make, Relation relation, Budget& budget) {
  const std::unique_ptr<Pair> pair = make();
  try {
    return decide(pair->side(Hand::kLeft), pair->side(Hand::kRight), relation,
                  {.reduction = false, .witness = false, .method = Method::kExact}, budget)
        .verdict;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// How often each method gave a verdict that the exact engine could check, and the shortest case in which they differ.
class Agreement {
 public:
  void compare(const WideModel& model, std::uint32_t seed) {
    compare([&] { return std::make_unique<Pair>(model.text, "Left", "Right"); }, model.text, model.has_loops, seed);
  }

  /// Sides with a fault may be found to differ, but never to be equivalent.
  void compare(const PairMaker& make, const std::string& text, bool has_loops, std::uint32_t seed) {
    TermGenerator random({}, seed);
    const Relation relation{kAbstractions[random.below(kAbstractions.size())],
                            kBases[1 + random.below(has_loops ? 3 : 4)]};
    Budget budget({.max_states = kMostStates});
    try {
      const std::optional<Verdict> exact = exact_verdict(make, relation, budget);
      if (exact == Verdict::kUndecided) return;
      ++pairs_;
      equivalent_ += exact == Verdict::kEquivalent ? 1 : 0;
      for (const auto& [method, verdict] : verdicts_of_methods(make, relation, budget)) {
        ++applied_[method];
        if (verdict == exact.value_or(Verdict::kDifferent)) continue;
        faults_.emplace(text.size(), fmt::format("seed {}: {} says {} under {}\n{}", seed, name(method), name(verdict),
                                                 name(relation), text));
      }
    } catch (const InputError&) {
      return;  // such as an unguarded loop
    } catch (const InternalError& error) {
      faults_.emplace(text.size(), fmt::format("seed {}: {}\n{}", seed, error.what(), text));
    }
  }

  [[nodiscard]] std::uint32_t pairs() const { return pairs_; }

  /// `percentages` says how often each method must have applied.
  void expect(const std::map<Method, std::uint32_t>& percentages, std::uint32_t equivalent_once_in = 4) {
    fmt::print("{} pairs, {} equivalent", pairs_, equivalent_);
    for (const auto& [method, count] : applied_) fmt::print(", {} by {}", count, name(method));
    fmt::print("\n");
    EXPECT_EQ(faults_.size(), 0) << faults_.begin()->second;
    EXPECT_GT(equivalent_, pairs_ / equivalent_once_in);
    EXPECT_LT(equivalent_, pairs_ / 10 * 9);
    for (const auto& [method, least] : percentages) EXPECT_GE(100 * applied_[method], least * pairs_) << name(method);
  }

 private:
  std::uint32_t pairs_ = 0;
  std::uint32_t equivalent_ = 0;
  std::map<Method, std::uint32_t> applied_;
  std::multimap<std::size_t, std::string> faults_;
};

std::uint32_t pair_count() { return std::max(250U, seed_count(500)); }

class WideMethodsOnModels : public testing::TestWithParam<Flavour> {};

TEST_P(WideMethodsOnModels, AgreeWithTheExactEngine) {
  Agreement agreement;
  for (std::uint32_t seed = 0; agreement.pairs() < pair_count(); ++seed)
    agreement.compare(random_wide_model(GetParam(), seed), seed);
  agreement.expect({{Method::kOneOrder, 25},
                    {Method::kSameStructure, 20},
                    {Method::kUsedStructure, 20},
                    {Method::kProbe, 5},
                    {Method::kTraces, 5},
                    {Method::kRandomRuns, 5},
                    {Method::kSmallInstances, 5},
                    {Method::kSubsystems, 5},
                    {Method::kLabelOrder, 5}});
}

std::string flavour_name(const testing::TestParamInfo<Flavour>& info) {
  return std::array{"Plain",         "SilentChoices", "EqualLabels", "Variables", "Mail",
                    "Communication", "Spawning",      "Queues",      "Interrupts"}[info.index];
}

INSTANTIATE_TEST_SUITE_P(Random, WideMethodsOnModels, testing::ValuesIn(kFlavours), flavour_name);

class WideMethodsOnHazards : public testing::TestWithParam<Hazard> {};

TEST_P(WideMethodsOnHazards, AgreeWithTheExactEngine) {
  const std::map<Hazard, std::map<Method, std::uint32_t>> percentages{
      {Hazard::kGuardedEndings, {{Method::kOneOrder, 20}, {Method::kSubsystems, 10}}},
      {Hazard::kSecondEntries, {{Method::kOneOrder, 5}, {Method::kSubsystems, 1}}},
      {Hazard::kDeadRivals, {{Method::kOneOrder, 5}}},
      {Hazard::kSilentRounds, {{Method::kOneOrder, 5}}},
      {Hazard::kFaultyGuards, {{Method::kOneOrder, 5}, {Method::kSubsystems, 1}}}};
  Agreement agreement;
  for (std::uint32_t seed = 0; agreement.pairs() < std::max(150U, seed_count(1500)); ++seed)
    agreement.compare(random_hazard(GetParam(), seed), seed);
  agreement.expect(percentages.at(GetParam()), 8);
}

INSTANTIATE_TEST_SUITE_P(Random, WideMethodsOnHazards, testing::ValuesIn(kHazards), testing::PrintToStringParamName());

TEST(WideMethodsOnTeams, AgreeWithTheExactEngine) {
  Agreement agreement;
  for (std::uint32_t seed = 0; agreement.pairs() < 2 * pair_count(); ++seed) agreement.compare(random_team(seed), seed);
  agreement.expect({{Method::kGathering, 30}});
}

TEST(WideMethodsOnStages, AgreeWithTheExactEngine) {
  Agreement agreement;
  for (std::uint32_t seed = 0; agreement.pairs() < pair_count(); ++seed) agreement.compare(random_stages(seed), seed);
  agreement.expect({{Method::kSubsystems, 40}}, 8);
}

TEST(WideMethodsOnNets, AgreeWithTheExactEngine) {
  Agreement agreement;
  for (std::uint32_t seed = 0; agreement.pairs() < 3 * pair_count(); ++seed) {
    const Both<PetriNet> nets = random_nets(seed);
    agreement.compare([&] { return std::make_unique<Pair>(nets); }, text_of(nets.left) + "\n" + text_of(nets.right),
                      true, seed);
  }
  agreement.expect({{Method::kOneOrder, 20},
                    {Method::kSameStructure, 35},
                    {Method::kUsedStructure, 25},
                    {Method::kProbe, 5},
                    {Method::kTraces, 5},
                    {Method::kRandomRuns, 5},
                    {Method::kSmallInstances, 5},
                    {Method::kSubsystems, 5},
                    {Method::kLabelOrder, 5}});
}

}  // namespace
}  // namespace causeq::test
