// Chooses one state for each orbit of a symmetry, or at least few: it sorts the ids by what the state says of each.
#pragma once

#include <atomic>

#include "causeq/certify/representer.hpp"

namespace causeq::reduction {

class Representatives {
 public:
  explicit Representatives(std::shared_ptr<const certify::Symmetry> symmetry) : symmetry_(std::move(symmetry)) {}

  [[nodiscard]] const certify::Symmetry& symmetry() const { return *symmetry_; }
  /// One for each thread. It must not outlive this. All make the same choices, in every run of the program.
  [[nodiscard]] std::unique_ptr<certify::Representer> representer() const;
  /// Whether any state has needed another in its place. A symmetry may lie in a part of the net that is never used.
  [[nodiscard]] bool have_been_of_use() const { return have_been_of_use_.load(std::memory_order_relaxed); }

 private:
  std::shared_ptr<const certify::Symmetry> symmetry_;
  mutable std::atomic<bool> have_been_of_use_ = false;
};

}  // namespace causeq::reduction
