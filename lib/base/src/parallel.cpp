#include "causeq/base/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <optional>

#ifdef CAUSEQ_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace causeq {
namespace {

/// Tells ThreadSanitizer of an ordering that oneTBB gives, since it cannot see inside that library.
class Handover {
 public:
#ifdef CAUSEQ_THREAD_SANITIZER
  void give() { __tsan_release(this); }
  void take() { __tsan_acquire(this); }
#else
  void give() {}
  void take() {}
#endif
};

/// Gives or takes a handover at the end of a scope, however that is left.
template <void (Handover::*AtEnd)()>
class AtScopeEnd {
 public:
  explicit AtScopeEnd(Handover& handover) : handover_(handover) {}
  AtScopeEnd(const AtScopeEnd&) = delete;
  AtScopeEnd& operator=(const AtScopeEnd&) = delete;
  ~AtScopeEnd() { (handover_.*AtEnd)(); }

 private:
  Handover& handover_;
};

}  // namespace

void with_threads(unsigned threads, FunctionRef<void()> work) {
  const int cores = tbb::info::default_concurrency();
  const int wanted = threads == 0 ? cores : static_cast<int>(threads);
  std::optional<tbb::global_control> oversubscribe;
  if (wanted > cores) oversubscribe.emplace(tbb::global_control::max_allowed_parallelism, wanted);
  tbb::task_arena(wanted).execute([&] { work(); });
}

unsigned worker_count() { return static_cast<unsigned>(tbb::this_task_arena::max_concurrency()); }

unsigned worker_index() { return static_cast<unsigned>(std::max(0, tbb::this_task_arena::current_thread_index())); }

void parallel_for(std::size_t size, std::size_t grain, FunctionRef<void(std::size_t, std::size_t)> body) {
  const std::size_t ranges = (size + grain - 1) / grain;
  const auto run = [&](std::size_t range) { body(range * grain, std::min(size, (range + 1) * grain)); };
  if (ranges <= 1 || worker_count() == 1) {
    for (std::size_t range = 0; range < ranges; ++range) run(range);
    return;
  }
  Handover start;
  Handover end;
  start.give();
  const AtScopeEnd<&Handover::take> joined(end);
  const auto task = [&](std::size_t range) {
    start.take();
    const AtScopeEnd<&Handover::give> done(end);
    run(range);
  };
  tbb::parallel_for(std::size_t{0}, ranges, task, tbb::simple_partitioner());
}

}  // namespace causeq
