#include "causeq/base/per_thread.hpp"

#include <tbb/enumerable_thread_specific.h>

#include <atomic>

namespace causeq {

/// LeakSanitizer does not look into the memory of oneTBB's own allocator.
struct AnyPerThread::Table
    : tbb::enumerable_thread_specific<std::shared_ptr<void>, std::allocator<std::shared_ptr<void>>> {};

AnyPerThread::AnyPerThread() : table_(std::make_unique<Table>()) {
  static std::atomic<std::uint64_t> made = 0;
  serial_ = ++made;
}

AnyPerThread::~AnyPerThread() = default;

std::shared_ptr<void>& AnyPerThread::look_up() const { return table_->local(); }

}  // namespace causeq
