#include "event_range.hpp"

#include <algorithm>

#include "causeq/syntax/evaluate.hpp"

namespace causeq {
namespace {

using Arguments = EventRange::Arguments;

bool is_constant(const syntax::Model& model, syntax::ExprId id) {
  const syntax::Expr& expr = model.exprs[id];
  return expr.op != syntax::Op::kLocal && !expr.reads_variables && !expr.reads_self &&
         std::ranges::all_of(expr.operands, [&](syntax::ExprId operand) { return is_constant(model, operand); });
}

std::optional<syntax::Value> constant_value(const syntax::Model& model, syntax::ExprId expr) try {
  return is_constant(model, expr) ? std::optional(syntax::evaluate(model, expr, {})) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;  // the fault is reported if a run gets there
}

/// Whether every tuple that fits `arguments` fits one of `patterns`, which all fit it before position `first`.
bool is_covered(const syntax::Model& model, std::span<const syntax::Type> types, const Arguments& arguments,
                const std::vector<const Arguments*>& patterns, std::size_t first, Pacer& pacer) {
  if (patterns.empty() || first == arguments.size()) return !patterns.empty();
  const auto is_covered_for = [&](std::optional<syntax::Value> value) {
    pacer.step(patterns.size());
    std::vector<const Arguments*> fitting = patterns;
    std::erase_if(fitting, [&](const Arguments* pattern) { return (*pattern)[first] && (*pattern)[first] != value; });
    return is_covered(model, types, arguments, fitting, first + 1, pacer);
  };
  if (arguments[first]) return is_covered_for(arguments[first]);
  std::set<syntax::Value> named;
  for (const Arguments* pattern : patterns) {
    pacer.step();
    const std::optional<syntax::Value> value = (*pattern)[first];
    if (value && model.store->contains(types[first], *value)) named.insert(*value);
  }
  // A value that no pattern names fits the fewest of them.
  return named.size() < types[first].size() ? is_covered_for(std::nullopt) : std::ranges::all_of(named, is_covered_for);
}

}  // namespace

WrittenArguments written_arguments(const syntax::Model& model, syntax::ActionId action,
                                   std::span<const syntax::ExprId> arguments) {
  WrittenArguments written{Arguments(model.actions[action].parameters.size())};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == kNo<syntax::ExprId>) continue;
    written.values[i] = constant_value(model, arguments[i]);
    written.is_exact = written.is_exact && written.values[i].has_value();
  }
  return written;
}

std::optional<Arguments> overlap(const syntax::Model& model, const EventRange& range, const Arguments& arguments,
                                 Pacer& pacer) {
  Arguments both = range.arguments;
  for (std::size_t i = 0; i < both.size(); ++i) {
    if (both[i] && arguments[i] && both[i] != arguments[i]) return std::nullopt;
    if (arguments[i]) both[i] = arguments[i];
  }
  std::vector<const Arguments*> except;
  except.reserve(range.except.size());
  for (const Arguments& pattern : range.except) except.push_back(&pattern);
  if (is_covered(model, model.actions[range.action].parameters, both, except, 0, pacer)) return std::nullopt;
  return both;
}

}  // namespace causeq
