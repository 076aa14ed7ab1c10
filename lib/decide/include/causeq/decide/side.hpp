#pragma once

#include <memory>

#include "causeq/explore/state_space.hpp"

namespace causeq {

/// One operand of a check. It keeps the graphs and quotients that were made of its system, so that later checks and
/// other relations need not make them again.
class Side {
 public:
  /// `system` must outlive the side.
  explicit Side(System& system);
  Side(Side&&) noexcept;
  Side& operator=(Side&&) noexcept;
  ~Side();

  [[nodiscard]] System& system() const;

  /// The state space with these options, as far as it has been explored.
  [[nodiscard]] StateSpace& space(ExploreOptions options, Budget& budget);

  /// After a limit was reached: what was growing in a state space that is not complete, if anything was.
  [[nodiscard]] std::optional<Growth> growth() const;

  /// Frees all that is kept.
  void forget();

  /// What is kept. Only this part of the library knows it.
  class Cache;
  [[nodiscard]] Cache& cache() { return *cache_; }

 private:
  std::unique_ptr<Cache> cache_;
};

}  // namespace causeq
