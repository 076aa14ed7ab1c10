#pragma once

#include <cstddef>

#include "causeq/base/budget.hpp"

namespace causeq {

/// Polls a budget once in so much work, for a loop whose turns are too short, or too uneven, to poll by their count.
/// It is for one thread.
class Pace {
 public:
  explicit Pace(Budget& budget) : budget_(&budget) {}

  /// A unit of work is about one edge.
  void spend(std::size_t work = 1) {
    if ((work_ += work) < kWorkPerPoll) return;
    work_ = 0;
    budget_->poll();
  }

 private:
  static constexpr std::size_t kWorkPerPoll = std::size_t{1} << 14;

  Budget* budget_;
  std::size_t work_ = 0;
};

}  // namespace causeq
