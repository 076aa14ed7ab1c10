// Trying the relations of claims, so that a limit or a fault in one costs no other its verdict.
#pragma once

#include "causeq/base/function_ref.hpp"
#include "causeq/run/checks.hpp"

namespace causeq {

/// Runs `work`, and returns the limit that stopped it, if one did.
[[nodiscard]] std::optional<LimitReached> within_limits(FunctionRef<void()> work);

[[nodiscard]] inline Decision undecided(const Criterion& relation, const LimitReached& limit) {
  return {.relation = relation, .limit = limit};
}

/// Adds to `decision` what must be said of how the `sides` were read.
void add_remarks(const Both<Subject>& sides, Decision& decision);

/// Decides claims one after the other, until time is up.
class Decider {
 public:
  /// Completes the relation of a claim at this position, just before it is tried. It may throw as deciding does.
  using Preparation = std::function<void(std::size_t)>;

  Decider(const CheckOptions& options, Budget& budget) : options_(options), budget_(budget) {}

  /// Gives each relation of `claim` a decision or a fault.
  void settle(Claim& claim, Operand& left, Operand& right, const Preparation& prepare = {});

  void report_skipped(Inputs& inputs) const;

 private:
  Decision attempt(const Claim& claim, std::size_t position, Operand& left, Operand& right, const Preparation& prepare);

  const CheckOptions& options_;
  Budget& budget_;
  std::optional<LimitReached> stop_;
  std::size_t skipped_ = 0;
};

}  // namespace causeq
