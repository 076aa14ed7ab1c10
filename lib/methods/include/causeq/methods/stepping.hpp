// A causal system against one that has steps, which say that events are concurrent but not what causes what.
#pragma once

#include "causeq/methods/query.hpp"

namespace causeq {

/// If only one side moves in steps, its whole graph is needed to see whether it has any.
Task<void> explore_side_that_moves_in_steps(Query query);

/// The side that has steps, if the other is causal. A silent `tau` is no part of a step.
[[nodiscard]] std::optional<Hand> side_with_steps(const Query& query, Tau tau);

/// That side without the steps that it can also take in parts, where the relation does not see steps of their width.
class IndivisibleSteps {
 public:
  /// Throws InputError, which names `criterion`, if the base of `query` is above `step`.
  IndivisibleSteps(const Query& query, Hand stepping, const Criterion& criterion);
  IndivisibleSteps(const IndivisibleSteps&) = delete;
  IndivisibleSteps& operator=(const IndivisibleSteps&) = delete;

  /// The query with that side replaced.
  [[nodiscard]] const Query& query() const { return query_; }

 private:
  System system_;
  Side side_{system_};
  Query query_;
};

/// The error that `criterion` cannot compare a causal system with the steps of the side `stepping`.
[[noreturn]] void refuse_steps(Hand stepping, const Criterion& criterion, std::string_view what_is_not_said);

}  // namespace causeq
