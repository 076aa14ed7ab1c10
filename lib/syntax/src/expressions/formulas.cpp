// What only a property may say: sets of events, the temporal operators, and looks at actors and their mail.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "../terms/patterns.hpp"
#include "causeq/base/spelling.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"
#include "expressions.hpp"

namespace causeq::syntax {
namespace {

constexpr std::array<std::string_view, 6> kAfterATruth{")", ",", "&&", "||", "=>", "assuming"};

bool ends_a_truth(const Cursor& in, std::size_t ahead) {
  return ahead >= in.rest().size() ||
         std::ranges::any_of(kAfterATruth, [&](std::string_view next) { return in.at(next, ahead); });
}

bool names_events(const Symbol* symbol) {
  return symbol != nullptr && symbol->kind >= Kind::kEvents && symbol->kind <= Kind::kMessage;
}

}  // namespace

Typed ExpressionParser::formula() {
  enter({.description = "a property", .has_self = false, .is_property = true});
  // At the start of a property no declared name hides this word.
  const bool is_always = in_.at("always") && in_.at("(", 1) && scope_.find("always") != nullptr;
  return is_always ? temporal(Op::kAlways) : truth(0);
}

bool ExpressionParser::at_events() const {
  const Symbol* const named = in_.at(TokenKind::kName) ? scope_.find(in_.peek().text) : nullptr;
  if (!in_.at("{")) return named != nullptr && named->kind == Kind::kEvents;
  const Symbol* const first = scope_.find(in_.peek(1).text);
  const bool has_values = in_.peek(1).kind == TokenKind::kNumber || (first != nullptr && !names_events(first));
  return (scope_.read_labels || !has_values) && ends_a_truth(in_, in_.distance_to("}", 1) + 1);
}

/// A declared `idle` hides the observer, unless it could not stand here.
bool ExpressionParser::at_idle() const {
  if (!in_.at("idle")) return false;
  const Symbol* const symbol = scope_.find("idle");
  if (symbol == nullptr) return true;
  const bool may_be_true = symbol->kind == Kind::kFunction || symbol->kind == Kind::kEvents ||
                           (symbol->kind < Kind::kFunction && symbol->type.sort == Sort::kBool);
  return !may_be_true && start_of_truth_ == &in_.peek() && ends_a_truth(in_, 1);
}

[[gnu::noinline]] std::optional<Typed> ExpressionParser::about_runs() {
  const Position start = in_.position();
  const bool starts_with_event = in_.at("{") && !in_.at(":", 2) && names_events(scope_.find(in_.peek(1).text));
  if (starts_with_event || (start_of_truth_ == &in_.peek() && at_events()))
    return add(Op::kEvents, start, kBools, {}, index(asked_set()));
  if (at_idle()) return add(Op::kIdle, in_.take().position, kBools, {});
  if (in_.at("leads") && in_.at("-", 1) && in_.at("to", 2) && in_.at("(", 3) && scope_.find("leads") == nullptr)
    return temporal(Op::kLeadsTo);

  const Symbol* const symbol = scope_.find(in_.peek().text);
  if (!in_.at_name_and("(") || (symbol != nullptr && takes_arguments(*symbol))) return std::nullopt;
  if (in_.at("always")) return temporal(Op::kAlways);
  if (in_.at("eventually")) return temporal(Op::kEventually);
  if (in_.at("until")) return temporal(Op::kUntil);
  if (in_.at("pending")) return pending();
  if (!in_.accept("enabled")) return std::nullopt;
  in_.expect("(");
  const AskedSetId set = asked_set();
  in_.expect(")");
  return add(Op::kEnabled, start, kBools, {}, index(set));
}

AskedSetId ExpressionParser::asked_set() {
  AskedSet set{in_.position()};
  if (!scope_.read_labels || !in_.at("{")) {
    set.patterns = parse_event_set(in_, model_, scope_, Reads::kLocals);
    return model_.asked_sets.add(std::move(set));
  }
  set.labels = scope_.read_labels(model_.sources[set.position.source], set.position.offset);
  in_.go_to(in_.mark() + in_.distance_to("}", 1));
  in_.expect("}");
  for (const EventPattern& label : set.labels) {
    for (const std::string& argument : label.arguments) {
      const Symbol* const symbol = scope_.find(argument);
      if (symbol != nullptr && symbol->kind == Kind::kLocal && symbol->ready)
        set.bound[argument] = add(Op::kLocal, set.position, symbol->type, {}, symbol->id).id;
    }
  }
  return model_.asked_sets.add(std::move(set));
}

Typed ExpressionParser::temporal(Op op) {
  const Position start = in_.position();
  const std::string word = in_.hyphenated_name("a formula");
  in_.expect("(");
  const std::size_t mark = in_.mark();
  std::vector<Typed> operands{truth(0)};
  std::string first = in_.text_since(mark, model_);
  if (op >= Op::kUntil) {
    in_.expect(",");
    operands.push_back(truth(0));
  }
  in_.expect(")");
  const std::string role = fmt::format("{} argument of `{}`", op >= Op::kUntil ? "an" : "the", word);
  const auto is_truth = [&](const Typed& operand) { return require(operand, kBools, role); };
  if (std::ranges::count_if(operands, is_truth) != std::ssize(operands)) return {.start = start};
  Typed result = add(op, start, kBools, operands);
  if (op == Op::kLeadsTo) model_.texts[result.id] = std::move(first);
  return result;
}

Typed ExpressionParser::pending() {
  const Position start = in_.take().position;
  in_.expect("(");
  const Typed address = binary(0);
  Value set = -1;
  if (in_.accept(",")) {
    const Token& name = in_.expect_name("a message");
    const Symbol* const symbol = scope_.resolve(name, {Kind::kMessage}, "a message");
    set = index(
        model_.asked_sets.add({name.position, {read_pattern(in_, model_, scope_, name, symbol, Reads::kLocals)}}));
  }
  in_.expect(")");
  const bool fits = require(address, kAddresses, "the first argument of `pending`");
  return fits ? add(Op::kPending, start, kIntegers, {&address, 1}, set) : Typed{.start = start};
}

/// `A(i).n`
[[gnu::noinline]] Typed ExpressionParser::actor_state(const Typed& address, const Token& name) {
  const Expr written = model_.exprs[address.id];
  const AddressFamily& family = model_.addresses[static_cast<AddressId>(written.value)];
  if (!place_.is_property) {
    in_.error(name.position, "only a property may look at the state of an actor",
              {"actors share nothing: send the value in a message, or keep it in a `var`"});
    return {};
  }
  const std::vector<std::string> none;
  const std::vector<std::string>& names =
      family.actor == kNo<ProcessId> ? none : model_.processes[family.actor].parameter_names;
  const std::vector<std::string> state(names.begin() + std::min(std::ssize(names), std::ssize(family.parameters)),
                                       names.end());
  const auto found = std::ranges::find(state, plain_name(name.text));
  if (found == state.end()) {
    in_.error(name.position, fmt::format("`{}` has no state parameter `{}`", family.name, name.text),
              did_you_mean(name.text, state));
    return {};
  }
  const std::size_t parameter = family.parameters.size() + static_cast<std::size_t>(found - state.begin());
  const std::optional<FamilyId> variables = mirror(family.actor, parameter, name.position);
  if (!variables) return {};
  std::vector<Typed> indices;
  indices.reserve(written.operands.size());
  for (const ExprId operand : written.operands)
    indices.push_back({operand, address.start, model_.exprs[operand].type, address.height, address.lowest_local});
  return add(Op::kIndexed, name.position, model_.processes[family.actor].parameters[parameter], indices,
             index(*variables));
}

/// The variables that mirror a parameter, which are made on first use. None after an error.
std::optional<FamilyId> ExpressionParser::mirror(ProcessId actor, std::size_t parameter, Position position) {
  Process& process = model_.processes[actor];
  if (process.mirrors.contains(parameter)) return process.mirrors.at(parameter);
  if (std::ranges::count(process.initial_state, kNo<ExprId>) != 0) return std::nullopt;
  const std::vector<Type>& indices = model_.addresses[process.address].parameters;
  const std::uint64_t count = tuple_count(indices);
  if (model_.variables.size() + count > kMaxVariables) {
    in_.error(position,
              fmt::format("properties may look at no more than {} values in actors and variables", kMaxVariables));
    return std::nullopt;
  }
  std::vector<Variable> variables;
  for (std::uint64_t i = 0; i < count; ++i) {
    std::vector<Value> arguments = nth_tuple(model_, indices, i);
    const Value address = address_of(model_, process.address, arguments);
    try {
      add_initial_state(model_, process, arguments);
    } catch (const InputError& error) {
      in_.error(position, fmt::format("`{}` has no initial state: {}", show_address(model_, address), error.what()));
      return std::nullopt;
    }
    variables.push_back({show_address(model_, address) + "." + process.parameter_names[parameter],
                         process.parameters[parameter], arguments[parameter]});
  }
  const auto first = id_at<VariableId>(model_.variables.size());
  model_.first_mirror = std::min(model_.first_mirror, first);
  model_.variables.insert(model_.variables.end(), variables.begin(), variables.end());
  return process.mirrors[parameter] = model_.families.add({process.name, indices, first});
}

/// Abandons unless `expr`, which is temporal, can be spelt out before any state is known.
void ExpressionParser::check_formula(const Expr& expr) const {
  const bool quantifies = expr.op == Op::kForall || expr.op == Op::kExists;
  if (!quantifies && (expr.op < Op::kEvents || expr.op > Op::kOr || expr.op == Op::kNegate)) {
    in_.abandon(expr.position, "this takes values, but is given events or a formula about time",
                {"those are combined by `!`, `&&`, `||`, `=>`, `forall` and `exists` alone"});
  }
  for (const ExprId domain : std::span(expr.operands).first(quantifies ? expr.operands.size() - 1 : 0)) {
    if (!model_.exprs[domain].reads_variables) continue;
    in_.abandon(model_.exprs[domain].position,
                "around events or a formula about time, a name cannot range over what changes from state to state",
                {"name the type, and test the value: `forall(i: Type, i in s => ...)`"});
  }
}

}  // namespace causeq::syntax
