// Chooses one state for each orbit of a symmetry, or at least few: it sorts the ids by what the state says of each.
#pragma once

#include <atomic>

#include "causeq/certify/representer.hpp"

namespace causeq::reduction {

class Representatives {
 public:
  /// The one id that a node mentions, as most do, and a hash of the rest of its coordinates.
  struct Lone {
    static constexpr std::uint32_t kNone = UINT32_MAX;
    static constexpr std::uint32_t kSeveral = UINT32_MAX - 1;

    std::uint32_t id;
    std::uint64_t hash;
  };

  explicit Representatives(std::shared_ptr<const certify::Symmetry> symmetry);

  [[nodiscard]] const certify::Symmetry& symmetry() const { return *symmetry_; }
  /// One for each thread. It must not outlive this. All make the same choices, in every run of the program.
  [[nodiscard]] std::unique_ptr<certify::Representer> representer() const;
  /// Whether any state has needed another in its place. A symmetry may lie in a part of the net that is never used.
  [[nodiscard]] bool have_been_of_use() const { return have_been_of_use_.load(std::memory_order_relaxed); }

 private:
  std::shared_ptr<const certify::Symmetry> symmetry_;
  IdVector<net::NodeId, Lone> lones_;
  mutable std::atomic<bool> have_been_of_use_ = false;
};

}  // namespace causeq::reduction
