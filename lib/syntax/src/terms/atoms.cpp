// Events, guards and calls.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "causeq/base/spelling.hpp"
#include "terms.hpp"

namespace causeq::syntax {

[[gnu::noinline]] TermId TermParser::atom() {
  Term term{.position = in_.position()};
  if (in_.accept("delta")) {
    term.form = Form::kDelta;
  } else if (in_.accept("eps")) {
    term.form = Form::kEps;
  } else if (in_.accept("tau")) {
    term.form = Form::kTau;
  } else if (in_.accept("[")) {
    term.form = Form::kGuard;
    const Typed condition = expressions_.expression();
    in_.expect("]");
    expressions_.require(condition, kBools, "a guard");
    term.subject = condition.id;
  } else if (!mail_sign().empty()) {
    term.form = Form::kSend;
    term.subject = expressions_.address();
    in_.expect("!");
    apply_named(term, Kind::kMessage);
  } else if (in_.at(TokenKind::kName)) {
    named(term);
  } else {
    in_.expected("a term", in_.at("?") || in_.at("!") ? Notes{"write the address first, as in `self ? M`"} : Notes{});
  }
  if (in_.at("{")) assignments(term);
  return model_.terms.add(std::move(term));
}

/// An address is a name or `if`, perhaps with arguments. After a value there may be fields and subscripts too.
[[gnu::noinline]] std::string_view TermParser::mail_sign() const {
  if (!in_.at(TokenKind::kName) && !in_.at("if")) return {};
  const Symbol* const symbol = scope_.find(in_.peek().text);
  const bool is_value = symbol != nullptr ? symbol->kind < Kind::kType : in_.at("head") || in_.at("tail");
  std::size_t ahead = in_.at("(", 1) ? in_.distance_to(")", 2) + 1 : 1;
  while (is_value && (in_.at("[", ahead) || (in_.at(".", ahead) && in_.peek(ahead + 1).kind == TokenKind::kName))) {
    ahead = in_.at("[", ahead) ? in_.distance_to("]", ahead + 1) + 1 : ahead + 2;
  }
  return in_.at("!", ahead) || in_.at("?", ahead) ? in_.peek(ahead).text : std::string_view();
}

[[gnu::noinline]] void TermParser::receive(std::vector<TermId>& operands) {
  const Position start = in_.position();
  Term term{.form = Form::kReceive, .position = start, .subject = expressions_.address()};
  in_.expect("?");
  const Token& name = in_.expect_name("a message");
  std::optional<Signature> signature;
  if (const Symbol* const symbol = scope_.resolve(name, {Kind::kMessage}, "a message")) {
    term.action = id_at<ActionId>(symbol->id);
    signature = {symbol->name, model_.actions[term.action].parameters};
  }
  const std::uint32_t first = scope_.bound();
  std::vector<Typed> domains;
  term.arguments = expressions_.arguments(name, signature, {},
                                          [&](const Type* wanted) { return received_argument(name, wanted, domains); });
  if (in_.at("{")) assignments(term);

  std::vector<TermId> parts;
  if (in_.accept("when")) {
    const Typed condition = expressions_.condition();
    expressions_.require(condition, kBools, "the condition after `when`");
    parts.push_back(guard(condition));
    if (in_.at("{") && term.assignments.empty()) assignments(term);
  }
  parts.push_back(model_.terms.add(std::move(term)));
  if (domains.empty()) {
    operands.insert(operands.end(), parts.begin(), parts.end());
    return;
  }
  const Nesting nesting(in_, static_cast<std::uint32_t>(domains.size()));
  if (in_.accept(".")) parts.push_back(sequence());
  scope_.unbind(first);
  TermId result = chain(Form::kSequence, start, std::move(parts));
  for (auto i = static_cast<std::uint32_t>(domains.size()); i-- > 0;) {
    result = quantified(Form::kSum, start, domains[i], first + i, result);
  }
  operands.push_back(result);
}

/// If `x: T` or `_` comes next: binds it, appends its domain to `domains`, and gives the bound name.
std::optional<Typed> TermParser::received_argument(const Token& message, const Type* wanted,
                                                   std::vector<Typed>& domains) {
  const Token& name = in_.peek();
  const bool is_lone = in_.at(TokenKind::kName) && (in_.at(",", 1) || in_.at(")", 1));
  const bool lacks_type = is_lone && wanted != nullptr && !in_.at("self") && scope_.find(name.text) == nullptr;
  if (lacks_type) {
    Notes notes = scope_.suggest(name, {Kind::kConstant, Kind::kMember, Kind::kLocal, Kind::kVariable});
    notes.push_back(fmt::format("to bind it to what arrives, give it a type: `? {}({}: {})`", message.text, name.text,
                                scope_.name_of(*wanted)));
    in_.error(name.position, fmt::format("`{}` is not declared", name.text), std::move(notes));
  }
  if (in_.at_name_and(":")) {
    domains.push_back(expressions_.binder({Reads::kSelf, "a bound of a range"}));
  } else if (in_.at("_") || lacks_type) {
    const std::optional<Type> type = wanted != nullptr ? std::optional(*wanted) : std::nullopt;
    domains.push_back(expressions_.add(Op::kAll, name.position, type, {}));
    scope_.bind(in_.take(), type);
  } else {
    return std::nullopt;
  }
  const Symbol& bound_name = *scope_.find(name.text);
  return expressions_.add(Op::kLocal, name.position, bound_name.ready ? std::optional(bound_name.type) : std::nullopt,
                          {}, bound_name.id);
}

void TermParser::named(Term& term) {
  const Token& name = in_.take();
  const Symbol* const known = scope_.find(name.text);
  if (known != nullptr && known->kind == Kind::kMessage) {
    in_.error(name.position, fmt::format("`{}` is a message, not an action", name.text),
              {fmt::format("send it with `address ! {0}`, or receive it with `address ? {0}`", name.text)});
  }
  const Symbol* const symbol =
      scope_.resolve(name, {Kind::kAction, Kind::kProcess, Kind::kActor}, "an action or a process");
  term.form = symbol == nullptr || symbol->kind == Kind::kAction ? Form::kAction : Form::kCall;
  apply(term, name, symbol);
}

[[gnu::noinline]] void TermParser::apply_named(Term& term, Kind kind) {
  const Token& name = in_.expect_name(describe(kind));
  apply(term, name, scope_.resolve(name, {kind}, describe(kind)));
}

/// Reads the arguments of the action, message, process or actor `symbol`, which is null after an error.
void TermParser::apply(Term& term, const Token& name, const Symbol* symbol) {
  if (symbol == nullptr) {
    term.arguments = expressions_.arguments(name, std::nullopt);
  } else if (symbol->kind == Kind::kAction || symbol->kind == Kind::kMessage) {
    term.action = id_at<ActionId>(symbol->id);
    term.arguments = expressions_.arguments(name, Signature{symbol->name, model_.actions[term.action].parameters});
  } else {
    term.process = id_at<ProcessId>(symbol->id);
    const Process& process = model_.processes[term.process];
    const std::vector<Type>& parameters =
        symbol->kind == Kind::kActor ? model_.addresses[process.address].parameters : process.parameters;
    term.arguments = expressions_.arguments(
        name, Signature{symbol->name, parameters},
        {Reads::kSelf, term.form == Form::kCreate ? "an argument of `create`" : "an argument of a process"});
  }
}

void TermParser::assignments(Term& term) {
  if (term.form != Form::kTau && term.form != Form::kAction && term.form != Form::kSend &&
      term.form != Form::kReceive) {
    in_.error(in_.position(), "only an action, `tau`, a send or a receive can carry assignments");
  }
  in_.take();
  struct Written {
    std::size_t position;
    std::optional<Typed> in_part;  ///< its value so far, if only elements have been assigned
  };
  std::map<std::string, Written> assigned;
  in_.list("}", [&] {
    const Token& name = in_.peek();
    const auto [variable, text, keys] = expressions_.target();
    in_.expect(":=");
    Typed value = expressions_.expression();
    if (!variable.type) return;
    const auto earlier = assigned.find(text);
    const bool goes_on = earlier != assigned.end() && earlier->second.in_part && !keys.empty();
    value = expressions_.with_element(goes_on ? *earlier->second.in_part : variable, keys, value);
    expressions_.require(value, *variable.type, fmt::format("the value of `{}`", name.text));
    if (earlier != assigned.end() && !goes_on && model_.exprs[variable.id].op == Op::kVariable)
      in_.error(name.position, fmt::format("`{}` is assigned twice in one event", name.text));
    const std::size_t position = goes_on ? earlier->second.position : term.assignments.size();
    term.assignments.resize(std::max(term.assignments.size(), position + 1));
    term.assignments[position] = {variable.id, value.id};
    assigned[text] = {position, keys.empty() ? std::nullopt : std::optional(value)};
  });
}

[[gnu::noinline]] TermId TermParser::become() {
  Term term{.form = Form::kCall, .position = in_.take().position, .process = enclosing_};
  if (term.process == kNo<ProcessId>) in_.abandon(term.position, "`become` stands only in a `proc` or an `actor`");
  const Process& process = model_.processes[term.process];
  term.arguments.resize(process.parameters.size(), kNo<ExprId>);
  const auto read = [&] {
    if (!in_.at_name_and("="))
      in_.expected("`name = value`", {"`become` names the parameters that change, as in `become(n = n + 1)`"});
    const Token& name = in_.take();
    in_.take();
    const auto i = static_cast<std::size_t>(std::ranges::find(process.parameter_names, plain_name(name.text)) -
                                            process.parameter_names.begin());
    if (i == term.arguments.size()) {
      in_.abandon(name.position, fmt::format("`{}` has no parameter `{}`", process.name, name.text),
                  did_you_mean(name.text, process.parameter_names));
    }
    if (term.arguments[i] != kNo<ExprId>) in_.error(name.position, fmt::format("`{}` is given twice", name.text));
    const Typed value = expressions_.expression({Reads::kSelf, "an argument of a process"});
    expressions_.require(value, process.parameters[i], fmt::format("the value of `{}`", name.text));
    term.arguments[i] = value.id;
  };
  if (in_.accept("(")) in_.list(")", read);
  for (std::size_t i = 0; i < term.arguments.size(); ++i) {
    if (term.arguments[i] != kNo<ExprId>) continue;
    term.arguments[i] =
        expressions_.add(Op::kLocal, term.position, process.parameters[i], {}, static_cast<Value>(i)).id;
  }
  return model_.terms.add(std::move(term));
}

[[gnu::noinline]] TermId TermParser::assertion() {
  const Position start = in_.take().position;
  in_.expect("(");
  const Typed condition = expressions_.expression();
  expressions_.require(condition, kBools, "the condition of `assert`");
  in_.expect(")");
  const TermId passes = model_.terms.add({.form = Form::kTau, .position = start});
  return either(start, condition, passes, model_.terms.add({.form = Form::kFailure, .position = start}));
}

}  // namespace causeq::syntax
