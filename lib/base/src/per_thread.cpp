#include "causeq/base/per_thread.hpp"

#include <tbb/enumerable_thread_specific.h>

namespace causeq {

struct AnyPerThread::Table : tbb::enumerable_thread_specific<std::shared_ptr<void>> {};

AnyPerThread::AnyPerThread() : table_(std::make_unique<Table>()) {}
AnyPerThread::~AnyPerThread() = default;

std::shared_ptr<void>& AnyPerThread::local() const { return table_->local(); }

}  // namespace causeq
