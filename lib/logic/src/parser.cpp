// formula := ["let" NAME "=" or {"," NAME "=" or} "in"] or
// or      := and {"||" and}
// and     := until {"&&" until}
// until   := unary {"until" "<" move ">" unary}
// unary   := {"!" | "<" move ">" | "[" move "]" | "<<" [move] ">>" | "[[" [move] "]]" | "now" "<" move ">"
//             | "diverges" | "undo" NAME} ("true" | "false" | NAME | "(" or ")")
// move    := event | ACTION "|" ACTION {"|" ACTION} | "{" event {";" event} "}"
// event   := [NAME ":"] ACTION {"," ("caused" "by" | "concurrent" "with") NAME {"and" NAME}}
#include <fmt/core.h>

#include <optional>
#include <unordered_map>

#include "causeq/logic/text.hpp"
#include "scanner.hpp"

namespace causeq::logic {
namespace {

/// The names of events in one scope: the whole formula, or one pomset.
struct Scope {
  Interner<Name, char> names;
  IdVector<Name, std::size_t> first_use;
  bool is_pomset = false;
};

/// What stands before an operand. Without a modality it is `!`.
struct Operator {
  std::optional<ModalityId> modality;
  bool dual = false;
  FormulaId guard = Formulas::kTrue;
};

class Parser {
 public:
  Parser(std::string_view text, Formulas& formulas, Budget* budget) : in_(text), formulas_(formulas), pacer_(budget) {}

  FormulaId formula() {
    if (in_.accept("let")) {
      do definition();
      while (in_.accept(","));
      in_.expect("in");
    }
    const FormulaId result = disjunction();
    if (!in_.at_end()) in_.fail_expecting("`&&`, `||`, `until` or the end of the formula");
    for (const Name name : formulas_.free_names(result)) {
      const std::string_view text(scope_.names[name].data(), scope_.names[name].size());
      in_.fail(scope_.first_use[name], fmt::format("no event is named `{0}` here; name one as in `<{0}: a>`", text));
    }
    return result;
  }

  [[nodiscard]] std::vector<Mention> mentions() && { return std::move(in_.mentions()); }

 private:
  void definition() {
    const std::size_t start = in_.position();
    const std::string_view name = in_.word("a name");
    for (const std::string_view keyword : {"true", "false", "let", "in", "now", "until", "undo", "diverges"}) {
      if (name == keyword) in_.fail(start, fmt::format("`{}` is a keyword", name));
    }
    in_.expect("=");
    const FormulaId value = disjunction();
    if (!definitions_.emplace(name, value).second) in_.fail(start, fmt::format("`{}` is defined twice", name));
  }

  FormulaId disjunction() {
    std::vector<FormulaId> operands{conjunction()};
    while (in_.accept("||")) operands.push_back(conjunction());
    if (operands.size() == 1) return operands[0];
    for (FormulaId& operand : operands) operand = formulas_.negation(operand);
    return formulas_.negation(checked(formulas_.conjunction(std::move(operands))));
  }

  FormulaId conjunction() {
    std::vector<FormulaId> operands{until()};
    while (in_.accept("&&")) operands.push_back(until());
    return checked(formulas_.conjunction(std::move(operands)));
  }

  FormulaId until() {
    LargeVector<Operator> operators;
    FormulaId operand = unary();
    while (in_.accept("until")) {
      in_.expect("<");
      operators.push_back({.modality = move(Reach::kUntil, ">"), .guard = operand});
      operand = unary();
    }
    return apply(operators, operand);
  }

  FormulaId unary() {
    LargeVector<Operator> operators;
    while (std::optional<Operator> next = prefix()) operators.push_back(*next);
    return apply(operators, atom());
  }

  std::optional<Operator> prefix() {
    pacer_.step();
    if (in_.accept("!")) return Operator{};
    if (in_.accept("<<")) return Operator{move(Reach::kWeak, ">>")};
    if (in_.accept("[[")) return Operator{move(Reach::kWeak, "]]"), true};
    if (in_.accept("<")) return Operator{move(Reach::kNext, ">")};
    if (in_.accept("[")) return Operator{move(Reach::kNext, "]"), true};
    if (in_.accept("diverges")) return Operator{formulas_.intern({.shape = Shape::kDiverges})};
    if (in_.accept("undo")) {
      return Operator{formulas_.intern({.shape = Shape::kUndo, .events = {{.name = use(scope_)}}})};
    }
    if (!in_.accept("now")) return std::nullopt;
    in_.expect("<");
    return Operator{move(Reach::kNow, ">")};
  }

  FormulaId apply(LargeVector<Operator>& operators, FormulaId operand) {
    formulas_.reserve(operators.size());
    for (; !operators.empty(); operators.pop_back()) {
      pacer_.step();
      const Operator last = operators.back();
      if (last.dual || !last.modality) operand = formulas_.negation(operand);
      if (last.modality) operand = checked(formulas_.modal(*last.modality, operand, last.guard));
      if (last.dual) operand = formulas_.negation(operand);
    }
    return operand;
  }

  FormulaId atom() {
    const std::size_t start = in_.position();
    if (in_.accept("true")) return Formulas::kTrue;
    if (in_.accept("false")) return formulas_.negation(Formulas::kTrue);
    if (in_.accept("(")) {
      if (++nesting_ > kMaxNesting) {
        in_.fail(start, fmt::format("parentheses nest more than {} deep; name inner parts with `let`", kMaxNesting));
      }
      const FormulaId inner = disjunction();
      in_.expect(")");
      --nesting_;
      return inner;
    }
    const std::string_view name = in_.word("a formula, such as `true` or `<a>true`");
    const auto found = definitions_.find(name);
    if (found != definitions_.end()) return found->second;
    in_.fail(start, fmt::format("`{0}` is not defined; to say that this action can happen, write `<{0}>true`", name));
  }

  /// A long formula has few different moves, so the text of each is read once.
  ModalityId move(Reach reach, std::string_view closer) {
    const std::string_view text = in_.through(closer);
    auto& known = moves_.at(static_cast<std::size_t>(reach));
    if (const auto found = known.find(text); found != known.end()) {
      in_.skip(text.size());
      return found->second;
    }
    const ModalityId id = new_move(reach, closer);
    if (in_.has_read_just(text)) known.emplace(text, id);
    return id;
  }

  ModalityId new_move(Reach reach, std::string_view closer) {
    const std::size_t start = in_.position();
    Modality modality{.reach = reach};
    if (reach == Reach::kWeak && in_.accept(closer)) {
      return formulas_.intern({.reach = reach, .events = {{.action = "tau"}}});
    }
    if (in_.accept("{")) {
      pomset(modality);
    } else {
      event_or_step(modality);
    }
    in_.expect(closer);

    const auto is_tau = [](const Pattern& event) { return event.action == "tau"; };
    if (reach != Reach::kNext && !modality.is_silent() && std::ranges::any_of(modality.events, is_tau)) {
      in_.fail(start, "`tau` is silent here, so it must stand alone; only `<...>` and `[...]` see it as an event");
    }
    return formulas_.intern(std::move(modality));
  }

  void event_or_step(Modality& modality) {
    const std::string_view binder = in_.binder();
    Pattern first = event(scope_);
    if (!binder.empty()) first.name = declare(scope_, binder);
    const bool plain = binder.empty() && first.caused_by.empty() && first.concurrent_with.empty();
    modality.events.push_back(std::move(first));
    while (plain && in_.accept("|")) {
      modality.shape = Shape::kStep;
      modality.events.push_back({.action = in_.action()});
    }
  }

  void pomset(Modality& modality) {
    modality.shape = Shape::kPomset;
    Scope scope{.is_pomset = true};
    do {
      const std::size_t start = in_.position();
      const std::string_view binder = in_.binder();
      Pattern next = event(scope);
      // An event without a name still takes a number, under a text that no word can be.
      next.name = declare(scope, binder.empty() ? fmt::format("#{}", start) : std::string(binder));
      if (index(next.name) != modality.events.size()) in_.fail(start, fmt::format("`{}` names two events", binder));
      modality.events.push_back(std::move(next));
    } while (in_.accept(";"));
    in_.expect("}");
  }

  Pattern event(Scope& scope) {
    Pattern pattern{.action = in_.action()};
    while (in_.accept(",")) {
      const bool caused = in_.accept("caused");
      if (!caused && scope.is_pomset) in_.fail_expecting("`caused by` (`;` parts the events of a pomset)");
      if (!caused && !in_.accept("concurrent")) in_.fail_expecting("`caused by` or `concurrent with`");
      in_.expect(caused ? "by" : "with");
      do (caused ? pattern.caused_by : pattern.concurrent_with).push_back(use(scope));
      while (in_.accept("and"));
    }
    return pattern;
  }

  static Name declare(Scope& scope, std::string_view text) {
    const Name name = scope.names.intern(text);
    scope.first_use.resize(scope.names.size(), SIZE_MAX);
    return name;
  }

  Name use(Scope& scope) {
    const std::size_t start = in_.position();
    const std::string_view text = in_.word("the name of an event");
    if (scope.is_pomset && scope.names.find(text) == kNo<Name>) {
      in_.fail(start, fmt::format("no earlier event of this pomset is named `{}`", text));
    }
    const Name name = declare(scope, text);
    scope.first_use[name] = std::min(scope.first_use[name], start);
    return name;
  }

  FormulaId checked(FormulaId formula) {
    if (is_too_wide(formulas_, formula)) {
      in_.fail(in_.position(), fmt::format("the part that ends here speaks of over {} events at once", kMaxEvents));
    }
    return formula;
  }

  Scanner in_;
  Formulas& formulas_;
  Pacer pacer_;
  Scope scope_;
  std::map<std::string_view, FormulaId> definitions_;
  std::array<std::unordered_map<std::string_view, ModalityId>, 4> moves_;  ///< for each reach
  std::size_t nesting_ = 0;
};

}  // namespace

bool is_too_wide(const Formulas& formulas, FormulaId part) {
  return formulas.free_names(part).size() > kMaxEvents ||
         (formulas.kind(part) == Kind::kModal && formulas.modality(part).events.size() > kMaxEvents);
}

FormulaId parse_formula(std::string_view text, Formulas& formulas, Budget* budget) {
  return Parser(text, formulas, budget).formula();
}

std::vector<Mention> mentions_in_formula(std::string_view text, Budget* budget) {
  Formulas formulas;
  Parser parser(text, formulas, budget);
  parser.formula();
  return std::move(parser).mentions();
}

}  // namespace causeq::logic
