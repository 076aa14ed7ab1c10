#pragma once

#include <atomic>

#include "causeq/base/buffer.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {

using tuning::kGrain;

/// Calls `body(i)` for each i below `size`, in parallel, and polls `budget` on the way.
template <class Body>
void for_each_index(std::size_t size, Budget& budget, const Body& body) {
  parallel_for(size, kGrain, [&](std::size_t begin, std::size_t end) {
    if (begin != 0) budget.poll();
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

/// `size` copies of `value`. The threads share the page faults, which cost more than the writing.
template <class T>
[[nodiscard]] Buffer<T> filled(std::size_t size, T value, Budget& budget) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  Buffer<T> buffer(size, budget);
  parallel_for(size, kHugePage / sizeof(T), [&](std::size_t begin, std::size_t end) {
    std::fill(buffer.begin() + begin, buffer.begin() + end, value);
  });
  return buffer;
}

/// Items grouped by key, in compressed rows. The order within a bucket depends on how the threads ran.
template <class Item>
struct Buckets {
  Buffer<std::uint64_t> offsets;
  Buffer<Item> items;

  [[nodiscard]] std::span<const Item> operator[](std::size_t key) const {
    return {items.data() + offsets[key], items.data() + offsets[key + 1]};
  }
};

/// A parallel counting sort. `produce(i, emit)` is called twice for each i below `size`, and must both times make the
/// same calls `emit(key, item)`, with keys below `key_count`.
template <class Item, class Produce>
[[nodiscard]] Buckets<Item> sort_into_buckets(std::size_t key_count, std::size_t size, Budget& budget,
                                              const Produce& produce) {
  // The cursor of a key runs from the start of its bucket to its end, where it is the offset of the next key.
  Buckets<Item> buckets{.offsets = filled<std::uint64_t>(key_count + 1, 0, budget)};
  std::uint64_t* const cursors = buckets.offsets.data() + 1;
  const bool shared = size > kGrain && worker_count() > 1;
  const auto advance = [cursors, shared](std::size_t key) {
    return shared ? std::atomic_ref(cursors[key]).fetch_add(1, std::memory_order_relaxed) : cursors[key]++;
  };
  for_each_index(size, budget, [&](std::size_t i) { produce(i, [&](std::size_t key, Item) { advance(key); }); });
  std::uint64_t total = 0;
  for (std::size_t key = 0; key < key_count; ++key) total += std::exchange(cursors[key], total);
  buckets.items.resize(total, budget);
  Item* const items = buckets.items.data();
  for_each_index(size, budget,
                 [&](std::size_t i) { produce(i, [&](std::size_t key, Item item) { items[advance(key)] = item; }); });
  return buckets;
}

}  // namespace causeq
