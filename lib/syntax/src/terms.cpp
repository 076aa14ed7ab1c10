#include "terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "causeq/syntax/limits.hpp"
#include "expressions.hpp"

namespace causeq::syntax {
namespace {

using Spelling = std::pair<std::string_view, Form>;

constexpr std::array<Spelling, 4> kMerges{
    {{"||", Form::kMerge}, {"|||", Form::kParallel}, {"|", Form::kCommMerge}, {"||_", Form::kLeftMerge}}};

/// These are written `word(...)`.
constexpr std::array<Spelling, 11> kTermOperators{{{"sum", Form::kSum},
                                                   {"par", Form::kPar},
                                                   {"block", Form::kBlock},
                                                   {"hide", Form::kHide},
                                                   {"show", Form::kShow},
                                                   {"rename", Form::kRename},
                                                   {"theta", Form::kTheta},
                                                   {"unless", Form::kUnless},
                                                   {"new", Form::kNew},
                                                   {"create", Form::kCreate},
                                                   {"shadow", Form::kShadow}}};

/// Recursive descent. What does not recurse is kept out of line, so that each level of nesting takes little stack.
class TermParser {
 public:
  TermParser(Cursor& in, Model& model, Scope& scope)
      : in_(in), model_(model), scope_(scope), expressions_(in, model, scope) {}

  TermId choice() {
    const Nesting nesting(in_);
    const Position start = in_.position();
    std::vector<TermId> operands{merge()};
    while (in_.accept("+")) operands.push_back(merge());
    return chain(Form::kChoice, start, std::move(operands));
  }

 private:
  template <std::size_t N>
  [[nodiscard]] const Spelling* next_of(const std::array<Spelling, N>& table) const {
    const auto* const found = std::ranges::find_if(table, [&](const Spelling& entry) { return in_.at(entry.first); });
    return found == table.end() ? nullptr : found;
  }

  [[gnu::noinline]] TermId chain(Form form, Position position, std::vector<TermId> operands) {
    if (operands.size() == 1) return operands.front();
    return model_.terms.add({.form = form, .position = position, .operands = std::move(operands)});
  }

  TermId merge() {
    std::vector<TermId> operands{sequence()};
    const Position position = in_.position();
    const Spelling* const first = next_of(kMerges);
    if (first == nullptr) return operands.front();
    while (const Spelling* const next = next_of(kMerges)) {
      if (next != first) report_mixed(first->first, next->first);
      in_.take();
      operands.push_back(sequence());
    }
    return chain(first->second, position, std::move(operands));
  }

  [[gnu::noinline]] void report_mixed(std::string_view first, std::string_view second) const {
    in_.error(in_.position(), fmt::format("`{}` and `{}` side by side need parentheses", first, second),
              {fmt::format("write `(p {0} q) {1} r` or `p {0} (q {1} r)`", first, second)});
  }

  TermId sequence() {
    const Position start = in_.position();
    std::vector<TermId> operands{primary()};
    while (in_.accept(".")) operands.push_back(primary());
    refuse_another_term();
    return chain(Form::kSequence, start, std::move(operands));
  }

  [[gnu::noinline]] void refuse_another_term() const {
    const bool another_term = (in_.at(TokenKind::kName) && !in_.at("by")) || in_.at("(") || in_.at("[") ||
                              in_.at("tau") || next_of(kTermOperators) != nullptr;
    if (another_term) in_.expected("an operator", {"write `.` between two things that happen one after the other"});
  }

  TermId primary() {
    if (in_.accept("(")) {
      const TermId inner = choice();
      in_.expect(")");
      return inner;
    }
    Term term{.position = in_.position()};
    if (const Spelling* const word = next_of(kTermOperators)) {
      in_.take();
      term.form = word->second;
      operation(term);
    } else {
      atom(term);
    }
    return model_.terms.add(std::move(term));
  }

  [[gnu::noinline]] void atom(Term& term) {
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
      expressions_.require(condition, {.sort = Sort::kBool}, "a guard");
      term.subject = condition.id;
    } else if (at_mail()) {
      mail(term);
    } else if (in_.at(TokenKind::kName)) {
      named(term);
    } else {
      in_.expected("a term", in_.at("if") ? Notes{"choose with guards: `[c] . p + [!c] . q`"} : Notes{});
    }
    if (in_.at("{")) assignments(term);
  }

  /// Whether a name or `if`, perhaps with arguments, is followed by `!` or `?`.
  [[nodiscard]] bool at_mail() const {
    if (!in_.at(TokenKind::kName) && !in_.at("if")) return false;
    std::size_t ahead = 1;
    for (int open = 0; ahead < in_.rest().size() && (open > 0 || (ahead == 1 && in_.at("(", 1))); ++ahead) {
      open += static_cast<int>(in_.at("(", ahead)) - static_cast<int>(in_.at(")", ahead));
    }
    return in_.at("!", ahead) || in_.at("?", ahead);
  }

  void mail(Term& term) {
    term.subject = expressions_.address();
    term.form = in_.take().text == "!" ? Form::kSend : Form::kReceive;
    apply_named(term, Kind::kMessage);
  }

  void named(Term& term) {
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

  [[gnu::noinline]] void apply_named(Term& term, Kind kind) {
    const Token& name = in_.expect_name(describe(kind));
    apply(term, name, scope_.resolve(name, {kind}, describe(kind)));
  }

  /// Reads the arguments of the action, message, process or actor `symbol`, which is null after an error.
  void apply(Term& term, const Token& name, const Symbol* symbol) {
    if (symbol == nullptr) {
      term.arguments = expressions_.arguments(name, std::nullopt);
    } else if (symbol->kind == Kind::kAction || symbol->kind == Kind::kMessage) {
      term.action = id_at<ActionId>(symbol->id);
      term.arguments = expressions_.arguments(name, Signature{symbol->name, model_.actions[term.action].parameters});
    } else {
      term.process = id_at<ProcessId>(symbol->id);
      term.arguments = expressions_.arguments(
          name, Signature{symbol->name, model_.processes[term.process].parameters},
          {Reads::kLocals, term.form == Form::kCreate ? "an argument of `create`" : "an argument of a process"});
    }
  }

  void assignments(Term& term) {
    if (term.form != Form::kTau && term.form != Form::kAction && term.form != Form::kSend &&
        term.form != Form::kReceive) {
      in_.error(in_.position(), "only an action, `tau`, a send or a receive can carry assignments");
    }
    in_.take();
    std::unordered_set<std::uint32_t> assigned;
    in_.list("}", [&] {
      const Token& name = in_.expect_name("a variable");
      const Symbol* const variable = scope_.resolve(name, {Kind::kVariable}, "a variable");
      in_.expect(":=");
      const Typed value = expressions_.expression();
      if (variable == nullptr) return;
      expressions_.require(value, variable->type, fmt::format("the value of `{}`", name.text));
      if (!assigned.insert(variable->id).second) {
        in_.error(name.position, fmt::format("`{}` is assigned twice in one event", name.text));
      }
      term.assignments.push_back({id_at<VariableId>(variable->id), value.id});
    });
  }

  /// Reads what follows the word of `term.form`.
  void operation(Term& term) {
    if (term.form == Form::kShadow && !in_.at("(")) {
      term.form = Form::kEps;
      return;
    }
    in_.expect("(");
    switch (term.form) {
      case Form::kShadow: apply_named(term, Kind::kAction); break;
      case Form::kCreate: apply_named(term, Kind::kActor); break;
      case Form::kSum:
      case Form::kPar:
        bind(term);
        term.operands.push_back(choice());
        scope_.unbind(term.binder);
        break;
      case Form::kUnless:
        term.operands.push_back(choice());
        in_.expect(",");
        [[fallthrough]];
      case Form::kTheta:
      case Form::kNew: term.operands.push_back(choice()); break;
      default:
        patterns(term);
        in_.expect(",");
        term.operands.push_back(choice());
    }
    in_.expect(")");
  }

  [[gnu::noinline]] void bind(Term& term) {
    const Token& name = in_.expect_name("a name to bind, as in `i: Type`");
    in_.expect(":");
    const Position start = in_.position();
    const std::optional<Type> domain = expressions_.type();
    in_.expect(",");
    term.domain = domain.value_or(Type{});
    if (term.domain.size() > kMaxDomainSize) {
      in_.error(start, fmt::format("a `sum` or `par` can range over at most {} values, but this type has {}",
                                   kMaxDomainSize, term.domain.size()));
    }
    term.binder = scope_.bind(name, term.domain, domain.has_value());
  }

  [[gnu::noinline]] void patterns(Term& term) {
    if (!in_.accept("{")) in_.expected("a set such as `{a, b}`");
    std::unordered_set<ActionId> wholly_renamed;
    in_.list("}", [&] {
      const Position start = in_.position();
      const Pattern& read = term.patterns.emplace_back(pattern(term.form == Form::kRename));
      if (read.renamed_to == kNo<ActionId> || read.action == kNo<ActionId>) return;
      const Action& action = model_.actions[read.action];
      require_same_parameters(in_, start, action, model_.actions[read.renamed_to], "rename");
      if (wholly_renamed.contains(read.action)) in_.error(start, fmt::format("`{}` is renamed twice", action.name));
      if (read.arguments.empty()) wholly_renamed.insert(read.action);
    });
  }

  Pattern pattern(bool renames) {
    const std::string_view what = renames ? "an action" : "an action or a message";
    const Token& name = in_.expect_name(what);
    const Symbol* const symbol = scope_.resolve(name, {Kind::kAction, renames ? Kind::kAction : Kind::kMessage}, what);
    Pattern result{.action = symbol == nullptr ? kNo<ActionId> : id_at<ActionId>(symbol->id)};
    std::optional<Signature> signature;
    if (symbol != nullptr) signature = {symbol->name, model_.actions[result.action].parameters};
    result.arguments = expressions_.arguments(name, signature, {Reads::kLocals, "an argument in a set"}, true);
    if (!renames) return result;
    in_.expect("->");
    if (in_.at("tau")) in_.expected("an action", {"use `hide` to turn an action into `tau`"});
    result.renamed_to = parse_action_name(in_, scope_);
    return result;
  }

  Cursor& in_;
  Model& model_;
  Scope& scope_;
  ExpressionParser expressions_;
};

}  // namespace

TermId parse_term(Cursor& in, Model& model, Scope& scope) { return TermParser(in, model, scope).choice(); }

ActionId parse_action_name(Cursor& in, const Scope& scope) {
  const Symbol* const symbol = scope.resolve(in.expect_name("an action"), {Kind::kAction}, "an action");
  if (in.at("(")) in.abandon(in.position(), "only the name of the action is written here, without arguments");
  return symbol == nullptr ? kNo<ActionId> : id_at<ActionId>(symbol->id);
}

void require_same_parameters(const Cursor& in, Position position, const Action& first, const Action& second,
                             std::string_view construct) {
  if (std::ranges::equal(first.parameters, second.parameters, same_sort)) return;
  in.error(position, fmt::format("`{}` and `{}` have different parameters, but `{}` passes the arguments on unchanged",
                                 first.name, second.name, construct));
}

}  // namespace causeq::syntax
