// Expressions and types: parsed, resolved and type-checked in one pass.
#pragma once

#include <optional>

#include "../scope.hpp"
#include "../tokens/cursor.hpp"
#include "causeq/base/function_ref.hpp"
#include "sorts.hpp"

namespace causeq::syntax {

/// An expression that has been read.
struct Typed {
  ExprId id = kNo<ExprId>;
  Position start;
  std::optional<Type> type;  ///< none after an error, so that it causes no others
  std::uint32_t height = 1;
  std::uint32_t lowest_local = UINT32_MAX;  ///< that it reads
};

/// What an expression may read, from least to most. It may always read the names that it binds itself.
enum class Reads : std::uint8_t { kConstants, kLocals, kSelf, kVariables };

/// Where an expression stands.
struct Place {
  Reads reads = Reads::kVariables;
  std::string_view description;  ///< such as "an argument of a process"; needed unless it may read everything
  bool has_self = true;
  bool is_property = false;  ///< whether it may look at actors and mail, and speak of events and of time
};

/// What stands before `:=`.
struct Target {
  Typed variable;
  std::string text;         ///< of the variable
  std::vector<Typed> keys;  ///< if only an element of it is assigned
};

/// The thing to which a list of arguments is given.
struct Signature {
  std::string_view name;
  std::span<const Type> parameters;
};

class ExpressionParser {
 public:
  ExpressionParser(Cursor& in, Model& model, Scope& scope) : in_(in), model_(model), scope_(scope) {}

  // expressions.cpp
  Typed expression(Place place = {});
  /// The condition after `when`, which ends at the first `.` outside brackets.
  Typed condition();
  /// The address in front of `!` or `?`.
  ExprId address();
  Target target();
  /// `whole`, with `value` as its element under `keys`.
  Typed with_element(const Typed& whole, std::span<const Typed> keys, const Typed& value);
  /// Reads an argument that is no expression, or gives nothing. It is told the type that is wanted, if that is known.
  using SpecialArgument = FunctionRef<std::optional<Typed>(const Type*)>;
  /// The arguments in brackets after `name`, if any, checked against `signature` unless that is unknown.
  std::vector<ExprId> arguments(const Token& name, const std::optional<Signature>& signature, Place place = {});
  std::vector<ExprId> arguments(const Token& name, const std::optional<Signature>& signature, Place place,
                                SpecialArgument special);
  /// The value of `expression`, which reads only constants and `locals`. None after an error.
  std::optional<Value> constant(const Typed& expression, std::span<const Value> locals = {});
  /// Reports an error, and gives false, unless `expression` is of the sort of `type`.
  /// `role` is what the error calls it, such as "a guard".
  bool require(const Typed& expression, const Type& type, std::string_view role);
  /// Adds an expression to the model. It has no type unless all of `operands` do.
  Typed add(Op op, Position position, std::optional<Type> type, std::span<const Typed> operands, Value value = 0);

  // types.cpp
  /// None after an error.
  std::optional<Type> type();
  /// Reads `name: domain` and binds the name. Gives the domain.
  Typed binder(Place place);
  /// Reads `name = value` and binds the name. Gives the value.
  Typed definition(Place place);

  // domains.cpp
  /// As `binder`, for a `sum`. If its domain reads variables, gives a type instead, and sets `membership` to the guard
  /// that the name is in the domain.
  Typed binder_of_sum(std::optional<Typed>& membership);
  /// Sets `Expr::is_inhabited`, if the parameters that `domain` reads have few enough values to try them all.
  void note_if_inhabited(ExprId domain);

  // formulas.cpp
  /// An expression or a formula, in a property.
  Typed formula();
  /// Whether a set of events comes next, where a truth value is wanted.
  [[nodiscard]] bool at_events() const;
  AskedSetId asked_set();

  // operands.cpp
  /// Takes the `(` after `if` or `let`, or the `,` after the condition of `if`; or shows how those are written.
  void expect_in_form(std::string_view symbol, std::string_view word);

 private:
  // expressions.cpp: operators
  void enter(Place place);
  [[nodiscard]] bool is_constant(const Typed& expression) const;
  Typed binary(int level);
  /// The same, where a `Bool` is wanted.
  Typed truth(int level);
  Typed implication(Position position, const Typed& premise);
  Typed combine(std::string_view symbol, Op op, Position position, const Typed& left, const Typed& right);
  Typed combine_collections(std::string_view symbol, Op op, Position position, const Typed& left, const Typed& right);
  Typed test_alternative(const Typed& tested);
  Typed unary();
  Typed postfix();
  [[nodiscard]] bool at_field(const Typed& record) const;
  Typed field(const Typed& record);
  Typed subscript(const Typed& collection);
  /// `operands` are a collection, a key, and perhaps a new value.
  Typed element(Position position, std::span<const Typed> operands);
  std::vector<Typed> typed_arguments(const Token& name, const std::optional<Signature>& signature);
  std::vector<Typed> typed_arguments(const Token& name, const std::optional<Signature>& signature,
                                     SpecialArgument special);
  /// Like `require`, for any type of one of these sorts.
  bool require_among(const Typed& expression, std::initializer_list<Sort> sorts, std::string_view role,
                     std::string_view wanted);
  /// `sort`, made to hold `expression` too. None after an error.
  std::optional<Type> widen(const std::optional<Type>& sort, const Typed& expression, std::string_view role);

  // operands.cpp
  Typed primary();
  Typed number();
  Typed conditional();
  Typed named();
  Typed built_in(Op op);
  Typed aggregate(Op op);
  Typed call(const Token& name, FunctionId id);
  Typed let();
  Typed quantifier(Op op);
  Typed member(const Token& name, const Symbol& symbol);
  Typed local(const Token& name, const Symbol& symbol);
  Typed variable(const Token& name, const Symbol& symbol);
  Typed named_address(const Token& name, const Symbol& symbol);
  bool may_read(const Token& name, Reads needed, std::string_view what);

  // domains.cpp
  [[nodiscard]] std::optional<Type> bounding_type(ExprId id) const;

  // formulas.cpp
  /// Nothing if what comes next is not peculiar to properties.
  std::optional<Typed> about_runs();
  [[nodiscard]] bool at_idle() const;
  Typed temporal(Op op);
  Typed pending();
  Typed actor_state(const Typed& address, const Token& name);
  std::optional<FamilyId> mirror(ProcessId actor, std::size_t parameter, Position position);
  void check_formula(const Expr& expr) const;

  // collections.cpp
  Typed collection();
  Typed listed(Position start, Sort sort);
  Typed listed_map(Position start, const Typed& first_key);
  Typed comprehension(Position start, Sort sort, std::size_t bar);
  Typed filter();
  Typed subset(Position start);
  Typed tabulated(Position start);

  // types.cpp
  [[nodiscard]] bool at_type() const;
  std::optional<Type> named_type();
  std::optional<Type> collection_type();
  std::optional<Type> range(Position start, std::optional<Value> low, std::optional<Value> high);
  std::optional<Value> bound(std::string_view role);
  Typed domain();
  Typed binder();
  Typed definition();

  Cursor& in_;
  Model& model_;
  Scope& scope_;
  Place place_;
  std::uint32_t first_own_local_ = 0;  ///< those from here on are bound inside the present place
  const Token* end_of_condition_ = nullptr;
  const Token* start_of_truth_ = nullptr;  ///< of the last operand that must be a `Bool`
};

/// Whether `symbol` can, in an expression. It then hides a built-in function of its name.
[[nodiscard]] bool takes_arguments(const Symbol& symbol);

/// Reports an error at `position`, and gives false, if `type` is beyond the limits.
bool admit_type(const Cursor& in, Position position, const Type& type);

}  // namespace causeq::syntax
