// Operators, and lists of arguments.
#include "expressions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/base/spelling.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/limits.hpp"

namespace causeq::syntax {
namespace {

struct Operator {
  std::string_view symbol;
  int level;  ///< higher binds tighter
  Op op;
  std::optional<Op> on_sets;
};

constexpr int kImplication = 0;
constexpr int kComparison = 4;

constexpr std::array<Operator, 17> kOperators{{{"=>", kImplication, Op::kOr},
                                               {"||", 1, Op::kOr},
                                               {"&&", 2, Op::kAnd},
                                               {"==", 3, Op::kEqual},
                                               {"!=", 3, Op::kNotEqual},
                                               {"<", kComparison, Op::kLess, Op::kProperSubset},
                                               {"<=", kComparison, Op::kLessEqual, Op::kSubset},
                                               {">", kComparison, Op::kGreater, Op::kProperSubset},
                                               {">=", kComparison, Op::kGreaterEqual, Op::kSubset},
                                               {"is", kComparison, Op::kIs},
                                               {"in", kComparison, Op::kIn},
                                               {"+", 5, Op::kAdd, Op::kUnion},
                                               {"-", 5, Op::kSubtract, Op::kDifference},
                                               {"++", 5, Op::kConcatenate},
                                               {"*", 6, Op::kMultiply, Op::kIntersection},
                                               {"/", 6, Op::kDivide},
                                               {"%", 6, Op::kModulo}}};

std::string count_arguments(std::size_t count) {
  return count == 0 ? "no arguments" : fmt::format("{} argument{}", count, count == 1 ? "" : "s");
}

const data::Field* find_field(const Type& variant, const Token& name) {
  for (const data::Alternative& alternative : variant.structure->alternatives) {
    const auto found = std::ranges::find(alternative.fields, plain_name(name.text), &data::Field::name);
    if (found != alternative.fields.end()) return &*found;
  }
  return nullptr;
}

bool is_of(const Typed& expression, Sort sort) { return expression.type && expression.type->sort == sort; }

}  // namespace

void ExpressionParser::enter(Place place) {
  place_ = place;
  first_own_local_ = scope_.bound();
}

bool ExpressionParser::is_constant(const Typed& expression) const {
  const Expr& expr = model_.exprs[expression.id];
  return expression.lowest_local >= scope_.bound() && !expr.reads_variables && !expr.reads_self;
}

Typed ExpressionParser::expression(Place place) {
  enter(place);
  return binary(0);
}

Typed ExpressionParser::condition() {
  end_of_condition_ = &in_.peek(in_.distance_to("."));
  Typed result = expression();
  end_of_condition_ = nullptr;
  return result;
}

ExprId ExpressionParser::address() {
  enter({});
  const Symbol* const symbol = scope_.find(in_.peek().text);
  if (symbol != nullptr && symbol->kind == Kind::kProcess) {
    in_.abandon(in_.position(), fmt::format("`{}` is a process, which has no address", symbol->name),
                {"declare it with `actor` instead of `proc`, or use a `mailbox`"});
  }
  const Typed result = postfix();
  require(result, kAddresses, "what stands before `!` or `?`");
  return result.id;
}

Target ExpressionParser::target() {
  enter({});
  const std::size_t mark = in_.mark();
  const Token& name = in_.expect_name("a variable");
  const Symbol* const symbol = scope_.resolve(name, {Kind::kVariable, Kind::kFamily}, "a variable");
  if (symbol == nullptr) typed_arguments(name, std::nullopt);
  Target result{symbol == nullptr ? Typed{} : variable(name, *symbol), in_.text_since(mark, model_)};
  while (in_.accept("[")) {
    result.keys.push_back(binary(0));
    in_.expect("]");
  }
  if (in_.at(".")) {
    in_.expected("`:=`",
                 {"a field cannot be assigned alone; build the whole value anew, as in `e := entry(1, e.term)`"});
  }
  return result;
}

Typed ExpressionParser::with_element(const Typed& whole, std::span<const Typed> keys, const Typed& value) {
  if (keys.empty()) return value;
  const Nesting nesting(in_);
  const Position position = keys.front().start;
  const Typed inner = keys.size() == 1
                          ? value
                          : with_element(element(position, std::array{whole, keys.front()}), keys.subspan(1), value);
  return element(position, std::array{whole, keys.front(), inner});
}

std::vector<ExprId> ExpressionParser::arguments(const Token& name, const std::optional<Signature>& signature,
                                                Place place) {
  return arguments(name, signature, place, [](const Type*) { return std::optional<Typed>(); });
}

std::vector<ExprId> ExpressionParser::arguments(const Token& name, const std::optional<Signature>& signature,
                                                Place place, SpecialArgument special) {
  const auto read_special = [&](const Type* wanted) {
    std::optional<Typed> read = special(wanted);
    enter(place);
    return read;
  };
  std::vector<ExprId> ids;
  for (const Typed& argument : typed_arguments(name, signature, read_special)) ids.push_back(argument.id);
  return ids;
}

std::vector<Typed> ExpressionParser::typed_arguments(const Token& name, const std::optional<Signature>& signature) {
  return typed_arguments(name, signature, [](const Type*) { return std::optional<Typed>(); });
}

std::vector<Typed> ExpressionParser::typed_arguments(const Token& name, const std::optional<Signature>& signature,
                                                     SpecialArgument special) {
  std::vector<Typed> given;
  const auto read = [&] {
    if (in_.at_name_and("=")) {
      in_.abandon(in_.position(), "arguments are given by position, not by name",
                  {fmt::format("write `{}(...)` with all its values in order; inside a process, `become({} = ...)` "
                               "calls it again and changes only that one",
                               name.text, in_.peek().text)});
    }
    const bool is_known = signature && given.size() < signature->parameters.size();
    const std::optional<Typed> other = special(is_known ? &signature->parameters[given.size()] : nullptr);
    given.push_back(other ? *other : binary(0));
  };
  if (in_.accept("(")) in_.list(")", read);
  if (!signature) return given;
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

std::optional<Value> ExpressionParser::constant(const Typed& expression, std::span<const Value> locals) {
  if (!expression.type) return std::nullopt;
  try {
    return evaluate(model_, expression.id, {locals});
  } catch (const InputError& error) {
    in_.error(expression.start, error.what());
    return std::nullopt;
  }
}

bool ExpressionParser::require(const Typed& expression, const Type& type, std::string_view role) {
  return widen(type, expression, role).has_value();
}

std::optional<Type> ExpressionParser::widen(const std::optional<Type>& sort, const Typed& expression,
                                            std::string_view role) {
  if (!sort || !expression.type) return std::nullopt;
  std::optional<Type> common = common_sort(*sort, *expression.type);
  if (common) return common;
  in_.error(expression.start, fmt::format("{} must be {}, but this is {}", role, describe(model_, *sort),
                                          describe(model_, *expression.type)));
  return std::nullopt;
}

bool ExpressionParser::require_among(const Typed& expression, std::initializer_list<Sort> sorts, std::string_view role,
                                     std::string_view wanted) {
  if (!expression.type) return false;
  if (std::ranges::count(sorts, expression.type->sort) != 0) return true;
  in_.error(expression.start,
            fmt::format("{} must be {}, but this is {}", role, wanted, describe(model_, *expression.type)));
  return false;
}

/// Precedence climbing: reads operators of `level` and above.
Typed ExpressionParser::binary(int level) {
  const Nesting nesting(in_);
  Typed left = unary();
  while (true) {
    const bool is_denied = in_.at("not") && in_.at("in", 1);
    const auto comes_next = [&](const Operator& each) { return in_.at(each.symbol, is_denied ? 1 : 0); };
    const auto* const found = std::ranges::find_if(kOperators, comes_next);
    if (found == kOperators.end() || found->level < level) return left;
    const Position start = left.start;
    if (is_denied) in_.take();
    const Position position = in_.take().position;
    const Op op = is_of(left, Sort::kSet) ? found->on_sets.value_or(found->op) : found->op;
    if (op == Op::kIs) {
      left = test_alternative(left);
    } else if (found->level == kImplication) {
      left = implication(position, left);
    } else {
      left = combine(found->symbol, op, position, left,
                     op <= Op::kOr ? truth(found->level + 1) : binary(found->level + 1));
    }
    if (is_denied) left = add(Op::kNot, position, kBools, {&left, 1});
    left.start = start;
  }
}

Typed ExpressionParser::truth(int level) {
  start_of_truth_ = &in_.peek();
  return binary(level);
}

/// It groups to the right.
[[gnu::noinline]] Typed ExpressionParser::implication(Position position, const Typed& premise) {
  Typed denial = add(Op::kNot, position, widen(kBools, premise, "an operand of `=>`"), {&premise, 1});
  denial.start = premise.start;
  return combine("=>", Op::kOr, position, denial, truth(kImplication));
}

[[gnu::noinline]] Typed ExpressionParser::combine(std::string_view symbol, Op op, Position position, const Typed& left,
                                                  const Typed& right) {
  if (op >= Op::kConstruct) return combine_collections(symbol, op, position, left, right);
  const std::array operands{left, right};
  if (op == Op::kEqual || op == Op::kNotEqual) {
    const bool fits = widen(left.type, right, fmt::format("the right side of `{}`", symbol)).has_value();
    return add(op, position, fits ? std::optional(kBools) : std::nullopt, operands);
  }
  if (op == Op::kAdd && is_of(left, Sort::kList)) {
    in_.error(position, "`+` does not take lists", {"write `xs ++ [x]` to append"});
    return {};
  }
  const Type& wanted = op <= Op::kOr ? kBools : kIntegers;
  const std::string role = fmt::format("an operand of `{}`", symbol);
  const auto fits =
      std::ranges::count_if(operands, [&](const Typed& operand) { return require(operand, wanted, role); });
  return add(op, position, fits == 2 ? std::optional(op >= Op::kLess ? kBools : wanted) : std::nullopt, operands);
}

Typed ExpressionParser::combine_collections(std::string_view symbol, Op op, Position position, const Typed& left,
                                            const Typed& right) {
  const std::array operands{left, right};
  const std::string left_side = fmt::format("the left side of `{}`", symbol);
  const std::string right_side = fmt::format("the right side of `{}`", symbol);
  if (op == Op::kIn) {
    const bool fits = require_among(right, {Sort::kList, Sort::kSet}, right_side, "a list or a set") &&
                      require(left, right.type->element(), left_side);
    return add(op, position, fits ? std::optional(kBools) : std::nullopt, operands);
  }
  if (op == Op::kSubset || op == Op::kProperSubset) {
    const bool fits = widen(left.type, right, right_side).has_value();
    return add(op, position, fits ? std::optional(kBools) : std::nullopt,
               symbol.front() == '<' ? operands : std::array{right, left});
  }
  if (op == Op::kConcatenate && !require_among(left, {Sort::kList}, left_side, "a list")) return {};
  return add(op, position, widen(left.type, right, right_side), operands);
}

[[gnu::noinline]] Typed ExpressionParser::test_alternative(const Typed& tested) {
  const Token& name = in_.expect_name("the name of an alternative");
  if (!require_among(tested, {Sort::kEnum, Sort::kVariant}, "the left side of `is`", "of a type with alternatives"))
    return {};
  const Type& type = *tested.type;
  std::vector<std::string> names = model_.enumerations[type.enumeration].members;
  if (type.is_structured()) {
    for (const data::Alternative& alternative : type.structure->alternatives) names.push_back(alternative.name);
  }
  const Value number = std::ranges::find(names, plain_name(name.text)) - names.begin();
  if (number == std::ssize(names)) {
    in_.error(name.position,
              fmt::format("`{}` has no alternative `{}`", model_.enumerations[type.enumeration].name, name.text),
              did_you_mean(name.text, names));
    return {};
  }
  if (type.is_structured()) return add(Op::kIs, name.position, kBools, {&tested, 1}, number);
  return add(Op::kEqual, name.position, kBools, std::array{tested, add(Op::kLiteral, name.position, type, {}, number)});
}

Typed ExpressionParser::unary() {
  if (!in_.at("-") && !in_.at("!")) return postfix();
  const Nesting nesting(in_);
  const Token& symbol = in_.take();
  const bool negates = symbol.text == "-";
  if (!negates) start_of_truth_ = &in_.peek();
  const Typed operand = unary();
  const Type& wanted = negates ? kIntegers : kBools;
  return add(negates ? Op::kNegate : Op::kNot, symbol.position,
             widen(wanted, operand, negates ? "the operand of `-`" : "the operand of `!`"), {&operand, 1});
}

Typed ExpressionParser::postfix() {
  Typed result = primary();
  const Position start = result.start;
  while (at_field(result) || in_.at("[")) {
    result = in_.at("[") ? subscript(result) : field(result);
    result.start = start;
  }
  return result;
}

[[gnu::noinline]] bool ExpressionParser::at_field(const Typed& record) const {
  const Token& name = in_.peek(1);
  if (!in_.at(".") || name.kind != TokenKind::kName) return false;
  if (&in_.peek() != end_of_condition_) return true;
  const Symbol* const symbol = scope_.find(name.text);
  const bool starts_term = symbol != nullptr && symbol->kind >= Kind::kAction;
  if (is_of(record, Sort::kVariant) && find_field(*record.type, name) != nullptr && !starts_term && !in_.at("!", 2) &&
      !in_.at("?", 2)) {
    in_.abandon(in_.position(), "this `.` ends the condition after `when`",
                {"put a condition that reads a field in parentheses: `when (...)`"});
  }
  return false;
}

[[gnu::noinline]] Typed ExpressionParser::field(const Typed& record) {
  in_.take();
  const Token& name = in_.take();
  if (record.type && model_.exprs[record.id].op == Op::kAddress) return actor_state(record, name);
  if (!require_among(record, {Sort::kVariant}, "what stands before a field", "of a type with fields")) return {};
  if (const data::Field* const found = find_field(*record.type, name)) {
    return add(Op::kField, name.position, found->type, {&record, 1}, found->number);
  }
  std::vector<std::string> names;
  for (const data::Alternative& alternative : record.type->structure->alternatives) {
    for (const data::Field& each : alternative.fields) names.push_back(each.name);
  }
  in_.error(name.position,
            fmt::format("`{}` has no field `{}`", model_.enumerations[record.type->enumeration].name, name.text),
            did_you_mean(name.text, names));
  return {};
}

[[gnu::noinline]] Typed ExpressionParser::subscript(const Typed& collection) {
  const Position position = in_.take().position;
  std::vector<Typed> operands{collection, binary(0)};
  if (in_.accept(":=")) operands.push_back(binary(0));
  in_.expect("]");
  return element(position, operands);
}

Typed ExpressionParser::element(Position position, std::span<const Typed> operands) {
  const Typed& collection = operands.front();
  if (!require_among(collection, {Sort::kList, Sort::kMap}, "what stands before `[`", "a list or a map")) return {};
  const Type& type = *collection.type;
  const bool is_map = type.sort == Sort::kMap;
  if (!require(operands[1], is_map ? type.key() : kIntegers, is_map ? "the key" : "the position")) return {};
  if (operands.size() == 2) return add(Op::kAt, position, type.element(), operands);
  const std::optional<Type> element = widen(type.element(), operands[2], "the new value");
  if (!element) return {};
  return add(Op::kUpdate, position, is_map ? data::map_type(type.key(), *element) : data::list_type(*element, 0),
             operands);
}

[[gnu::noinline]] Typed ExpressionParser::add(Op op, Position position, std::optional<Type> type,
                                              std::span<const Typed> operands, Value value) {
  const auto is_typed = [](const Typed& operand) { return operand.type.has_value(); };
  if (!type || !std::ranges::all_of(operands, is_typed)) return {.start = position};
  if (type->parts() > kMaxTypeParts)
    in_.abandon(position, fmt::format("the type of this has more than {} parts", kMaxTypeParts));
  Expr expr{
      op, value, {}, position, *type, op == Op::kVariable || op == Op::kIndexed, op == Op::kIndexed, op == Op::kSelf};
  expr.looks = op == Op::kPending                      ? Looks::kAtMail
               : op == Op::kEnabled || op == Op::kIdle ? Looks::kAtThreads
                                                       : expr.looks;
  expr.is_temporal = op >= Op::kEvents && op <= Op::kLeadsTo;
  expr.reads_variables |= expr.is_temporal || expr.looks != Looks::kAtValues;
  expr.has_declared_type = op == Op::kVariable || op == Op::kIndexed || op == Op::kCall;
  Typed result{.start = position, .type = std::move(type)};
  if (op == Op::kLocal) result.lowest_local = static_cast<std::uint32_t>(value);
  for (const Typed& operand : operands) {
    const Expr& part = model_.exprs[operand.id];
    expr.operands.push_back(operand.id);
    expr.reads_variables |= part.reads_variables;
    expr.reads_family |= part.reads_family;
    expr.reads_self |= part.reads_self;
    expr.looks = std::max(expr.looks, part.looks);
    expr.is_temporal |= part.is_temporal;
    result.height = std::max(result.height, operand.height + 1);
    result.lowest_local = std::min(result.lowest_local, operand.lowest_local);
  }
  if (expr.is_temporal) check_formula(expr);
  // Each binder is a level, since it takes one to evaluate.
  if (expr.binds()) result.height += static_cast<std::uint32_t>(operands.size()) - 2;
  Nesting::check(result.height, in_);
  result.id = model_.exprs.add(std::move(expr));
  return result;
}

}  // namespace causeq::syntax
