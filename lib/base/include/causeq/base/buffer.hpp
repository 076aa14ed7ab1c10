#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "causeq/base/budget.hpp"

namespace causeq {

/// Changes a block from `old_bytes` to `new_bytes`, keeping its contents. No block has zero bytes.
[[nodiscard]] void* resize_block(void* block, std::size_t old_bytes, std::size_t new_bytes);
void free_block(void* block, std::size_t bytes) noexcept;

/// An array for the large tables. Unlike a vector it leaves new elements uninitialised, so that the threads that
/// fill it share the page faults; it asks for huge pages; it grows without copying; and it answers to a budget.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(std::size_t size, Budget& budget) { resize(size, budget); }
  Buffer(std::size_t size, T value, Budget& budget) : Buffer(size, budget) { std::fill_n(data_, size, value); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }
  ~Buffer() { free_block(data_, capacity_ * sizeof(T)); }

  void resize(std::size_t size, Budget& budget) {
    if (size > size_) budget.claim((size - size_) * sizeof(T));
    if (size > capacity_) set_capacity(std::max(size, capacity_ + capacity_ / 2));
    size_ = size;
  }

  void push_back(T value, Budget& budget) {
    if (size_ == capacity_) {
      budget.claim(capacity_ / 2 * sizeof(T));
      set_capacity(capacity_ + capacity_ / 2 + 8);
    }
    data_[size_++] = value;
  }

  void truncate(std::size_t size) { size_ = std::min(size, size_); }
  void clear() { size_ = 0; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] T* begin() { return data_; }
  [[nodiscard]] T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  [[nodiscard]] T& operator[](std::size_t i) { return data_[i]; }
  [[nodiscard]] const T& operator[](std::size_t i) const { return data_[i]; }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  void set_capacity(std::size_t capacity) {
    data_ = static_cast<T*>(resize_block(data_, capacity_ * sizeof(T), capacity * sizeof(T)));
    capacity_ = capacity;
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace causeq
