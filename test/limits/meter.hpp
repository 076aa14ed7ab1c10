// Measures the work between two polls of a budget, without a clock.
//
// Any build counts allocations. That is blind to a loop that allocates nothing, and to libraries that call `malloc`.
// The preset `blocks` counts the basic blocks of all of Causeq's own code instead. Neither sees inside pugixml, zlib or
// the system, nor a wait.
#pragma once

#include <cstdint>
#include <string>

#include "causeq/base/budget.hpp"
#include "causeq/base/function_ref.hpp"

namespace causeq::test {

[[nodiscard]] bool counts_blocks();

struct Reading {
  std::uint64_t total = 0;
  std::uint64_t longest = 0;  ///< without a poll
  std::string places;         ///< the stacks at which the first few stretches passed the bound
};

/// Runs `work` on one thread. What follows its last poll counts too.
[[nodiscard]] Reading measure(std::uint64_t bound, Limits limits, FunctionRef<void(Budget&)> work);

}  // namespace causeq::test
