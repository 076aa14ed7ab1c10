// When the methods that avoid the whole state space get their turn, and for how long. docs/wide.md describes them.
//
// Each may fail, and what it has spent is then lost. So a small system goes straight to the exact engine; one that the
// exact engine could never finish gets them first; and in between they get a share of what exploring has cost so far.
// All effort is counted and not timed, so the output is the same on every run.
#pragma once

#include <deque>

#include "probes.hpp"

namespace causeq {

class WideMethods {
 public:
  /// `query` must outlive this.
  explicit WideMethods(const Query& query) : query_(query) {}

  Outcome before_exploring();
  /// `work` is what the rounds have cost so far.
  Outcome between_rounds(std::uint64_t work);
  /// Both sides have been explored with causes.
  Outcome before_steps_and_histories();
  Outcome before_long_histories();
  /// `query` is the same, with another budget.
  Outcome after_a_limit(const Query& query);

  Outcome prove_by_one_order();
  /// These try only once.
  Outcome split_into_parts();
  Outcome gather_equal_messages();

 private:
  /// Explores a little, and says whether that was all.
  [[nodiscard]] bool is_small() const;
  /// As far as the walk has seen.
  [[nodiscard]] bool is_as_wide_as(std::size_t width) const;

  Outcome walk_on(std::uint64_t edges, std::uint64_t edges_per_transition);
  Outcome walk_patiently();
  /// With probes of up to so many states.
  Outcome refute_at_obstacle(const Query& query, std::uint64_t states);
  Outcome refute_near_the_start(const Query& query, std::uint64_t states);

  const Query& query_;
  Both<std::shared_ptr<const reduction::Dependencies>> tables_;
  std::unique_ptr<walk::Walk> walk_;
  bool is_stuck_ = false;
  bool has_split_ = false;
  bool has_gathered_ = false;
  std::optional<std::deque<Probe>> probes_;  ///< at the obstacle, and not yet run to their end
  std::uint32_t depth_ = 2;                  ///< of the next probe from the start
};

}  // namespace causeq
