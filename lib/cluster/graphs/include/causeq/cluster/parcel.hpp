// Values as bytes, for ranks that run the same release on the same kind of machine.
#pragma once

#include <cassert>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "causeq/base/errors.hpp"

namespace causeq::cluster {

using Parcel = std::vector<std::byte>;

/// Specialised for each type that is not trivially copyable: `visit(value, f)` calls `f` with all its members.
template <class T>
struct Members;

template <>
struct Members<Diagnostic> {
  static void visit(auto& it, auto& f) {
    f(it.file, it.line, it.column, it.message, it.excerpt, it.notes, it.run, it.is_beyond_limits);
  }
};

template <class T>
concept Sequence = requires(T items) {
  items.resize(items.size());
};

template <class T>
concept Optional = requires(T item) {
  item.has_value();
};

class Packer {
 public:
  void operator()(const auto&... values) { (put(values), ...); }

  Parcel parcel;

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      const std::span bytes = std::as_bytes(std::span(&value, 1));
      parcel.insert(parcel.end(), bytes.begin(), bytes.end());
    } else if constexpr (Sequence<T>) {
      put(value.size());
      for (const auto& item : value) put(item);
    } else if constexpr (Optional<T>) {
      put(value.has_value());
      if (value) put(*value);
    } else {
      Members<T>::visit(value, *this);
    }
  }
};

class Unpacker {
 public:
  explicit Unpacker(std::span<const std::byte> parcel) : rest_(parcel) {}

  void operator()(auto&... values) { (take(values), ...); }

  template <class T>
  [[nodiscard]] T next() {
    T value{};
    take(value);
    return value;
  }

 private:
  template <class T>
  void take(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      assert(rest_.size() >= sizeof(T));
      std::memcpy(static_cast<void*>(&value), rest_.data(), sizeof(T));
      rest_ = rest_.subspan(sizeof(T));
    } else if constexpr (Sequence<T>) {
      value.resize(next<std::size_t>());
      for (auto& item : value) take(item);
    } else if constexpr (Optional<T>) {
      if (next<bool>()) take(value.emplace());
    } else {
      Members<T>::visit(value, *this);
    }
  }

  std::span<const std::byte> rest_;
};

/// Appends `items` after their number.
template <class T, class Items>
void put_counted(std::vector<T>& out, const Items& items) {
  out.push_back(static_cast<T>(items.size()));
  out.insert(out.end(), items.begin(), items.end());
}

template <class T>
T take_one(std::span<const T>& rest) {
  const T first = rest.front();
  rest = rest.subspan(1);
  return first;
}

/// Takes what `put_counted` has put off the front of `rest`.
template <class T>
std::span<const T> take_counted(std::span<const T>& rest) {
  const std::size_t count = take_one(rest);
  const std::span<const T> items = rest.first(count);
  rest = rest.subspan(count);
  return items;
}

}  // namespace causeq::cluster
