// Sums and products may overflow, so each part of an expression gets a bound on its magnitude.
#include "totality.hpp"

#include <algorithm>
#include <cmath>

namespace causeq::aptc {
namespace {

using syntax::Op;

class MagnitudeFinder {
 public:
  /// None if there may be a fault.
  using Magnitude = std::optional<double>;

  MagnitudeFinder(const syntax::Model& model, const PartialFrame* frame) : model_(model), frame_(frame) {}

  [[nodiscard]] Magnitude of(syntax::ExprId id) const {
    const syntax::Expr& expr = model_.exprs[id];
    if (is_known(id)) {
      const Partial value = value_of(id);
      return value ? Magnitude(magnitude(*value)) : std::nullopt;
    }
    if (expr.binds()) return std::nullopt;
    std::vector<double> operands;
    for (const syntax::ExprId operand : expr.operands) {
      const Magnitude bound = of(operand);
      if (!bound) return std::nullopt;
      operands.push_back(*bound);
    }
    return of(expr, operands);
  }

 private:
  static constexpr double kAnyValue = 0x1p63;

  static double magnitude(syntax::Value value) { return std::abs(static_cast<double>(value)); }
  /// With room for rounding.
  static Magnitude if_it_fits(double bound) { return bound < kAnyValue / 2 ? Magnitude(bound) : std::nullopt; }

  [[nodiscard]] Magnitude of(const syntax::Expr& expr, std::span<const double> operands) const {
    if (expr.op >= Op::kEqual && expr.op <= Op::kGreaterEqual) return 1;
    switch (expr.op) {
      case Op::kLocal:
      case Op::kAll:
      case Op::kRange:
      case Op::kLength: return kAnyValue;
      case Op::kVariable: return of(static_cast<syntax::VariableId>(expr.value));
      case Op::kIndexed: return of_member(expr);
      case Op::kNot:
      case Op::kAnd:
      case Op::kOr:
      case Op::kIs:
      case Op::kIn: return 1;
      case Op::kIf:
      case Op::kMin:
      case Op::kMax: return std::ranges::max(operands);
      case Op::kNegate: return if_it_fits(operands[0]);
      case Op::kAdd:
      case Op::kSubtract: return if_it_fits(operands[0] + operands[1]);
      case Op::kMultiply: return if_it_fits(operands[0] * operands[1]);
      case Op::kDivide:
      case Op::kModulo:
        if (value_of(expr.operands[1]).value_or(0) <= 0) return std::nullopt;
        return operands[expr.op == Op::kDivide ? 0 : 1];
      default: return std::nullopt;
    }
  }

  [[nodiscard]] double of(syntax::VariableId variable) const {
    const syntax::Type& type = model_.variables[variable].type;
    return std::max(magnitude(type.low), magnitude(type.high));
  }

  [[nodiscard]] Magnitude of_member(const syntax::Expr& indexed) const {
    const syntax::VariableFamily& family = model_.families[static_cast<syntax::FamilyId>(indexed.value)];
    const auto is_in_range = [&](syntax::ExprId operand, const syntax::Type& type) {
      const Partial value = value_of(operand);
      return value && model_.store->contains(type, *value);
    };
    if (!std::ranges::equal(indexed.operands, family.parameters, is_in_range)) return std::nullopt;
    return of(family.first);
  }

  [[nodiscard]] bool is_known(syntax::ExprId id) const {
    const Op op = model_.exprs[id].op;
    return op == Op::kLiteral || (op != Op::kAll && op != Op::kRange && frame_ != nullptr && frame_->knows(id));
  }

  [[nodiscard]] Partial value_of(syntax::ExprId id) const {
    if (model_.exprs[id].op == Op::kLiteral) return model_.exprs[id].value;
    return frame_ == nullptr ? std::nullopt : frame_->value(id);
  }

  const syntax::Model& model_;
  const PartialFrame* frame_;
};

}  // namespace

bool may_fail(const syntax::Model& model, syntax::ExprId expr, const PartialFrame* frame) {
  return !MagnitudeFinder(model, frame).of(expr);
}

}  // namespace causeq::aptc
