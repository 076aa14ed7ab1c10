#include "causeq/base/buffer.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>

#include "causeq/base/errors.hpp"

namespace causeq {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// From a quarter of a huge page on, clearing a whole one costs less than the faults of small pages and the copies.
bool is_mapped(std::size_t bytes) { return bytes >= kHugePage / 4; }
std::size_t whole_pages(std::size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

void* granted(void* block) {
  if (block == nullptr || block == MAP_FAILED) throw LimitReached(Limit::kMemory, "the system has no more memory");
  return block;
}

void* new_block(std::size_t bytes) {
  if (!is_mapped(bytes)) return granted(std::malloc(bytes));
  void* block = granted(mmap(nullptr, whole_pages(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
#ifdef MADV_HUGEPAGE
  madvise(block, whole_pages(bytes), MADV_HUGEPAGE);
#endif
  return block;
}

}  // namespace

void* resize_block(void* block, std::size_t old_bytes, std::size_t new_bytes) {
// ThreadSanitizer does not follow mremap, and would report races between the old and new owners of an address.
#if defined(MREMAP_MAYMOVE) && !defined(CAUSEQ_THREAD_SANITIZER)
  if (is_mapped(old_bytes) && is_mapped(new_bytes)) {
    return granted(mremap(block, whole_pages(old_bytes), whole_pages(new_bytes), MREMAP_MAYMOVE));
  }
#endif
  void* moved = new_bytes == 0 ? nullptr : new_block(new_bytes);
  if (moved != nullptr && block != nullptr) std::memcpy(moved, block, std::min(old_bytes, new_bytes));
  free_block(block, old_bytes);
  return moved;
}

void free_block(void* block, std::size_t bytes) noexcept {
  if (is_mapped(bytes)) {
    munmap(block, whole_pages(bytes));
  } else {
    std::free(block);
  }
}

}  // namespace causeq
