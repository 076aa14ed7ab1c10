// Values, their types and the variables that hold them: all that a model and the net made from it share.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "causeq/base/ids.hpp"

namespace causeq::data {

enum class EnumId : std::uint32_t {};
enum class VariableId : std::uint32_t {};

/// Integers stand for themselves; `false` and `true` are 0 and 1; the members of an enumeration count from 0;
/// addresses are numbered family by family, and within a family with the last argument running fastest.
/// A structured value is the number of its items in a `Store`.
using Value = std::int64_t;

enum class Sort : std::uint8_t {
  kInteger,
  kBool,
  kEnum,
  kAddress,
  kUnknown,  ///< of the elements of `[]` and `{}`
  kVariant,  ///< the items are the number of an alternative, and then its fields
  kList,
  kSet,  ///< the items rise
  kMap,  ///< the items are the values, in the order of their keys
};

/// Sizes saturate here: it stands for this many values, or more.
inline constexpr std::uint64_t kCountless = std::uint64_t{1} << 62;

struct Structure;

struct Type {
  Sort sort = Sort::kInteger;
  EnumId enumeration = kNo<EnumId>;  ///< the declaration of an enumeration or a variant
  Value low = 0;                     ///< the numbers that stand for values; none if `high < low`
  Value high = -1;
  std::shared_ptr<const Structure> structure;

  [[nodiscard]] bool is_structured() const { return sort >= Sort::kVariant; }
  /// How many values it has, up to `kCountless`.
  [[nodiscard]] std::uint64_t size() const;
  /// How many items one value may hold at all levels together, up to `kCountless`.
  [[nodiscard]] std::uint64_t weight() const;
  /// How many types it takes to write it out, up to `kCountless`.
  [[nodiscard]] std::uint64_t parts() const;
  /// Of a list or a set; the values of a map.
  [[nodiscard]] const Type& element() const;
  [[nodiscard]] const Type& key() const;
};

[[nodiscard]] bool operator==(const Type& a, const Type& b);

struct Field {
  std::string name;
  Type type;
  std::uint32_t number = 0;  ///< fields of one name have one number in all alternatives
};

struct Alternative {
  std::string name;
  std::vector<Field> fields;
};

struct Structure {
  Type element;
  Type key;
  std::uint64_t longest = 0;  ///< of a list
  std::vector<Alternative> alternatives;

  std::uint64_t size = 0;
  std::uint64_t weight = 0;
  std::uint64_t parts = 1;
};

[[nodiscard]] Type variant_type(EnumId declaration, std::vector<Alternative> alternatives);
[[nodiscard]] Type list_type(Type element, std::uint64_t longest);
[[nodiscard]] Type set_type(Type element);
[[nodiscard]] Type map_type(Type key, Type value);

/// Arithmetic on sizes, which stops at `kCountless`.
[[nodiscard]] std::uint64_t times(std::uint64_t a, std::uint64_t b);
[[nodiscard]] std::uint64_t size_of(const Alternative& alternative);

struct Variable {
  std::string name;
  Type type;
  Value initial = 0;
};

}  // namespace causeq::data
