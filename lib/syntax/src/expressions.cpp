#include "expressions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/limits.hpp"

namespace causeq::syntax {
namespace {

constexpr Type kInteger{.sort = Sort::kInteger};
constexpr Type kBool{.sort = Sort::kBool};
constexpr Type kAddress{.sort = Sort::kAddress};

struct Operator {
  std::string_view symbol;
  int level;  ///< higher binds tighter
  Op op;
  std::optional<Type> operands;  ///< none if any sort will do, the same on both sides
  Type result;
};

constexpr std::array<Operator, 13> kOperators{{{"||", 0, Op::kOr, kBool, kBool},
                                               {"&&", 1, Op::kAnd, kBool, kBool},
                                               {"==", 2, Op::kEqual, std::nullopt, kBool},
                                               {"!=", 2, Op::kNotEqual, std::nullopt, kBool},
                                               {"<", 3, Op::kLess, kInteger, kBool},
                                               {"<=", 3, Op::kLessEqual, kInteger, kBool},
                                               {">", 3, Op::kGreater, kInteger, kBool},
                                               {">=", 3, Op::kGreaterEqual, kInteger, kBool},
                                               {"+", 4, Op::kAdd, kInteger, kInteger},
                                               {"-", 4, Op::kSubtract, kInteger, kInteger},
                                               {"*", 5, Op::kMultiply, kInteger, kInteger},
                                               {"/", 5, Op::kDivide, kInteger, kInteger},
                                               {"%", 5, Op::kModulo, kInteger, kInteger}}};

std::string count_arguments(std::size_t count) {
  return count == 0 ? "no arguments" : fmt::format("{} argument{}", count, count == 1 ? "" : "s");
}

}  // namespace

Typed ExpressionParser::expression(Place place) {
  place_ = place;
  return binary(0);
}

ExprId ExpressionParser::address() {
  place_ = {};
  const Symbol* const symbol = scope_.find(in_.peek().text);
  if (symbol != nullptr && symbol->kind == Kind::kProcess) {
    in_.abandon(in_.position(), fmt::format("`{}` is a process, which has no address", symbol->name),
                {"declare it with `actor` instead of `proc`, or use a `mailbox`"});
  }
  const Typed result = primary();
  require(result, kAddress, "what stands before `!` or `?`");
  return result.id;
}

std::vector<ExprId> ExpressionParser::arguments(const Token& name, const std::optional<Signature>& signature,
                                                Place place, bool pattern) {
  place_ = place;
  std::vector<ExprId> ids;
  for (const Typed& argument : typed_arguments(name, signature, pattern)) ids.push_back(argument.id);
  return ids;
}

std::vector<Typed> ExpressionParser::typed_arguments(const Token& name, const std::optional<Signature>& signature,
                                                     bool pattern) {
  std::vector<Typed> given;
  if (in_.accept("(")) {
    in_.list(")", [&] { given.push_back(pattern && in_.accept("_") ? Typed{} : binary(0)); });
  }
  if (!signature || (pattern && given.empty())) return given;
  if (given.size() != signature->parameters.size()) {
    in_.error(name.position, fmt::format("`{}` takes {}, but is given {}", signature->name,
                                         count_arguments(signature->parameters.size()),
                                         given.empty() ? "none" : std::to_string(given.size())));
    return std::vector<Typed>(signature->parameters.size());
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i].type && same_sort(*given[i].type, signature->parameters[i])) continue;
    require(given[i], signature->parameters[i], fmt::format("argument {} of `{}`", i + 1, signature->name));
    given[i].type.reset();
  }
  return given;
}

std::optional<Type> ExpressionParser::type() {
  if (in_.at("{")) {
    in_.abandon(in_.position(), "an enumeration needs a name",
                {"declare it as `type Name = {...};` and use that name"});
  }
  const bool lone_name =
      in_.at(TokenKind::kName) && (in_.rest().size() == 1 || in_.at(",", 1) || in_.at(")", 1) || in_.at("=", 1));
  if (lone_name) {
    const Symbol* const symbol = scope_.resolve(in_.take(), {Kind::kType}, "a type");
    return symbol == nullptr ? std::nullopt : std::optional(symbol->type);
  }
  const auto bound = [&] {
    const Typed value = expression({Reads::kConstants, "a bound of a range"});
    return require(value, kInteger, "a bound of a range") ? constant(value) : std::nullopt;
  };
  if (in_.done() || in_.at(")") || in_.at(",")) in_.expected("a type");
  const Position start = in_.position();
  const std::optional<Value> low = bound();
  in_.expect("..");
  const std::optional<Value> high = bound();
  if (!low || !high) return std::nullopt;
  if (*low <= *high && static_cast<std::uint64_t>(*high) - static_cast<std::uint64_t>(*low) >= kMaxTypeSize) {
    in_.error(start, fmt::format("the range {}..{} has more than {} values", *low, *high, kMaxTypeSize));
    return std::nullopt;
  }
  return Type{.low = *low, .high = *high};
}

std::optional<Value> ExpressionParser::constant(const Typed& expression) {
  if (!expression.type) return std::nullopt;
  try {
    return evaluate(model_, expression.id, {}, {});
  } catch (const InputError& error) {
    in_.error(expression.start, error.what());
    return std::nullopt;
  }
}

bool ExpressionParser::require(const Typed& expression, const Type& type, std::string_view role) {
  if (!expression.type) return false;
  if (same_sort(*expression.type, type)) return true;
  in_.error(expression.start,
            fmt::format("{} must be {}, but this is {}", role, describe(type), describe(*expression.type)));
  return false;
}

/// Precedence climbing: reads operators of `level` and above.
Typed ExpressionParser::binary(int level) {
  const Nesting nesting(in_);
  Typed left = unary();
  while (true) {
    const auto* const found = std::ranges::find_if(kOperators, [&](const Operator& o) { return in_.at(o.symbol); });
    if (found == kOperators.end() || found->level < level) return left;
    const Position position = in_.take().position;
    const std::array operands{left, binary(found->level + 1)};
    const std::optional<Type> wanted = found->operands ? found->operands : left.type;
    const std::string role =
        fmt::format("{} of `{}`", found->operands ? "an operand" : "the right side", found->symbol);
    const bool fits = wanted && std::ranges::count_if(operands, [&](const Typed& operand) {
                                  return require(operand, *wanted, role);
                                }) == 2;
    left = add(found->op, position, fits ? std::optional(found->result) : std::nullopt, operands);
    left.start = operands[0].start;
  }
}

Typed ExpressionParser::unary() {
  if (!in_.at("-") && !in_.at("!")) return primary();
  const Nesting nesting(in_);
  const Token& symbol = in_.take();
  const bool negates = symbol.text == "-";
  const std::array operand{unary()};
  const bool fits =
      require(operand[0], negates ? kInteger : kBool, negates ? "the operand of `-`" : "the operand of `!`");
  return add(negates ? Op::kNegate : Op::kNot, symbol.position, fits ? operand[0].type : std::nullopt, operand);
}

Typed ExpressionParser::primary() {
  const Position start = in_.position();
  if (in_.at(TokenKind::kNumber)) return number();
  if (in_.at(TokenKind::kName)) return named();
  if (in_.at("if")) return conditional();
  if (in_.at("true") || in_.at("false")) return add(Op::kLiteral, start, kBool, {}, in_.take().text == "true" ? 1 : 0);
  if (!in_.accept("(")) {
    in_.expected("a value", in_.at("_") ? Notes{"`_` stands only in a set; to take any value, use `sum`"} : Notes{});
  }
  Typed inner = binary(0);
  in_.expect(")");
  inner.start = start;
  return inner;
}

Typed ExpressionParser::number() {
  const Token& digits = in_.take();
  Value value = 0;
  if (std::from_chars(digits.text.data(), digits.text.data() + digits.text.size(), value).ec != std::errc()) {
    in_.error(digits.position, "this number does not fit in 64 bits");
    return {.start = digits.position};
  }
  return add(Op::kLiteral, digits.position, kInteger, {}, value);
}

Typed ExpressionParser::conditional() {
  const Position start = in_.take().position;
  std::array<Typed, 3> operands;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    in_.expect(i == 0 ? "(" : ",");
    operands[i] = binary(0);
  }
  in_.expect(")");
  const std::optional<Type>& type = operands[1].type;
  const bool tests = require(operands[0], kBool, "the condition of `if`");
  const bool agrees = type && require(operands[2], *type, "the last argument of `if`, like the one before it,");
  return add(Op::kIf, start, tests && agrees ? type : std::nullopt, operands);
}

Typed ExpressionParser::named() {
  const Token& name = in_.take();
  const Symbol* const symbol = scope_.resolve(
      name, {Kind::kConstant, Kind::kMember, Kind::kLocal, Kind::kVariable, Kind::kActor, Kind::kMailbox},
      "a value or an address");
  if (symbol == nullptr || symbol->kind == Kind::kActor || symbol->kind == Kind::kMailbox) {
    return named_address(name, symbol);
  }
  if (symbol->kind != Kind::kLocal && symbol->kind != Kind::kVariable) {
    return add(Op::kLiteral, name.position, symbol->type, {}, symbol->value);
  }
  const bool local = symbol->kind == Kind::kLocal;
  if (place_.reads >= (local ? Reads::kLocals : Reads::kVariables)) {
    return add(local ? Op::kLocal : Op::kVariable, name.position, symbol->type, {}, symbol->id);
  }
  Notes notes;
  if (local) notes = {"range over the whole type, and select with a guard such as `[j < i]`"};
  if (place_.reads == Reads::kLocals)
    notes = {fmt::format("bind its value first: `sum(v: Type, [v == {}] . ...)`", name.text)};
  in_.error(name.position,
            fmt::format("{} may not read the {} `{}`", place_.description, local ? "parameter" : "variable", name.text),
            std::move(notes));
  return {.start = name.position};
}

Typed ExpressionParser::named_address(const Token& name, const Symbol* symbol) {
  if (symbol == nullptr) {
    typed_arguments(name, std::nullopt, false);
    return {.start = name.position};
  }
  const AddressId id = symbol->kind == Kind::kActor ? model_.processes[id_at<ProcessId>(symbol->id)].address
                                                    : id_at<AddressId>(symbol->id);
  const std::vector<Typed> given =
      typed_arguments(name, Signature{symbol->name, model_.addresses[id].parameters}, false);
  const bool fits = std::ranges::all_of(given, [](const Typed& argument) { return argument.type.has_value(); });
  return add(Op::kAddress, name.position, fits ? std::optional(kAddress) : std::nullopt, given, index(id));
}

Typed ExpressionParser::add(Op op, Position position, std::optional<Type> type, std::span<const Typed> operands,
                            Value value) {
  if (!type) return {.start = position};
  Expr expr{.op = op, .value = value, .position = position, .reads_variables = op == Op::kVariable};
  std::uint32_t height = 1;
  for (const Typed& operand : operands) {
    expr.operands.push_back(operand.id);
    expr.reads_variables = expr.reads_variables || model_.exprs[operand.id].reads_variables;
    height = std::max(height, operand.height + 1);
  }
  Nesting::check(height, in_);
  return {model_.exprs.add(std::move(expr)), position, type, height};
}

std::string ExpressionParser::describe(const Type& type) const {
  switch (type.sort) {
    case Sort::kInteger: return "an integer";
    case Sort::kBool: return "a `Bool`";
    case Sort::kAddress: return "an address";
    default: return fmt::format("a value of `{}`", model_.enumerations[type.enumeration].name);
  }
}

}  // namespace causeq::syntax
