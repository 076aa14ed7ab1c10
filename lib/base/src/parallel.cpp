#include "causeq/base/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <pthread.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "causeq/base/machine.hpp"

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

constexpr std::size_t kStackBytes = std::size_t{4} << 20;

/// A oneTBB arena whose threads we start ourselves, since oneTBB ends the process if the system refuses it a worker.
/// All slots are reserved for our threads. Each waits for a task that is never run, and meanwhile takes other tasks.
class Team {
 public:
  /// That of the `with_threads` that this thread has called.
  static inline thread_local Team* current = nullptr;

  explicit Team(unsigned size) : arena_(static_cast<int>(size), size), outer_(std::exchange(current, this)) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team() {
    for (Helper& helper : helpers_) helper.never_run = {};
    for (const Helper& helper : helpers_) pthread_join(helper.thread, nullptr);
    current = outer_;
  }

  void execute(FunctionRef<void()> work) {
    arena_.execute([&] { work(); });
  }

  /// Starts the threads. Only a parallel loop calls it, so small work pays for none.
  void start() {
    if (std::exchange(started_, true)) return;
    while (std::ssize(helpers_) + 1 < arena_.max_concurrency() && add_helper()) continue;
  }

 private:
  struct Helper {
    explicit Helper(tbb::task_arena& joined) : arena(joined) {}

    tbb::task_arena& arena;
    tbb::task_group group;
    tbb::task_handle never_run = group.defer([] {});
    pthread_t thread{};
  };

  static void* help(void* argument) {
    Helper& helper = *static_cast<Helper*>(argument);
    try {
      helper.arena.execute([&] { helper.group.wait(); });
    } catch (const std::bad_alloc&) {
      return nullptr;  // it could not join, and the others do its share
    }
    return nullptr;
  }

  bool add_helper() {
    Helper& helper = helpers_.emplace_back(arena_);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kStackBytes);
    const bool started = pthread_create(&helper.thread, &attributes, help, &helper) == 0;
    pthread_attr_destroy(&attributes);
    if (!started) helpers_.pop_back();
    return started;
  }

  tbb::task_arena arena_;
  Team* outer_;
  std::deque<Helper> helpers_;
  bool started_ = false;
};

}  // namespace

void with_threads(unsigned threads, FunctionRef<void()> work) {
  // A further thread maps its stack, and glibc a heap of 64 MiB for it. Together they get a quarter of the addresses.
  constexpr std::uint64_t kAddressesPerThread = kStackBytes + (std::uint64_t{64} << 20);
  const std::uint64_t affordable = 1 + address_space_limit() / 4 / kAddressesPerThread;
  const std::uint64_t cores = std::min<std::uint64_t>(tbb::info::default_concurrency(), container_limits().cores);
  Team(static_cast<unsigned>(std::min(threads == 0 ? cores : threads, affordable))).execute(work);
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
  if (Team::current != nullptr) Team::current->start();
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
