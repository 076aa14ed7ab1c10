// Structured values, hash-consed so that each fits in a word and equal values are equal words.
#pragma once

#include <compare>
#include <optional>
#include <span>

#include "causeq/data/type.hpp"

namespace causeq::data {

/// Thrown when a frozen store is asked for a value that it does not have.
struct StoreIsFrozen : std::exception {};

/// Any number of threads may use one store. Which number a value gets then depends on their timing, so nothing that a
/// user sees may depend on it: values are ordered by `compare`.
class Store {
 public:
  Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store();

  [[nodiscard]] Value make(std::span<const Value> items);
  /// Valid as long as the store.
  [[nodiscard]] std::span<const Value> items(Value value) const;

  /// A frozen store takes no new values. If it is unfrozen only while a single thread works, its values get the same
  /// numbers in every run.
  void set_frozen(bool is_frozen);

  /// Alternatives go in the order of their declaration, lists by length, and sets by their greatest elements. Where
  /// that does not decide, the first items that differ do.
  [[nodiscard]] std::strong_ordering compare(const Type& type, Value a, Value b) const;
  /// The value at position `n` in that order, from 0. `n` must be below the size of `type`.
  [[nodiscard]] Value nth(const Type& type, std::uint64_t n);
  /// The inverse of `nth`, for a type with fewer than `kCountless` values.
  [[nodiscard]] std::uint64_t rank(const Type& type, Value value) const;

  /// An integer outside its range, or a list that is too long.
  struct Misfit {
    const Type* type;
    Value value;
  };
  /// The first part of `value`, which is of the sort of `type`, that keeps it from being one of its values.
  [[nodiscard]] std::optional<Misfit> misfit(const Type& type, Value value) const;
  [[nodiscard]] bool contains(const Type& type, Value value) const { return !misfit(type, value); }

 private:
  struct Tables;
  std::unique_ptr<Tables> tables_;
};

/// The type of item `i` of a structured value. For a variant, `i` is at least 1.
[[nodiscard]] const Type& type_of_item(const Type& type, std::span<const Value> items, std::size_t i);

}  // namespace causeq::data
