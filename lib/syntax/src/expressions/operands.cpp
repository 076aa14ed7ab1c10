// What operators work on: numbers, names, calls and the built-in functions.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "expressions.hpp"

namespace causeq::syntax {
namespace {

/// The built-in functions. They are not reserved: a declared name that can take arguments in an expression hides them.
constexpr std::array<std::pair<std::string_view, Op>, 9> kBuiltIns{{{"min", Op::kMin},
                                                                    {"max", Op::kMax},
                                                                    {"len", Op::kLength},
                                                                    {"head", Op::kHead},
                                                                    {"tail", Op::kTail},
                                                                    {"let", Op::kLet},
                                                                    {"forall", Op::kForall},
                                                                    {"exists", Op::kExists},
                                                                    {"count", Op::kCount}}};

}  // namespace

bool takes_arguments(const Symbol& symbol) {
  return symbol.kind == Kind::kFunction || symbol.kind == Kind::kFamily || symbol.kind >= Kind::kActor ||
         (symbol.kind == Kind::kMember && symbol.type.sort != Sort::kEnum);
}

Typed ExpressionParser::primary() {
  const Position start = in_.position();
  if (in_.at(TokenKind::kNumber)) return number();
  if (place_.is_property) {
    if (std::optional<Typed> special = about_runs()) return std::move(*special);
  }
  if (in_.at(TokenKind::kName)) return named();
  if (in_.at("sum") && in_.at("(", 1)) return aggregate(Op::kTotal);
  if (in_.at("if")) return conditional();
  if (in_.at("[") || in_.at("{")) return collection();
  if (in_.at("true") || in_.at("false")) return add(Op::kLiteral, start, kBools, {}, in_.take().text == "true" ? 1 : 0);
  const bool is_truth = start_of_truth_ == &in_.peek();
  if (!in_.accept("(")) {
    in_.expected("a value",
                 in_.at("_") ? Notes{"`_` stands only in a receive or a set; to take any value, use `sum`"} : Notes{});
  }
  Typed inner = is_truth ? truth(0) : binary(0);
  if (in_.at(",")) in_.expected("`)`", {"there are no tuples; write a list, `[1, 2]`, or declare a type with fields"});
  in_.expect(")");
  inner.start = start;
  return inner;
}

[[gnu::noinline]] Typed ExpressionParser::number() {
  const Token& digits = in_.take();
  Value value = 0;
  if (std::from_chars(digits.text.data(), digits.text.data() + digits.text.size(), value).ec != std::errc()) {
    in_.error(digits.position, "this number does not fit in 64 bits");
    return {.start = digits.position};
  }
  return add(Op::kLiteral, digits.position, kIntegers, {}, value);
}

void ExpressionParser::expect_in_form(std::string_view symbol, std::string_view word) {
  if (in_.accept(symbol)) return;
  in_.expected(fmt::format("`{}`", symbol),
               {word == "if" ? "write `if(condition, then, else)`, as in `if(n > 0, p, q)`"
                             : "write `let(name = value, body)`, as in `let(x = n + 1, p)`"});
}

[[gnu::noinline]] Typed ExpressionParser::conditional() {
  const Position start = in_.take().position;
  std::vector<Typed> operands;
  for (const std::string_view symbol : {"(", ",", ","}) {
    expect_in_form(symbol, "if");
    operands.push_back(binary(0));
  }
  in_.expect(")");
  const bool tests = require(operands[0], kBools, "the condition of `if`");
  const std::optional<Type> type =
      widen(operands[1].type, operands[2], "the last argument of `if`, like the one before it,");
  return add(Op::kIf, start, tests ? type : std::nullopt, operands);
}

[[gnu::noinline]] Typed ExpressionParser::named() {
  const Token& name = in_.peek();
  const Symbol* symbol = scope_.find(name.text);
  const auto* const known = std::ranges::find(kBuiltIns, name.text, &std::pair<std::string_view, Op>::first);
  if (known != kBuiltIns.end() && (symbol == nullptr || !takes_arguments(*symbol))) {
    if (known->second == Op::kLet && (symbol == nullptr || in_.at("(", 1))) return let();
    if (in_.at("(", 1)) return known->second >= Op::kForall ? quantifier(known->second) : built_in(known->second);
  }
  in_.take();
  if (symbol == nullptr && name.text == "self") {
    if (!may_read(name, Reads::kSelf, "")) return {.start = name.position};
    if (place_.has_self) return add(Op::kSelf, name.position, kAddresses, {});
    in_.error(name.position, fmt::format("{} has no `self`", place_.description),
              place_.is_property ? Notes{} : Notes{"pass it as an argument"});
    return {.start = name.position};
  }
  if (symbol == nullptr && name.text == "choose" && in_.at("(")) {
    in_.abandon(name.position, "there is no `choose`",
                {"for the least such value, write `min({i: Type | condition})`;",
                 "for any of them, write the term `sum(i: Type, [condition] . p)`"});
  }
  const auto is_observer = [&](std::string_view word) { return name.text == word; };
  if (symbol == nullptr && !place_.is_property && std::ranges::any_of(Property::kWordsOfFormulas, is_observer))
    in_.abandon(name.position, fmt::format("`{}` is not declared, and is built in only for properties", name.text));
  symbol = scope_.resolve(name,
                          {Kind::kConstant, Kind::kMember, Kind::kLocal, Kind::kVariable, Kind::kFamily,
                           Kind::kFunction, Kind::kActor, Kind::kMailbox},
                          "a value or an address");
  if (symbol == nullptr) {
    typed_arguments(name, std::nullopt);
    return {.start = name.position};
  }
  switch (symbol->kind) {
    case Kind::kConstant: return add(Op::kLiteral, name.position, symbol->type, {}, symbol->value);
    case Kind::kMember: return member(name, *symbol);
    case Kind::kLocal: return local(name, *symbol);
    case Kind::kVariable:
    case Kind::kFamily: return variable(name, *symbol);
    case Kind::kFunction: return call(name, id_at<FunctionId>(symbol->id));
    default: return named_address(name, *symbol);
  }
}

[[gnu::noinline]] Typed ExpressionParser::call(const Token& name, FunctionId id) {
  const Function& function = model_.functions[id];
  Typed result = add(Op::kCall, name.position, function.result,
                     typed_arguments(name, Signature{function.name, function.parameters}), index(id));
  if (!result.type) return result;
  bool reads_variables = false;
  for (const FunctionId callee : function.is_recursive ? model_.callees(id) : std::vector{id}) {
    const ExprId body = model_.functions[callee].body;
    if (body == kNo<ExprId>) continue;
    reads_variables |= model_.exprs[body].reads_variables;
    model_.exprs[result.id].reads_family |= model_.exprs[body].reads_family;
  }
  if (reads_variables && !may_read(name, Reads::kVariables, "the variables of ")) return {.start = name.position};
  model_.exprs[result.id].reads_variables |= reads_variables;
  return result;
}

/// `min(xs)` or `min(x: xs, e)`, and likewise `max` and `sum`.
[[gnu::noinline]] Typed ExpressionParser::aggregate(Op op) {
  const Token& name = in_.take();
  const std::uint32_t first = scope_.bound();
  in_.expect("(");
  std::vector<Typed> operands;
  while (in_.at_name_and(":")) {
    operands.push_back(binder());
    in_.expect(",");
  }
  operands.push_back(binary(0));
  in_.expect(")");
  scope_.unbind(first);
  Typed all = operands.back();
  if (operands.size() > 1 && all.type)
    all = add(Op::kCollect, all.start, data::list_type(*all.type, 0), operands, first);
  const std::string role = fmt::format("the only argument of `{}`", name.text);
  if (!require_among(all, {Sort::kList, Sort::kSet, Sort::kMap}, role, "a list, a set or a map"))
    return {.start = name.position};
  const Type& element = all.type->element();
  if (op != Op::kTotal) return add(op, name.position, element, {&all, 1});
  const bool adds_up = require({.start = all.start, .type = element}, kIntegers, "what `sum` adds up");
  return adds_up ? add(op, name.position, kIntegers, {&all, 1}) : Typed{.start = name.position};
}

[[gnu::noinline]] Typed ExpressionParser::built_in(Op op) {
  const bool has_two = in_.at(",", in_.distance_to(",", 2)) && !in_.at(":", 3);
  if ((op == Op::kMin || op == Op::kMax) && !has_two) return aggregate(op == Op::kMin ? Op::kLeast : Op::kGreatest);
  const Token& name = in_.take();
  if (op == Op::kMin || op == Op::kMax) {
    const std::vector<Type> two(2, kIntegers);
    return add(op, name.position, kIntegers, typed_arguments(name, Signature{name.text, two}));
  }
  const std::vector<Typed> given = typed_arguments(name, Signature{name.text, {&kUnknowns, 1}});
  const std::string role = fmt::format("the argument of `{}`", name.text);
  const bool fits = op == Op::kLength ? require_among(given[0], {Sort::kList, Sort::kSet}, role, "a list or a set")
                                      : require_among(given[0], {Sort::kList}, role, "a list");
  if (!fits) return {.start = name.position};
  const Type& list = *given[0].type;
  return add(op, name.position, op == Op::kLength ? kIntegers : op == Op::kHead ? list.element() : list, given);
}

[[gnu::noinline]] Typed ExpressionParser::let() {
  const Position start = in_.take().position;
  const std::uint32_t first = scope_.bound();
  expect_in_form("(", "let");
  std::vector<Typed> operands;
  do {
    operands.push_back(definition());
    expect_in_form(",", "let");
  } while (in_.at_name_and("="));
  operands.push_back(binary(0));
  in_.expect(")");
  scope_.unbind(first);
  return add(Op::kLet, start, operands.back().type, operands, first);
}

[[gnu::noinline]] Typed ExpressionParser::quantifier(Op op) {
  const Token& name = in_.take();
  const std::uint32_t first = scope_.bound();
  in_.expect("(");
  std::vector<Typed> operands;
  do {
    const std::string bound_name = plain_name(in_.peek().text);
    operands.push_back(binder());
    if (place_.is_property && operands.back().type) model_.texts[operands.back().id] = bound_name;
    in_.expect(",");
  } while (in_.at_name_and(":"));
  operands.push_back(truth(0));
  in_.expect(")");
  scope_.unbind(first);
  if (!require(operands.back(), kBools, fmt::format("the condition of `{}`", name.text)))
    return {.start = name.position};
  return add(op, name.position, op == Op::kCount ? kIntegers : kBools, operands, first);
}

[[gnu::noinline]] Typed ExpressionParser::member(const Token& name, const Symbol& symbol) {
  if (!symbol.type.is_structured()) return add(Op::kLiteral, name.position, symbol.type, {}, symbol.value);
  std::vector<Type> types;
  for (const data::Field& each : symbol.type.structure->alternatives[static_cast<std::size_t>(symbol.value)].fields) {
    types.push_back(each.type);
  }
  const std::vector<Typed> given = typed_arguments(name, Signature{symbol.name, types});
  if (given.empty()) return add(Op::kLiteral, name.position, symbol.type, {}, model_.store->make({&symbol.value, 1}));
  return add(Op::kConstruct, name.position, symbol.type, given, symbol.value);
}

bool ExpressionParser::may_read(const Token& name, Reads needed, std::string_view what) {
  if (place_.reads >= needed) return true;
  Notes notes;
  if (place_.reads == Reads::kConstants && needed == Reads::kLocals) {
    notes = {
        "a type is the same for all values of a parameter; only the range of a bound name, as in "
        "`sum(j: 0..i, ...)`, may depend on one"};
  } else if (place_.reads == Reads::kSelf) {
    notes = {fmt::format("bind its value first: `sum(v: Type, [v == {}] . ...)`", name.text)};
  }
  in_.error(name.position, fmt::format("{} may not read {}`{}`", place_.description, what, name.text),
            std::move(notes));
  return false;
}

[[gnu::noinline]] Typed ExpressionParser::local(const Token& name, const Symbol& symbol) {
  if (symbol.id < first_own_local_ && !may_read(name, Reads::kLocals, "the parameter "))
    return {.start = name.position};
  Typed result = add(Op::kLocal, name.position, symbol.type, {}, symbol.id);
  model_.exprs[result.id].reads_variables = symbol.reads_variables;
  model_.exprs[result.id].has_declared_type = symbol.has_declared_type;
  return result;
}

[[gnu::noinline]] Typed ExpressionParser::variable(const Token& name, const Symbol& symbol) {
  const std::optional<Type> type =
      may_read(name, Reads::kVariables, "the variable ") ? std::optional(symbol.type) : std::nullopt;
  if (symbol.kind == Kind::kVariable) return add(Op::kVariable, name.position, type, {}, symbol.id);
  const VariableFamily& family = model_.families[id_at<FamilyId>(symbol.id)];
  const std::vector<Typed> given = typed_arguments(name, Signature{family.name, family.parameters});
  for (const Typed& each : given) {
    if (!each.type || !model_.exprs[each.id].reads_variables) continue;
    in_.error(
        each.start, fmt::format("the index of `{}` may not read a variable", family.name),
        {"bind the index first, as in `sum(i: Type, [i == ...] . ...)`, or declare one variable that is a `Map`"});
    return {.start = name.position};
  }
  return add(Op::kIndexed, name.position, type, given, symbol.id);
}

[[gnu::noinline]] Typed ExpressionParser::named_address(const Token& name, const Symbol& symbol) {
  const AddressId id =
      symbol.kind == Kind::kActor ? model_.processes[id_at<ProcessId>(symbol.id)].address : id_at<AddressId>(symbol.id);
  return add(Op::kAddress, name.position, kAddresses,
             typed_arguments(name, Signature{symbol.name, model_.addresses[id].parameters}), index(id));
}

}  // namespace causeq::syntax
