#include "scalarsets.hpp"

#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::aptc {
namespace {

using net::Diagram;
using net::ShapeId;
using net::Shapes;
using syntax::Op;

/// Doubles are exact below this, and no sum or product of two such integers overflows.
constexpr double kGreatestExact = 0x1p31;
constexpr double kAnyInteger = 0x1p63;
constexpr std::size_t kDeepestInference = 500;

data::Type innermost(const data::Type& type) {
  return type.sort > data::Sort::kVariant ? innermost(type.element()) : type;
}

bool has_a_list(const data::Type& type) {
  return type.sort == data::Sort::kList || (type.sort > data::Sort::kList && has_a_list(type.element()));
}

}  // namespace

Scalarsets::Scalarsets(const syntax::Model& model, Shapes& shapes)
    : model_(model),
      shapes_(shapes),
      addresses_(shapes.add()),
      numbers_(shapes.add_fixed()),
      family_of_(model.variables.size(), kNo<syntax::FamilyId>) {
  for (std::size_t i = 0; i < model.families.size(); ++i) {
    const syntax::VariableFamily& each = model.families[id_at<syntax::FamilyId>(i)];
    std::fill_n(family_of_.begin() + index(each.first), syntax::tuple_count(each.parameters),
                id_at<syntax::FamilyId>(i));
  }
}

Scalarsets::Interval Scalarsets::hull(Interval one, Interval other) {
  return {std::min(one.low, other.low), std::max(one.high, other.high)};
}

Scalarsets::Interval Scalarsets::interval_of(const data::Type& type) {
  return {static_cast<double>(innermost(type).low), static_cast<double>(innermost(type).high)};
}

Scalarsets::Interval Scalarsets::interval_of(const data::Type& type, data::Value value) const {
  if (type.sort == data::Sort::kVariant) return {};
  if (!type.is_structured()) return {static_cast<double>(value), static_cast<double>(value)};
  Interval all{kAnyInteger, -kAnyInteger};
  for (const data::Value item : model_.store->items(value)) all = hull(all, interval_of(type.element(), item));
  return all;
}

Scalarsets::Family& Scalarsets::family(std::map<data::Value, Family>& known, data::Value number,
                                       std::span<const data::Type> types) {
  const auto [entry, is_new] = known.try_emplace(number);
  if (!is_new) return entry->second;
  entry->second.values = shapes_.add();
  for (const data::Type& type : types) shapes_.bound(entry->second.parameters.emplace_back(shapes_.add()), type);
  return entry->second;
}

ShapeId Scalarsets::shape_of(data::VariableId variable) {
  pacer_.step();
  const syntax::FamilyId number = family_of_[variable];
  if (number == kNo<syntax::FamilyId> && !single_variables_.contains(variable))
    single_variables_[variable] = shapes_.add();
  const ShapeId shape = number == kNo<syntax::FamilyId>
                            ? single_variables_[variable]
                            : family(variable_families_, index(number), model_.families[number].parameters).values;
  shapes_.bound(shape, model_.variables[variable].type);
  return shape;
}

void Scalarsets::fix(data::VariableId variable) {
  named_.insert(variable);
  shapes_.fix(shape_of(variable));
}

ShapeId Scalarsets::add(syntax::ExprId expr) {
  const auto [root, is_new] = roots_.try_emplace(expr);
  if (is_new) root->second.result = infer(expr, root->second.locals).shape;
  return root->second.result;
}

void Scalarsets::pass(Typed given, const data::Type& type, ShapeId shape) {
  shapes_.unify(given.shape, shape);
  shapes_.bound(shape, type);
  const data::Sort sort = innermost(type).sort;
  const auto [low, high] = interval_of(type);
  const bool fits =
      std::max(low, -kGreatestExact) <= given.interval.low && given.interval.high <= std::min(high, kGreatestExact);
  may_fail_ |= has_a_list(type) || ((sort == data::Sort::kInteger || sort == data::Sort::kAddress) && !fits);
}

void Scalarsets::pass_all(std::span<const Typed> given, std::span<const data::Type> types, const Family& family) {
  for (std::size_t i = 0; i < given.size(); ++i) pass(given[i], types[i], family.parameters[i]);
}

Scalarsets::Typed Scalarsets::infer(syntax::ExprId id, Locals& locals) {
  const syntax::Expr& expr = model_.exprs[id];
  pacer_.step();
  if (expr.op == Op::kLiteral)
    return {literals_.emplace_back(&expr, shapes_.add()).second, interval_of(expr.type, expr.value)};
  if (expr.op == Op::kLocal) {
    const Interval interval = expr.has_declared_type ? interval_of(expr.type) : Interval{-kAnyInteger, kAnyInteger};
    if (!locals.contains(expr.value)) locals[expr.value] = {{shapes_.add(), interval}, &expr.type};
    // An empty collection may meet values of several sorts, which must not be renamed as one.
    if (innermost(expr.type).sort == data::Sort::kUnknown) shapes_.fix(locals[expr.value].typed.shape);
    return locals[expr.value].typed;
  }
  if (++depth_ > kDeepestInference) throw LimitReached(Limit::kCapacity, "its expressions are nested too deeply");
  std::vector<Typed> operands;
  for (std::size_t i = 0; !expr.binds() && i < expr.operands.size(); ++i)
    operands.push_back(infer(expr.operands[i], locals));
  const Typed result = expr.binds() ? infer_binder(expr, locals) : infer_operator(expr, operands);
  --depth_;
  return result;
}

Scalarsets::Typed Scalarsets::infer_operator(const syntax::Expr& expr, std::span<const Typed> operands) {
  switch (expr.op) {
    case Op::kSelf: may_fail_ = true; return {addresses_, {-kAnyInteger, kAnyInteger}};
    case Op::kVariable: {
      const auto variable = static_cast<data::VariableId>(expr.value);
      named_.insert(variable);
      return {shape_of(variable), interval_of(model_.variables[variable].type)};
    }
    case Op::kIndexed: {
      const syntax::VariableFamily& declared = model_.families[static_cast<syntax::FamilyId>(expr.value)];
      const Family& own = family(variable_families_, expr.value, declared.parameters);
      pass_all(operands, declared.parameters, own);
      if (syntax::tuple_count(declared.parameters) == 0) return {own.values, {}};
      return {shape_of(declared.first), interval_of(model_.variables[declared.first].type)};
    }
    case Op::kAddress: {
      const syntax::AddressFamily& declared = model_.addresses[static_cast<syntax::AddressId>(expr.value)];
      pass_all(operands, declared.parameters, family(address_families_, expr.value, declared.parameters));
      const auto first = static_cast<double>(declared.first);
      return {addresses_, {first, first + static_cast<double>(syntax::tuple_count(declared.parameters)) - 1}};
    }
    case Op::kCall: return infer_call(expr, operands);
    case Op::kEqual:
    case Op::kNotEqual: shapes_.unify(operands[0].shape, operands[1].shape); return {numbers_, {0, 1}};
    case Op::kIf:
      shapes_.unify(operands[1].shape, operands[2].shape);
      return {operands[1].shape, hull(operands[1].interval, operands[2].interval)};
    case Op::kWhere: return {numbers_, {0, 1}};
    case Op::kAll:
    case Op::kRange: {
      const ShapeId set = shapes_.add();
      if (expr.op == Op::kAll) {
        shapes_.bound(shapes_.part(set, Shapes::kElement), expr.type);
        may_fail_ |= expr.type.size() > syntax::kMaxDomainSize;
        return {set, interval_of(expr.type)};
      }
      for (const Typed end : operands) shapes_.fix(end.shape);
      const auto is_literal = [&](syntax::ExprId end) { return model_.exprs[end].op == Op::kLiteral; };
      if (!std::ranges::all_of(expr.operands, is_literal)) shapes_.fix(set);
      shapes_.bound(shapes_.part(set, Shapes::kElement),
                    {.low = model_.exprs[expr.operands[0]].value, .high = model_.exprs[expr.operands[1]].value});
      may_fail_ |= operands[1].interval.high - operands[0].interval.low >= syntax::kMaxDomainSize;
      return {set, {operands[0].interval.low, operands[1].interval.high}};
    }
    default:
      if (expr.op < Op::kNegate) throw InternalError("an expression that looks past the variables is to be renamed");
      return expr.op < Op::kConstruct ? infer_arithmetic(expr, operands) : infer_structure(expr, operands);
  }
}

Scalarsets::Typed Scalarsets::infer_arithmetic(const syntax::Expr& expr, std::span<const Typed> operands) {
  for (const Typed operand : operands) shapes_.fix(operand.shape);
  if (expr.type.sort == data::Sort::kBool) return {numbers_, {0, 1}};
  const Interval a = expr.op == Op::kNegate ? Interval{} : operands.front().interval;
  const Interval b = operands.back().interval;
  const Interval both = hull(a, b);
  if (expr.op == Op::kMin || expr.op == Op::kMax) return {operands.front().shape, both};
  const double most = std::max(-both.low, both.high);
  if (most > kGreatestExact || ((expr.op == Op::kDivide || expr.op == Op::kModulo) && b.low < 1)) {
    may_fail_ = true;
    return {numbers_, {-kAnyInteger, kAnyInteger}};
  }
  switch (expr.op) {
    case Op::kAdd: return {numbers_, {a.low + b.low, a.high + b.high}};
    case Op::kMultiply: return {numbers_, {both.low < 0 ? -most * most : 0, most * most}};
    case Op::kDivide: return {numbers_, hull(a, {})};
    case Op::kModulo: return {numbers_, {0, b.high - 1}};
    default: return {numbers_, {a.low - b.high, a.high - b.low}};
  }
}

Scalarsets::Typed Scalarsets::infer_structure(const syntax::Expr& expr, std::span<const Typed> operands) {
  const auto element_of = [&](ShapeId shape) { return shapes_.part(shape, Shapes::kElement); };
  if (expr.op == Op::kConstruct || expr.op == Op::kItems) {
    Typed made{shapes_.add(), {kAnyInteger, -kAnyInteger}};
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (expr.op == Op::kConstruct) {
        const data::Field& field = expr.type.structure->alternatives[static_cast<std::size_t>(expr.value)].fields[i];
        pass(operands[i], field.type, shapes_.part(made.shape, field.number));
      } else {
        shapes_.unify(element_of(made.shape), operands[i].shape);
        made.interval = hull(made.interval, operands[i].interval);
      }
    }
    if (expr.type.sort == data::Sort::kMap) shapes_.fix(shapes_.part(made.shape, Shapes::kKey));
    return made;
  }
  const Typed first = operands.front();
  const data::Type& type = model_.exprs[expr.operands.front()].type;
  switch (expr.op) {
    case Op::kIs: return {numbers_, {0, 1}};
    case Op::kLength: return {numbers_, {0, syntax::kMaxValueWeight}};
    case Op::kIn: shapes_.unify(first.shape, element_of(operands[1].shape)); return {numbers_, {0, 1}};
    case Op::kField: {
      Typed field{shapes_.part(first.shape, static_cast<std::uint32_t>(expr.value)), {kAnyInteger, -kAnyInteger}};
      for (const data::Alternative& alternative : type.structure->alternatives) {
        const auto found =
            std::ranges::find(alternative.fields, static_cast<std::uint32_t>(expr.value), &data::Field::number);
        may_fail_ |= found == alternative.fields.end();
        if (found != alternative.fields.end()) field.interval = hull(field.interval, interval_of(found->type));
      }
      return field;
    }
    case Op::kAt:
    case Op::kUpdate:
      if (type.sort == data::Sort::kMap) {
        pass(operands[1], type.key(), shapes_.part(first.shape, Shapes::kKey));
      } else {
        may_fail_ = true;
        shapes_.fix(operands[1].shape);
      }
      if (expr.op == Op::kAt) return {element_of(first.shape), first.interval};
      shapes_.unify(element_of(first.shape), operands[2].shape);
      return {first.shape, hull(first.interval, operands[2].interval)};
    case Op::kHead:
    case Op::kTail:
    case Op::kLeast:
    case Op::kGreatest:
    case Op::kTotal:
      may_fail_ = true;
      if (expr.op >= Op::kLeast || type.sort != data::Sort::kList) shapes_.fix(element_of(first.shape));
      return {expr.op == Op::kTail ? first.shape : element_of(first.shape), {-kAnyInteger, kAnyInteger}};
    default:
      shapes_.unify(first.shape, operands[1].shape);
      if (expr.op == Op::kSubset || expr.op == Op::kProperSubset) return {numbers_, {0, 1}};
      return {first.shape, hull(first.interval, operands[1].interval)};
  }
}

Scalarsets::Typed Scalarsets::infer_binder(const syntax::Expr& expr, Locals& locals) {
  const bool may_have_failed = std::exchange(may_fail_, false);
  std::vector<ShapeId> unordered;  // the names that go through their values from the least
  data::Value next = expr.value;
  for (const syntax::ExprId id : std::span(expr.operands).first(expr.operands.size() - 1)) {
    const syntax::Expr& operand = model_.exprs[id];
    Typed bound = infer(id, locals);
    if (operand.op == Op::kWhere) continue;
    if (expr.op != Op::kLet) bound.shape = shapes_.part(bound.shape, Shapes::kElement);
    if (operand.op >= Op::kAll || operand.type.sort != data::Sort::kList) unordered.push_back(bound.shape);
    assert(!locals.contains(next));
    locals[next++] = {bound};
  }
  const Typed body = infer(expr.operands.back(), locals);
  locals.erase(locals.lower_bound(expr.value), locals.end());

  const bool shows_order = expr.op == Op::kCollect ? expr.type.sort == data::Sort::kList
                                                   : may_fail_ && (expr.op == Op::kForall || expr.op == Op::kExists);
  if (shows_order) std::ranges::for_each(unordered, [&](ShapeId shape) { shapes_.fix(shape); });
  may_fail_ |= may_have_failed;
  if (expr.op == Op::kLet) return body;
  if (expr.op != Op::kCollect) return {numbers_, {0, syntax::kMaxEvaluationSteps}};
  const ShapeId made = shapes_.add();
  shapes_.unify(shapes_.part(made, Shapes::kElement), body.shape);
  if (expr.type.sort == data::Sort::kMap) shapes_.unify(shapes_.part(made, Shapes::kKey), unordered.at(0));
  return {made, body.interval};
}

/// A function has one shape for all its calls. A recursive one may run into a limit, which counts as a fault.
Scalarsets::Typed Scalarsets::infer_call(const syntax::Expr& expr, std::span<const Typed> operands) {
  const syntax::Function& function = model_.functions[static_cast<syntax::FunctionId>(expr.value)];
  const auto [known, is_new] = functions_.try_emplace(expr.value);
  Body& body = known->second;
  if (is_new) {
    body.result = shapes_.add();
    for (const data::Type& type : function.parameters)
      body.locals.emplace(body.locals.size(), Local{{shapes_.add(), interval_of(type)}});
    const bool may_have_failed = std::exchange(may_fail_, false);
    pass(infer(function.body, body.locals), function.result, body.result);
    body.may_fail = std::exchange(may_fail_, may_have_failed);
  }
  for (std::size_t i = 0; i < operands.size(); ++i)
    pass(operands[i], function.parameters[i], body.locals.at(static_cast<data::Value>(i)).typed.shape);
  may_fail_ |= body.may_fail;
  return {body.result, interval_of(function.result)};
}

void Scalarsets::link_tuple(net::NodeId node, const Family& family, std::span<const data::Type> types,
                            std::uint64_t number, Diagram& diagram) {
  const std::vector<data::Value> tuple = syntax::nth_tuple(model_, types, number);
  for (std::size_t i = 0; i < tuple.size(); ++i)
    diagram.link(node, i, shapes_.draw(family.parameters[i], types[i], tuple[i], *model_.store, diagram));
}

void Scalarsets::draw_variables(net::DataDiagram& data, Diagram& diagram) {
  for (std::size_t i = 0; i < model_.variables.size(); ++i) {
    const auto variable = id_at<data::VariableId>(i);
    data.shape_of.push_back(data.is_used[variable] ? shape_of(variable) : shapes_.add_fixed());
  }
  for (const auto& [literal, shape] : literals_)
    diagram.fix(shapes_.draw(shape, literal->type, literal->value, *model_.store, diagram));
  for (const auto& [number, own] : address_families_) {
    const syntax::AddressFamily& declared = model_.addresses[static_cast<syntax::AddressId>(number)];
    // These links also keep each address within its family.
    const net::NodeId all = diagram.fix(diagram.add(Diagram::Sort::kStructure));
    for (std::uint64_t i = 0; i < syntax::tuple_count(declared.parameters); ++i) {
      const net::NodeId address = shapes_.draw(addresses_, {data::Sort::kAddress},
                                               declared.first + static_cast<data::Value>(i), *model_.store, diagram);
      diagram.link(all, 0, address);
      link_tuple(address, own, declared.parameters, i, diagram);
    }
  }
  for (std::size_t i = 0; i < model_.variables.size(); ++i) {
    const auto variable = id_at<data::VariableId>(i);
    const syntax::FamilyId number = family_of_[variable];
    const net::NodeId node =
        data.variables.emplace_back(diagram.add(Diagram::Sort::kVariable, {index(number)}, index(variable)));
    const bool is_member = data.is_used[variable] && number != kNo<syntax::FamilyId>;
    if (!is_member || named_.contains(variable)) diagram.fix(node);
    if (!is_member) continue;
    const syntax::VariableFamily& declared = model_.families[number];
    link_tuple(node, variable_families_.at(index(number)), declared.parameters, i - index(declared.first), diagram);
  }
}

net::NodeId Scalarsets::draw(data::Value tag, syntax::ExprId expr, const syntax::Environment& closure,
                             Diagram& diagram) {
  const bool has_self = closure.self != syntax::kNobody;
  const net::NodeId node = diagram.add(Diagram::Sort::kClosure, {tag, index(expr)});
  if (has_self)
    diagram.link(node, UINT32_MAX,
                 shapes_.draw(addresses_, {data::Sort::kAddress}, closure.self, *model_.store, diagram));
  for (const auto& [number, local] : roots_.at(expr).locals) {
    const auto position = static_cast<std::size_t>(number);
    diagram.link(node, position,
                 shapes_.draw(local.typed.shape, *local.type, closure.locals[position], *model_.store, diagram));
  }
  return node;
}

}  // namespace causeq::aptc
