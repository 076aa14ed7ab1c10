// What the proof checker is asked, and what it answers. docs/certification.md has its rules and their proofs.
#pragma once

#include <stdexcept>
#include <string>

#include "causeq/base/budget.hpp"
#include "causeq/base/question.hpp"
#include "causeq/net/places.hpp"
#include "causeq/net/system.hpp"

namespace causeq::certify {

/// That the answer to a question is yes.
struct Claim {
  Question question;
  Both<System*> systems;  ///< for a property, the one system twice
  Criterion criterion;

  /// Whether every move of both sides is a whole step, so that all bases are one relation.
  [[nodiscard]] bool has_whole_steps() const {
    return systems.left->moves_in_steps() && systems.right->moves_in_steps();
  }
  /// Whether it compares two systems that say what causes what.
  [[nodiscard]] bool has_causes() const {
    return question != Question::kProperty && systems.left->has_causes() && systems.right->has_causes();
  }
  /// A bisimilarity that implies the claim, which is not about a property.
  [[nodiscard]] Relation bisimilarity() const {
    const auto* const preorder = std::get_if<Preorder>(&criterion);
    const Relation relation = preorder != nullptr ? preserving(*preorder) : std::get<Relation>(criterion);
    return {relation.abstraction, has_whole_steps() ? Base::kInterleaving : relation.base};
  }
};

/// Two criteria are the same if this is.
[[nodiscard]] inline std::string text_of(const Criterion& criterion) {
  const auto* const property = std::get_if<Property>(&criterion);
  return property != nullptr ? property->text + " assuming " + property->fairness.text : name(criterion);
}

/// A claim that has been checked. Only the rules of the checker can make one.
class Certificate {
 public:
  [[nodiscard]] bool covers(const Claim& claim) const {
    const auto is_the_same = [&](Hand hand) { return nets_[hand].lock().get() == &claim.systems[hand]->net(); };
    return question_ == claim.question && std::ranges::all_of(kHands, is_the_same) &&
           criterion_ == text_of(claim.criterion);
  }

 private:
  friend struct Seal;

  explicit Certificate(const Claim& claim)
      : question_(claim.question),
        nets_{claim.systems.left->identity(), claim.systems.right->identity()},
        criterion_(text_of(claim.criterion)) {}

  Question question_;
  Both<std::weak_ptr<const net::Net>> nets_;
  std::string criterion_;
};

/// The evidence is wrong, which is a fault of the method that gave it. It says nothing about the claim.
class Rejected : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A rule does not fit a net, which is no fault of the method. The reason is in words for the user.
struct Unfit : std::runtime_error {
  explicit Unfit(const char* reason, const net::Move* at = nullptr) : std::runtime_error(reason), move(at) {}

  const net::Move* move;
  Hand hand = Hand::kLeft;
};

/// Counts the work of checking, and polls the budget. For one thread.
class Meter {
 public:
  /// Thrown once the allowance is spent, by the checker and its advisors together.
  struct Spent : std::exception {};

  explicit Meter(Budget& budget, Work allowance = UINT64_MAX)
      : budget_(budget), start_(budget.spent()), allowance_(allowance) {}

  void step(Work work = 1) {
    constexpr Work kWorkBetweenPolls = 1024;
    if ((uncounted_ += work) < kWorkBetweenPolls) return;
    budget_.spend(std::exchange(uncounted_, 0));
    budget_.poll();
    if (budget_.spent() - start_ > allowance_) throw Spent();
  }

  /// A new allowance, from now on.
  void allow(Work allowance) {
    start_ = budget_.spent();
    allowance_ = allowance;
  }

  [[nodiscard]] Budget& budget() const { return budget_; }

 private:
  Budget& budget_;
  Work start_;
  Work allowance_;
  Work uncounted_ = 0;
};

}  // namespace causeq::certify
