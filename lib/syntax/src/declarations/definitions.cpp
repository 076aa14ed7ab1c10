#include "definitions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "../terms/patterns.hpp"
#include "../terms/terms.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::syntax {
namespace {

/// Abandons the declaration if an error, which has been reported, left nothing in `read`.
template <class T>
T known(const std::optional<T>& read) {
  if (!read) throw Abandoned{};
  return *read;
}

}  // namespace

Type Definer::read_type(Cursor& in) { return known(ExpressionParser(in, model_, scope_).type()); }

std::vector<Type> Definer::read_types(Cursor& in) {
  std::vector<Type> result;
  if (!in.accept("(")) return result;
  in.list(")", [&] {
    if (in.at(":", 1)) in.abandon(in.position(), "only the type of a parameter is written here, without a name");
    result.push_back(read_type(in));
  });
  return result;
}

void Definer::constant(Symbol& symbol, Cursor& in, const Cursor* replacement) {
  in.expect("=");
  ExpressionParser parser(in, model_, scope_);
  const Place place{Reads::kConstants, "a constant"};
  Typed value = parser.expression(place);
  symbol.type = known(value.type);
  if (replacement != nullptr) {
    Cursor other = *replacement;
    value = ExpressionParser(other, model_, scope_).expression(place);
    other.expect_end();
    if (!parser.require(value, symbol.type, fmt::format("`{}`", symbol.name))) throw Abandoned{};
    symbol.type = known(common_sort(symbol.type, known(value.type)));
  }
  symbol.value = known(parser.constant(value));
}

void Definer::type(Symbol& symbol, Cursor& in) {
  in.expect("=");
  symbol.type = read_type(in);
}

void Definer::variant(Symbol& symbol, Cursor& in, std::span<Symbol* const> members) {
  std::vector<data::Alternative> alternatives;
  std::map<std::string, data::Field> fields;
  const auto read_field = [&] {
    const Token& name = in.expect_name("the name of a field");
    if (!in.accept(":")) in.abandon(name.position, "a field needs a name and a type, as in `some(value: Bool)`");
    data::Field field{plain_name(name.text), read_type(in)};
    data::Alternative& alternative = alternatives.back();
    const auto number = static_cast<std::uint32_t>(fields.size());
    const data::Field& first =
        fields.try_emplace(field.name, data::Field{field.name, field.type, number}).first->second;
    field.number = first.number;
    errors_.pace(alternative.fields.size());
    if (std::ranges::count(alternative.fields, field.number, &data::Field::number) != 0) {
      in.abandon(name.position, fmt::format("`{}` has two fields called `{}`", alternative.name, field.name));
    }
    if (!same_sort(first.type, field.type)) {
      in.abandon(name.position, fmt::format("the field `{}` is {} in an earlier alternative", field.name,
                                            describe(model_, first.type)));
    }
    alternative.fields.push_back(std::move(field));
  };
  in.expect("=");
  in.expect("{");
  in.list("}", [&] {
    alternatives.push_back({plain_name(in.expect_name("the name of a value").text)});
    if (in.accept("(")) in.list(")", read_field);
  });
  symbol.type = data::variant_type(model_.enumerations.add({.name = symbol.name}), std::move(alternatives));
  if (!admit_type(in, symbol.position, symbol.type)) throw Abandoned{};
  for (Symbol* const member : members) {
    if (member == nullptr) continue;
    member->type = symbol.type;
    member->ready = true;
  }
}

void Definer::events(Symbol& symbol, Cursor& in) {
  in.expect("=");
  std::vector<Pattern> patterns = parse_event_set(in, model_, scope_, Reads::kConstants);
  symbol.id = static_cast<std::uint32_t>(model_.event_sets.size());
  model_.event_sets.push_back({symbol.name, std::move(patterns)});
}

void Definer::action(Symbol& symbol, Cursor& in) {
  model_.actions[id_at<ActionId>(symbol.id)].parameters = read_types(in);
}

void Definer::mailbox(Symbol& symbol, Cursor& in) {
  model_.addresses[id_at<AddressId>(symbol.id)].parameters = read_types(in);
}

/// A parameter may have a name, which the initial value can read.
std::vector<Type> Definer::read_indices(Cursor& in) {
  std::vector<Type> types;
  if (!in.accept("(")) return types;
  in.list(")", [&] {
    const Token name = in.at_name_and(":") ? in.take() : Token{.text = "_"};
    in.accept(":");
    scope_.bind_declared(name, types.emplace_back(read_type(in)));
  });
  return types;
}

void Definer::variable(Symbol& symbol, Cursor& in) {
  const std::vector<Type> parameters = read_indices(in);
  in.expect(":");
  symbol.type = read_type(in);
  if (!in.accept("=")) in.expected("`=` and an initial value");
  ExpressionParser parser(in, model_, scope_);
  const Typed initial =
      parser.expression({parameters.empty() ? Reads::kConstants : Reads::kLocals, "an initial value"});
  if (!parser.require(initial, symbol.type, fmt::format("the value of `{}`", symbol.name))) throw Abandoned{};
  const std::uint64_t count = tuple_count(parameters);
  if (symbol.kind == Kind::kFamily && model_.variables.size() + count > kMaxVariables) {
    in.abandon(symbol.position,
               fmt::format("with `{}` the model has more than {} variables", symbol.name, kMaxVariables));
  }
  const auto first = id_at<VariableId>(model_.variables.size());
  symbol.id =
      symbol.kind == Kind::kVariable ? index(first) : index(model_.families.add({symbol.name, parameters, first}));
  const bool varies = initial.lowest_local < parameters.size();
  for (std::uint64_t i = 0; i < count; ++i) {
    errors_.pace();
    const std::vector<Value> indices = nth_tuple(model_, parameters, i);
    const std::string name = show_application(model_, symbol.name, parameters, indices);
    const Value value = i == 0 || varies ? known(parser.constant(initial, indices)) : model_.variables.back().initial;
    if ((i == 0 || varies) && !model_.store->contains(symbol.type, value)) {
      const std::string shown = symbol.type.is_structured() ? "" : show_value(model_, symbol.type, value) + " ";
      in.error(initial.start, fmt::format("the initial value {}of `{}` is not in {}", shown,
                                          varies ? name : symbol.name, show_type(model_, symbol.type)));
    }
    model_.variables.push_back({name, symbol.type, value});
  }
}

void Definer::addresses(Symbol& symbol) {
  std::uint64_t count = 0;
  for (AddressFamily& family : model_.addresses) {
    family.first = static_cast<Value>(count);
    count += tuple_count(family.parameters);
    if (count <= kMaxTypeSize) continue;
    errors_.add(scope_.find(family.name)->position,
                fmt::format("with `{}` the model has more than {} addresses", family.name, kMaxTypeSize));
    throw Abandoned{};
  }
  symbol.type.high = static_cast<Value>(count) - 1;
}

void Definer::read_parameter(std::string_view owner, Cursor& in, std::vector<Token>& names, std::vector<Type>& types) {
  const Token& name = names.emplace_back(in.expect_name("the name of a parameter"));
  if (!in.accept(":")) in.expected("`:` and a type", {"parameters are written as in `P(i: Type)`"});
  const Symbol* const earlier = scope_.find(name.text);
  if (earlier != nullptr && earlier->kind == Kind::kLocal) {
    in.error(name.position, fmt::format("`{}` has two parameters called `{}`", owner, name.text));
  }
  types.push_back(read_type(in));
}

Header Definer::function_header(Symbol& symbol, Cursor& in) {
  Function& function = model_.functions[id_at<FunctionId>(symbol.id)];
  std::vector<Token> names;
  const auto parameter = [&] {
    read_parameter(symbol.name, in, names, function.parameters);
    scope_.bind(names.back(), function.parameters.back());
  };
  if (in.accept("(")) in.list(")", parameter);
  if (!in.accept(":")) in.expected("`:` and the type of the result", {"write `fun f(x: Type): Type = ...;`"});
  function.result = read_type(in);
  return {std::move(names), in};
}

void Definer::function_body(FunctionId id, Header header) {
  Function& function = model_.functions[id];
  for (std::size_t i = 0; i < header.parameters.size(); ++i)
    scope_.bind_declared(header.parameters[i], function.parameters[i]);
  header.in.expect("=");
  ExpressionParser parser(header.in, model_, scope_);
  const Typed body = parser.expression({.description = "a function", .has_self = false});
  header.in.expect_end();
  if (!parser.require(body, function.result, fmt::format("the result of `{}`", function.name))) return;
  for (const ExprId part : model_.parts_of(body.id)) {
    const Expr& expr = model_.exprs[part];
    if (expr.op == Op::kVariable || expr.op == Op::kIndexed || expr.op == Op::kCall) function.accesses.push_back(part);
    if (expr.op != Op::kCall) continue;
    const Function& callee = model_.functions[static_cast<FunctionId>(expr.value)];
    function.is_recursive |= callee.body == kNo<ExprId> || callee.is_recursive;
  }
  function.body = body.id;
}

Header Definer::process_header(Symbol& symbol, Cursor& in) {
  Process& process = model_.processes[id_at<ProcessId>(symbol.id)];
  std::vector<Token> names;
  if (in.accept("(") && !in.accept(")") && !in.at(";")) {
    do {
      read_parameter(symbol.name, in, names, process.parameters);
      scope_.bind(names.back(), process.parameters.back());
    } while (in.accept(","));
    if (in.at("=")) {
      in.expected(
          "`,` or `)`",
          {"only the state of an actor has initial values; it follows a `;`, as in `actor A(i: Id; n: 0..3 = 0)`"});
    }
    if (!in.at(";") && !in.accept(")")) in.expected("`,` or `)`");
  }
  if (symbol.kind == Kind::kActor) model_.addresses[process.address].parameters = process.parameters;
  return {std::move(names), in};
}

void Definer::read_state(Process& process, Header& header) {
  Cursor& in = header.in;
  if (process.address == kNo<AddressId>) {
    in.abandon(in.position(), "only an actor has state",
               {"`become` can change any parameter of a `proc`; write `,` here"});
  }
  in.take();
  in.list(")", [&] {
    read_parameter(process.name, in, header.parameters, process.parameters);
    if (!in.accept("=")) in.expected("`=` and an initial value");
    ExpressionParser parser(in, model_, scope_);
    const Typed initial = parser.expression({Reads::kSelf, "an initial value"});
    parser.require(initial, process.parameters.back(), fmt::format("the value of `{}`", header.parameters.back().text));
    process.initial_state.push_back(initial.id);
    scope_.bind_declared(header.parameters.back(), process.parameters.back());
  });
}

void Definer::process_body(ProcessId id, Header header) {
  Process& process = model_.processes[id];
  for (std::size_t i = 0; i < header.parameters.size(); ++i)
    scope_.bind_declared(header.parameters[i], process.parameters[i]);
  if (header.in.at(";")) read_state(process, header);
  header.in.expect("=");
  for (const Token& name : header.parameters) process.parameter_names.push_back(plain_name(name.text));
  process.body = TermParser(header.in, model_, scope_, id).choice();
  header.in.expect_end();
}

}  // namespace causeq::syntax
