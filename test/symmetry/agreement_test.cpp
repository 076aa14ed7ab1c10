// The twin of symmetry is the exact engine without any reduction, which has twins of its own.
#include "asking.hpp"
#include "crowds.hpp"
#include "support/random_systems.hpp"
#include "support/seeds.hpp"

namespace causeq::test {
namespace {

/// Compares the two answers to each question, and counts them so that a test can tell whether it has tested anything.
class Agreement {
 public:
  void check(FunctionRef<Answer(const DecideOptions&)> answer, bool is_symmetric, bool may_pass_faults = false) {
    const Answer truth = answer(kWithoutSymmetry);
    if ((truth && truth->verdict == Verdict::kUndecided) || (!truth && may_pass_faults)) return;
    DecideOptions options = kBySymmetry;
    options.shortcuts_first = ++compared_ % 2 == 0;
    const Answer given = answer(options);
    if (!given || given->verdict == Verdict::kUndecided) return;
    if (!truth) {
      EXPECT_FALSE(is_positive(given->verdict)) << "a fault was passed over";
      return;
    }
    EXPECT_EQ(given->verdict, truth->verdict);
    EXPECT_FALSE(given->interchangeable.empty());
    EXPECT_TRUE(is_positive(given->verdict) ? given->certificate.has_value() : !explanation(*given).empty());
    ++(is_positive(given->verdict) ? proved_ : refuted_);
    nearly_ += is_symmetric ? 0 : 1;
  }

  void expect_enough(bool can_refute = true) const {
    std::cout << compared_ << " compared; " << proved_ << " proved, " << refuted_ << " refuted; " << nearly_
              << " of those nearly symmetric\n";
    if (compared_ < 200) return;
    EXPECT_GT(proved_, compared_ / 20);
    EXPECT_GT(nearly_, compared_ / 100);
    EXPECT_TRUE(!can_refute || refuted_ > compared_ / 50);
  }

 private:
  std::size_t compared_ = 0;
  std::size_t proved_ = 0;
  std::size_t refuted_ = 0;
  std::size_t nearly_ = 0;
};

/// Every other seed is nearly symmetric.
void for_each_seed(std::uint32_t usual, FunctionRef<void(Chance&, bool is_symmetric)> visit) {
  for (std::uint32_t seed = 0; seed < seed_count(usual) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Chance chance(seed);
    visit(chance, seed % 2 == 0);
  }
}

std::pair<Question, Criterion> random_comparison(Chance& chance) {
  if (chance.below(2) == 0)
    return {chance.below(4) == 0 ? Question::kEquivalence : Question::kRefinement, chance.one_of(all_preorders())};
  const Base base =
      chance.one_of<Base>({Base::kInterleaving, Base::kInterleaving, Base::kStep, Base::kPomset, Base::kHp});
  return {Question::kEquivalence, Relation{kAbstractions[chance.below(kAbstractions.size())], base}};
}

void check_properties(CrowdProperty (*random)(Chance&), bool can_refute) {
  Agreement agreement;
  for_each_seed(1000, [&](Chance& chance, bool is_symmetric) {
    const std::string model = random_crowd(chance, is_symmetric);
    const auto [property, assuming] = random(chance);
    SCOPED_TRACE(model + property + " assuming " + assuming);
    Asking asking(model, {"Shown"}, property, assuming);
    agreement.check([&](const DecideOptions& options) { return asking.holds(options); }, is_symmetric);
  });
  agreement.expect_enough(can_refute);
}

TEST(Symmetry, AgreesOnProperties) { check_properties(random_property, true); }
TEST(Symmetry, AgreesOnFormulas) { check_properties(random_formula, false); }

void check_comparisons(std::string (*random)(Chance&, bool is_symmetric)) {
  Agreement agreement;
  for_each_seed(600, [&](Chance& chance, bool is_symmetric) {
    const std::string model = random(chance, is_symmetric);
    const std::pair asked = random_comparison(chance);
    SCOPED_TRACE(model + name(asked.second));
    Asking asking(model, {"Left", "Right"});
    // A refinement need not visit all of its specification.
    agreement.check([&](const DecideOptions& options) { return asking.compare(asked.first, asked.second, options); },
                    is_symmetric, asked.first == Question::kRefinement);
  });
  agreement.expect_enough();
}

TEST(Symmetry, AgreesOnComparisons) { check_comparisons(random_crowd); }
TEST(Symmetry, AgreesOnPools) { check_comparisons(random_pool); }

TEST(Symmetry, AgreesOnNets) {
  Agreement agreement;
  for_each_seed(600, [&](Chance& chance, bool is_symmetric) {
    const Both<PetriNet> nets = random_crowd_nets(chance, is_symmetric);
    std::pair asked = random_comparison(chance);
    std::optional<Asking> about;
    if (chance.below(2) == 0) {
      const std::string property =
          chance.one_of<std::string>({"deadlock-free", "never({b})", "reaches({go(2)})", "exclusive({a, go})",
                                      "eventually({a, b})", "always(eventually({go(1), a}))"});
      about.emplace("act a, b, go(1..3);", std::vector<std::string>{"a"}, property,
                    chance.one_of<std::string>({"", "forall(i: 1..3, weak({go(i)}))"}));
      asked = {Question::kProperty, about->property()};
    }
    SCOPED_TRACE(text_of(nets.left) + "\n" + text_of(nets.right) + name(asked.second));
    const auto answer = [&](const DecideOptions& options) {
      Budget budget;
      return ask(asked.first, for_both([&](Hand hand) { return System(nets[hand], {}, budget); }), asked.second,
                 options);
    };
    agreement.check(answer, is_symmetric);
  });
  agreement.expect_enough();
}

}  // namespace
}  // namespace causeq::test
