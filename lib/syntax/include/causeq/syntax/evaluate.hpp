// The values of expressions. All of these throw InputError, with the place, on a fault such as a division by zero, a
// value out of range or an evaluation beyond the limits. A long one polls the model's budget.
#pragma once

#include <span>
#include <string>

#include "causeq/data/decision_forest.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

/// `self` outside any actor.
inline constexpr Value kNobody = -1;

/// What an expression can read.
struct Environment {
  std::span<const Value> locals;
  std::span<const Value> variables;
  Value self = kNobody;
  Inspector* inspector = nullptr;
  data::Trail* trail = nullptr;  ///< is told which of the variables are read
};

[[nodiscard]] Value evaluate(const Model& model, ExprId expr, const Environment& environment);

/// The same, for a value that must be of `type`. `owner` names what it is meant for.
[[nodiscard]] Value evaluate_as(const Model& model, ExprId expr, const Type& type, std::string_view owner,
                                const Environment& environment);

/// The values of the domain of a binder, in order.
[[nodiscard]] std::vector<Value> values_of(const Model& model, ExprId domain, const Environment& environment);

/// Whether there are any. False also if the domain has a fault.
[[nodiscard]] bool has_a_value(const Model& model, ExprId domain, const Environment& environment);

/// Whether `value` is in `domain`. For a type or a range this does not enumerate the values.
[[nodiscard]] bool is_among(const Model& model, Value value, ExprId domain, const Environment& environment);

/// The variable that a `kVariable` or a `kIndexed` names.
[[nodiscard]] VariableId variable_of(const Model& model, ExprId expr, const Environment& environment);

/// Appends every variable that occurs in `expr` or in a function that it calls, whether or not evaluation would get
/// there. Where an index is not known, that is the whole family. `environment` needs no values of variables.
void add_variables(const Model& model, ExprId expr, const Environment& environment, std::vector<VariableId>& variables);

/// Appends the initial values of the state parameters that `arguments` lack.
void add_initial_state(const Model& model, const Process& process, std::vector<Value>& arguments);

/// The members of a set, with their arguments as the text that labels show.
[[nodiscard]] EventPatterns patterns_of(const Model& model, const AskedSet& set, const Environment& environment);

/// `stated`, ready to be decided on a system of `model`, which must outlive it.
[[nodiscard]] Property bind(const Model& model, const StatedProperty& stated);

}  // namespace causeq::syntax
