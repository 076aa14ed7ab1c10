// The only interface to oneTBB's threads. Keeping it narrow keeps oneTBB's headers out of the build, and gives
// ThreadSanitizer one place to be told how tasks are ordered.
#pragma once

#include <cstddef>

#include "causeq/base/function_ref.hpp"

namespace causeq {

/// Runs `work` on the calling thread, with `threads` threads for its parallel loops; 0 means one for each core that
/// the process may use. If the system will not give so many, the loops run on those that it does give.
void with_threads(unsigned threads, FunctionRef<void()> work);

/// How many threads a parallel loop may use here.
[[nodiscard]] unsigned worker_count();

/// This thread's number, below `worker_count()`.
[[nodiscard]] unsigned worker_index();

/// Calls `body(begin, end)` for the ranges [0, grain), [grain, 2 grain), ... that cover [0, size). The ranges do not
/// depend on the number of threads. If calls throw, one of their exceptions is thrown here.
void parallel_for(std::size_t size, std::size_t grain, FunctionRef<void(std::size_t, std::size_t)> body);

}  // namespace causeq
