#include "totality.hpp"

#include <algorithm>
#include <cmath>

#include "causeq/syntax/limits.hpp"

namespace causeq::aptc {
namespace {

using syntax::Op;

constexpr double kAnyMagnitude = 0x1p63;

double magnitude(syntax::Value value) { return std::abs(static_cast<double>(value)); }
double magnitude(const syntax::Type& type) { return std::max(magnitude(type.low), magnitude(type.high)); }

/// `bound`, if integers of that magnitude surely fit. It leaves a factor of two for the rounding of doubles.
std::optional<double> if_it_fits(double bound) {
  return bound < kAnyMagnitude / 2 ? std::optional(bound) : std::nullopt;
}

}  // namespace

void Totality::declare(syntax::ExprId expr, std::span<const Local> locals) {
  const syntax::Expr& node = model_.exprs[expr];
  for (const syntax::ExprId operand : node.operands) declare(operand, locals);
  // A local beyond the known ones is bound inside the expression itself.
  if (node.op != Op::kLocal || node.value >= std::ssize(locals)) return;
  const Local& local = locals[static_cast<std::size_t>(node.value)];
  const syntax::ExprId source = local.definition != kNo<syntax::ExprId> ? local.definition : local.range;
  if (local.type != nullptr) {
    locals_[expr] = magnitude(*local.type);
  } else if (source != kNo<syntax::ExprId>) {
    locals_[expr] = magnitude_of(source, nullptr).value_or(kAnyMagnitude);
  }
}

Totality::Magnitude Totality::magnitude_of(syntax::ExprId id, const PartialFrame* frame) const {
  const syntax::Expr& expr = model_.exprs[id];
  const bool is_domain = expr.op == Op::kAll || expr.op == Op::kRange;
  if (expr.op == Op::kLiteral || (!is_domain && frame != nullptr && frame->knows(id))) {
    const Partial value = value_of(id, frame);
    return value ? Magnitude(magnitude(*value)) : std::nullopt;
  }
  if (expr.binds()) return std::nullopt;
  std::vector<double> operands;
  for (const syntax::ExprId operand : expr.operands) {
    const Magnitude bound = magnitude_of(operand, frame);
    if (!bound) return std::nullopt;
    operands.push_back(*bound);
  }
  return from_operands(id, operands, frame);
}

Totality::Magnitude Totality::from_operands(syntax::ExprId id, std::span<const double> operands,
                                            const PartialFrame* frame) const {
  const syntax::Expr& expr = model_.exprs[id];
  if (expr.op >= Op::kEqual && expr.op <= Op::kGreaterEqual) return 1;
  switch (expr.op) {
    case Op::kLocal: return locals_.contains(id) ? locals_.at(id) : kAnyMagnitude;
    case Op::kVariable: return magnitude(model_.variables[static_cast<syntax::VariableId>(expr.value)].type);
    case Op::kIndexed: return of_member(expr, frame);
    case Op::kAll: return magnitude(expr.type);
    case Op::kLength: return syntax::kMaxValueWeight;
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr:
    case Op::kIs:
    case Op::kIn: return 1;
    case Op::kIf:
    case Op::kMin:
    case Op::kMax:
    case Op::kRange: return std::ranges::max(operands);
    case Op::kNegate: return if_it_fits(operands[0]);
    case Op::kAdd:
    case Op::kSubtract: return if_it_fits(operands[0] + operands[1]);
    case Op::kMultiply: return if_it_fits(operands[0] * operands[1]);
    case Op::kDivide:
    case Op::kModulo:
      if (value_of(expr.operands[1], frame).value_or(0) <= 0) return std::nullopt;
      return operands[expr.op == Op::kDivide ? 0 : 1];
    default: return std::nullopt;
  }
}

Totality::Magnitude Totality::of_member(const syntax::Expr& indexed, const PartialFrame* frame) const {
  const syntax::VariableFamily& family = model_.families[static_cast<syntax::FamilyId>(indexed.value)];
  const auto is_in_range = [&](syntax::ExprId operand, const syntax::Type& type) {
    const Partial value = value_of(operand, frame);
    return value && model_.store->contains(type, *value);
  };
  if (!std::ranges::equal(indexed.operands, family.parameters, is_in_range)) return std::nullopt;
  return magnitude(model_.variables[family.first].type);
}

Partial Totality::value_of(syntax::ExprId id, const PartialFrame* frame) const {
  if (model_.exprs[id].op == Op::kLiteral) return model_.exprs[id].value;
  return frame == nullptr ? std::nullopt : frame->value(id);
}

}  // namespace causeq::aptc
