// The values of expressions, and how values print.
#pragma once

#include <span>
#include <string>

#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

/// Throws InputError, with the place, on division by zero, overflow, or an address argument out of range.
[[nodiscard]] Value evaluate(const Model& model, ExprId expr, std::span<const Value> locals,
                             std::span<const Value> variables);

/// The same, and throws InputError if the value is not of `type`. `owner` names what the value was meant for.
[[nodiscard]] Value evaluate_as(const Model& model, ExprId expr, const Type& type, std::string_view owner,
                                std::span<const Value> locals, std::span<const Value> variables);

/// `3`, `true`, `d2` or `Map(1)`.
[[nodiscard]] std::string show_value(const Model& model, Sort sort, EnumId enumeration, Value value);

/// `name`, or `name(1, d2)`.
[[nodiscard]] std::string show_application(const Model& model, std::string_view name, std::span<const Type> parameters,
                                           std::span<const Value> arguments);

}  // namespace causeq::syntax
