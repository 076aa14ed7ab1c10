// Evidence that is damaged at random in one place. The checker must reject it, unless the claim is true all the same.
#pragma once

#include <gtest/gtest.h>

#include <random>

#include "causeq/certify/rules.hpp"
#include "support/hazards.hpp"
#include "support/seeds.hpp"
#include "support/verdicts.hpp"

namespace causeq::test {

class Dice {
 public:
  /// It strikes at one of the first `chances`.
  Dice(std::uint32_t seed, std::size_t chances) : random_(seed), chances_left_(1 + below(chances)) {}

  std::size_t below(std::size_t count) { return random_() % count; }
  template <class Items>
  auto& one_of(Items& items) {
    return items.begin()[static_cast<std::ptrdiff_t>(below(items.size()))];
  }
  template <class Items>
  void drop_one(Items& items) {
    if (!items.empty()) items.erase(items.begin() + static_cast<std::ptrdiff_t>(below(items.size())));
  }
  bool strikes() { return --chances_left_ == 0; }

 private:
  std::mt19937 random_;
  std::size_t chances_left_;
};

/// Half of them are built around the conditions of the shortcuts.
inline WideModel model_to_damage(std::uint32_t seed) {
  return seed % 2 == 0 ? random_wide_model(kFlavours[seed / 2 % kFlavours.size()], seed)
                       : random_hazard(kHazards[seed / 2 % kHazards.size()], seed);
}

/// What the checker has made of damaged evidence, against the exact engine without reduction.
class Damages {
 public:
  /// It gets fresh systems, and returns nothing if there is no evidence to damage.
  using Attempt = FunctionRef<std::optional<certify::Verdict>(Pair&, const certify::Claim&, certify::Meter&)>;

  void check(const std::string& model, Question question, const Criterion& criterion, Attempt attempt) {
    SCOPED_TRACE(model + name(criterion));
    check([&](std::optional<Pair>& pair) { pair.emplace(model, "Left", "Right"); }, question, criterion, attempt);
  }

  void check(const Both<PetriNet>& nets, Relation relation, Attempt attempt) {
    SCOPED_TRACE(text_of(nets.left) + "\n" + text_of(nets.right) + name(relation));
    check([&](std::optional<Pair>& pair) { pair.emplace(nets); }, Question::kEquivalence, relation, attempt);
  }

  void print() const {
    std::cout << accepted << " accepted; rejected: " << rejected_true << " true, " << rejected_false << " false\n";
  }

  std::uint32_t accepted = 0;
  std::uint32_t rejected_true = 0;
  std::uint32_t rejected_false = 0;

 private:
  void check(const std::function<void(std::optional<Pair>&)>& make, Question question, const Criterion& criterion,
             Attempt attempt) {
    Budget budget({.max_states = 500});
    std::optional<Pair> pair;
    bool is_true = false;
    try {
      std::optional<Pair> fresh;
      make(fresh);
      make(pair);
      Pair& plain = fresh.value();
      const Verdict truth = decide(question, {&plain.side(Hand::kLeft), &plain.side(Hand::kRight)}, criterion,
                                   {.reduction = false, .witness = false, .method = Method::kExact}, budget)
                                .verdict;
      if (truth == Verdict::kUndecided) return;
      is_true = is_positive(truth);
    } catch (const InputError&) {
      if (!pair || question != Question::kEquivalence) return;  // a side with a fault is equivalent to nothing
    }
    try {
      certify::Meter meter(budget, 1 << 22);
      const certify::Claim claim{
          question, {&pair.value().side(Hand::kLeft).system(), &pair.value().side(Hand::kRight).system()}, criterion};
      const std::optional<certify::Verdict> verdict = attempt(pair.value(), claim, meter);
      if (!verdict) return;
      EXPECT_TRUE(is_true || !*verdict);
      accepted += *verdict ? 1 : 0;
    } catch (const certify::Rejected&) {
      ++(is_true ? rejected_true : rejected_false);
    } catch (const certify::Unfit&) {
      return;
    } catch (const certify::Meter::Spent&) {
      return;
    } catch (const LimitReached&) {
      return;
    } catch (const InputError&) {
      return;
    }
  }
};

}  // namespace causeq::test
