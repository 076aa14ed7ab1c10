#include "causeq/syntax/evaluate.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace causeq::syntax {
namespace {

class Evaluator {
 public:
  Evaluator(const Model& model, std::span<const Value> locals, std::span<const Value> variables)
      : model_(model), locals_(locals), variables_(variables) {}

  [[nodiscard]] Value value(ExprId id) const {
    const Expr& expr = model_.exprs[id];
    const auto operand = [&](std::size_t i) { return value(expr.operands[i]); };
    switch (expr.op) {
      case Op::kLiteral: return expr.value;
      case Op::kLocal: return locals_[static_cast<std::size_t>(expr.value)];
      case Op::kVariable: return variables_[static_cast<std::size_t>(expr.value)];
      case Op::kAddress: return address(expr);
      case Op::kNegate: return combine(expr, 0, operand(0));
      case Op::kNot: return operand(0) == 0;
      case Op::kAnd: return operand(0) != 0 && operand(1) != 0;
      case Op::kOr: return operand(0) != 0 || operand(1) != 0;
      case Op::kIf: return operand(operand(0) != 0 ? 1 : 2);
      default: {
        const Value left = operand(0);  // first, so that the leftmost fault is the one reported
        return combine(expr, left, operand(1));
      }
    }
  }

  [[nodiscard]] Value value_in(ExprId id, const Type& type, std::string_view owner) const {
    const Value result = value(id);
    if (type.contains(result)) return result;
    fail(model_.exprs[id],
         fmt::format("the value {} is out of range for `{}`, which takes {}..{}", result, owner, type.low, type.high));
  }

 private:
  [[noreturn]] void fail(const Expr& expr, std::string message) const {
    throw InputError(model_.diagnostic(expr.position, std::move(message)));
  }

  [[nodiscard]] Value address(const Expr& expr) const {
    const AddressFamily& family = model_.addresses[static_cast<AddressId>(expr.value)];
    std::uint64_t offset = 0;
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      const Type& type = family.parameters[i];
      offset =
          offset * type.size() + static_cast<std::uint64_t>(value_in(expr.operands[i], type, family.name) - type.low);
    }
    return family.first + static_cast<Value>(offset);
  }

  [[nodiscard]] Value combine(const Expr& expr, Value left, Value right) const {
    Value result = 0;
    bool overflow = false;
    switch (expr.op) {
      case Op::kEqual: return left == right;
      case Op::kNotEqual: return left != right;
      case Op::kLess: return left < right;
      case Op::kLessEqual: return left <= right;
      case Op::kGreater: return left > right;
      case Op::kGreaterEqual: return left >= right;
      case Op::kAdd: overflow = __builtin_add_overflow(left, right, &result); break;
      case Op::kMultiply: overflow = __builtin_mul_overflow(left, right, &result); break;
      case Op::kDivide:
      case Op::kModulo:
        if (right == 0) fail(expr, "division by zero");
        if (right != -1) return divide(expr.op, left, right);
        overflow = expr.op == Op::kDivide && __builtin_sub_overflow(0, left, &result);
        break;
      default: overflow = __builtin_sub_overflow(left, right, &result);
    }
    if (overflow) fail(expr, "the result does not fit in 64 bits");
    return result;
  }

  /// Rounds down, so a remainder has the sign of the divisor.
  [[nodiscard]] static Value divide(Op op, Value left, Value right) {
    const bool rounded_up = left % right != 0 && (left < 0) != (right < 0);
    if (op == Op::kDivide) return left / right - (rounded_up ? 1 : 0);
    return left % right + (rounded_up ? right : 0);
  }

  const Model& model_;
  std::span<const Value> locals_;
  std::span<const Value> variables_;
};

std::string show_address(const Model& model, Value value) {
  const AddressFamily& family = *std::prev(std::ranges::upper_bound(model.addresses, value, {}, &AddressFamily::first));
  std::vector<Value> arguments(family.parameters.size());
  auto offset = static_cast<std::uint64_t>(value - family.first);
  for (std::size_t i = arguments.size(); i-- > 0;) {
    const Type& type = family.parameters[i];
    const std::uint64_t size = std::max<std::uint64_t>(type.size(), 1);
    arguments[i] = type.low + static_cast<Value>(offset % size);
    offset /= size;
  }
  return show_application(model, family.name, family.parameters, arguments);
}

}  // namespace

Value evaluate(const Model& model, ExprId expr, std::span<const Value> locals, std::span<const Value> variables) {
  return Evaluator(model, locals, variables).value(expr);
}

Value evaluate_as(const Model& model, ExprId expr, const Type& type, std::string_view owner,
                  std::span<const Value> locals, std::span<const Value> variables) {
  return Evaluator(model, locals, variables).value_in(expr, type, owner);
}

std::string show_value(const Model& model, Sort sort, EnumId enumeration, Value value) {
  switch (sort) {
    case Sort::kBool: return value != 0 ? "true" : "false";
    case Sort::kEnum: return model.enumerations[enumeration].members[static_cast<std::size_t>(value)];
    case Sort::kAddress: return show_address(model, value);
    default: return std::to_string(value);
  }
}

std::string show_application(const Model& model, std::string_view name, std::span<const Type> parameters,
                             std::span<const Value> arguments) {
  std::string text(name);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    text += i == 0 ? "(" : ", ";
    text += show_value(model, parameters[i].sort, parameters[i].enumeration, arguments[i]);
  }
  return arguments.empty() ? text : text + ")";
}

}  // namespace causeq::syntax
