// Typed indices. Each kind is its own `enum class Name : std::uint32_t {}`, so two kinds cannot be mixed up.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace causeq {

template <class T>
concept Id = std::is_enum_v<T> && std::same_as<std::underlying_type_t<T>, std::uint32_t>;

/// The value that names nothing.
template <Id T>
inline constexpr T kNo = static_cast<T>(UINT32_MAX);

template <Id T>
[[nodiscard]] constexpr std::uint32_t index(T id) {
  return static_cast<std::uint32_t>(id);
}

/// The id at `position`, which the caller knows to fit.
template <Id T>
[[nodiscard]] constexpr T id_at(std::size_t position) {
  return static_cast<T>(position);
}

/// Throws LimitReached: there are more things of one kind than 32 bits can number.
[[noreturn]] void refuse_id_overflow();

/// The id at `position` of a growing collection. Refuses a number that does not fit.
template <Id T>
[[nodiscard]] T checked_id(std::size_t position) {
  if (position >= UINT32_MAX) refuse_id_overflow();
  return static_cast<T>(position);
}

/// A vector that is indexed by one kind of id.
template <Id Key, class Value, class Storage = std::vector<Value>>
class IdVector : public Storage {
 public:
  using Storage::Storage;

  [[nodiscard]] decltype(auto) operator[](Key id) { return Storage::operator[](index(id)); }
  [[nodiscard]] decltype(auto) operator[](Key id) const { return Storage::operator[](index(id)); }

  Key add(Value value) {
    const Key id = checked_id<Key>(this->size());
    this->push_back(std::move(value));
    return id;
  }
};

}  // namespace causeq
