#pragma once

#include <vector>

#include "causeq/base/buffer.hpp"

namespace causeq {

/// Gives a container the blocks that a `Buffer` has.
template <class T>
struct BlockAllocator {
  using value_type = T;

  BlockAllocator() = default;
  template <class Other>
  explicit BlockAllocator(const BlockAllocator<Other>& /*other*/) {}

  [[nodiscard]] T* allocate(std::size_t count) { return static_cast<T*>(resize_block(nullptr, 0, count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_block(block, count * sizeof(T)); }

  friend bool operator==(const BlockAllocator&, const BlockAllocator&) = default;
};

/// A vector that asks for huge pages once it is large, for where a `Buffer` will not do: its owner has no budget, or
/// its elements have constructors.
template <class T>
using LargeVector = std::vector<T, BlockAllocator<T>>;

}  // namespace causeq
