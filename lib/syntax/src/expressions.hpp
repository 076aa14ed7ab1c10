// Expressions and types: parsed, resolved and type-checked in one pass.
#pragma once

#include <optional>

#include "cursor.hpp"
#include "scope.hpp"

namespace causeq::syntax {

/// An expression that has been read.
struct Typed {
  ExprId id = kNo<ExprId>;
  Position start;
  std::optional<Type> type;  ///< none after an error, so that it causes no others; the bounds mean nothing
  std::uint32_t height = 1;
};

/// What an expression may read, from least to most.
enum class Reads : std::uint8_t { kConstants, kLocals, kVariables };

/// Where an expression stands.
struct Place {
  Reads reads = Reads::kVariables;
  std::string_view description;  ///< such as "an argument of a process"; needed unless it may read everything
};

/// The thing to which a list of arguments is given.
struct Signature {
  std::string_view name;
  std::span<const Type> parameters;
};

/// All ranges are one sort.
[[nodiscard]] inline bool same_sort(const Type& a, const Type& b) {
  return a.sort == b.sort && a.enumeration == b.enumeration;
}

class ExpressionParser {
 public:
  ExpressionParser(Cursor& in, Model& model, const Scope& scope) : in_(in), model_(model), scope_(scope) {}

  Typed expression(Place place = {});
  /// The address in front of `!` or `?`.
  ExprId address();

  /// The arguments in brackets after `name`, if any, checked against `signature` unless that is unknown.
  /// In a `pattern`, `_` gives `kNo`, and all arguments may be left out.
  std::vector<ExprId> arguments(const Token& name, const std::optional<Signature>& signature, Place place = {},
                                bool pattern = false);

  /// A type's name or a range. None after an error.
  std::optional<Type> type();

  /// The value of `expression`, which reads only constants. None after an error.
  std::optional<Value> constant(const Typed& expression);

  /// Reports an error, and gives false, unless `expression` is of the sort of `type`.
  /// `role` is what the error calls it, such as "a guard".
  bool require(const Typed& expression, const Type& type, std::string_view role);

 private:
  Typed binary(int level);
  Typed unary();
  Typed primary();
  Typed number();
  Typed conditional();
  Typed named();
  Typed named_address(const Token& name, const Symbol* symbol);
  std::vector<Typed> typed_arguments(const Token& name, const std::optional<Signature>& signature, bool pattern);
  Typed add(Op op, Position position, std::optional<Type> type, std::span<const Typed> operands, Value value = 0);
  [[nodiscard]] std::string describe(const Type& type) const;

  Cursor& in_;
  Model& model_;
  const Scope& scope_;
  Place place_;
};

}  // namespace causeq::syntax
