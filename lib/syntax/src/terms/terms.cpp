#include "terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/syntax/limits.hpp"
#include "patterns.hpp"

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
/// So are these, but they are not reserved.
constexpr std::array<Spelling, 3> kBuiltInOperators{
    {{"for", Form::kFor}, {"let", Form::kLet}, {"interrupt", Form::kInterrupt}}};

template <std::size_t N>
const Spelling* next_of(const Cursor& in, const std::array<Spelling, N>& table) {
  const auto* const found = std::ranges::find_if(table, [&](const Spelling& entry) { return in.at(entry.first); });
  return found == table.end() ? nullptr : found;
}

}  // namespace

TermId TermParser::choice() {
  const Nesting nesting(in_);
  const Position start = in_.position();
  std::vector<TermId> operands{merge()};
  while (in_.accept("+")) operands.push_back(merge());
  return chain(Form::kChoice, start, std::move(operands));
}

[[gnu::noinline]] TermId TermParser::chain(Form form, Position position, std::vector<TermId> operands) {
  if (operands.size() == 1) return operands.front();
  return model_.terms.add({.form = form, .position = position, .operands = std::move(operands)});
}

TermId TermParser::merge() {
  std::vector<TermId> operands{sequence()};
  const Position position = in_.position();
  const Spelling* const first = next_of(in_, kMerges);
  if (first == nullptr) return operands.front();
  while (const Spelling* const next = next_of(in_, kMerges)) {
    if (next != first) report_mixed(first->first, next->first);
    in_.take();
    operands.push_back(sequence());
  }
  return chain(first->second, position, std::move(operands));
}

[[gnu::noinline]] void TermParser::report_mixed(std::string_view first, std::string_view second) const {
  in_.error(in_.position(), fmt::format("`{}` and `{}` side by side need parentheses", first, second),
            {fmt::format("write `(p {0} q) {1} r` or `p {0} (q {1} r)`", first, second)});
}

TermId TermParser::sequence() {
  const Position start = in_.position();
  std::vector<TermId> operands;
  do {
    if (mail_sign() == "?") {
      receive(operands);
    } else {
      operands.push_back(primary());
    }
  } while (in_.accept("."));
  refuse_another_term();
  return chain(Form::kSequence, start, std::move(operands));
}

[[gnu::noinline]] void TermParser::refuse_another_term() const {
  const bool ends_a_side = in_.at("by") || in_.at("satisfies") || in_.at("violates") || in_.at("assuming");
  const bool another_term = (in_.at(TokenKind::kName) && !ends_a_side) || in_.at("(") || in_.at("[") || in_.at("tau") ||
                            in_.at("if") || next_of(in_, kTermOperators) != nullptr;
  if (!another_term) return;
  in_.expected("an operator",
               {in_.at("when") ? "`when` follows only a receive; before anything else, write a guard: `[c] . p`"
                               : "write `.` between two things that happen one after the other"});
}

/// Whether the built-in operator `word` comes next. A declared name hides it wherever that name could start a term.
bool TermParser::at_built_in(std::string_view word) const {
  if (!in_.at(word)) return false;
  const Symbol* const symbol = scope_.find(word);
  return symbol == nullptr || (symbol->kind < Kind::kAction && in_.at("(", 1));
}

TermId TermParser::primary() {
  if (in_.accept("(")) {
    const TermId inner = choice();
    in_.expect(")");
    return inner;
  }
  if (const Spelling* const word = next_of(in_, kTermOperators)) return operation(word->second);
  if (!mail_sign().empty()) return atom();
  const Spelling* const word = next_of(in_, kBuiltInOperators);
  if (word != nullptr && at_built_in(word->first)) return operation(word->second);
  if (in_.at("if")) return conditional();
  if (at_built_in("become")) return become();
  return at_built_in("assert") ? assertion() : atom();
}

TermId TermParser::operation(Form form) {
  Term term{.form = form, .position = in_.take().position};
  if (form == Form::kShadow && !in_.at("(")) return model_.terms.add({.form = Form::kEps, .position = term.position});
  if (form == Form::kLet) {
    expressions_.expect_in_form("(", "let");
  } else if (!in_.accept("(")) {
    in_.expected("`(`", form == Form::kFor ? Notes{"write `for(i: Type, p)`"} : Notes{});
  }
  switch (form) {
    case Form::kShadow: apply_named(term, Kind::kAction); break;
    case Form::kCreate: apply_named(term, Kind::kActor); break;
    case Form::kSum:
    case Form::kPar:
    case Form::kFor:
    case Form::kLet: {
      const TermId result = bound(form, term.position);
      in_.expect(")");
      return result;
    }
    case Form::kUnless:
    case Form::kInterrupt:
      term.operands.push_back(choice());
      in_.expect(",");
      [[fallthrough]];
    case Form::kTheta:
    case Form::kNew: term.operands.push_back(choice()); break;
    default:
      term.patterns = form == Form::kRename ? parse_renaming(in_, model_, scope_)
                                            : parse_event_set(in_, model_, scope_, Reads::kSelf);
      in_.expect(",");
      term.operands.push_back(choice());
  }
  in_.expect(")");
  return model_.terms.add(std::move(term));
}

/// Reads one or more binders, and their body.
[[gnu::noinline]] TermId TermParser::bound(Form form, Position position) {
  const std::uint32_t binder = scope_.bound();
  const bool defines = form == Form::kLet;
  std::optional<Typed> membership;
  const Typed subject = defines              ? expressions_.definition({Reads::kSelf, "a `let` in a term"})
                        : form == Form::kSum ? expressions_.binder_of_sum(membership)
                                             : expressions_.binder({Reads::kSelf, "a bound of a range"});
  if (subject.type && (form == Form::kPar || form == Form::kFor)) expressions_.note_if_inhabited(subject.id);
  in_.expect(",");
  TermId body = kNo<TermId>;
  if (in_.at_name_and(defines ? "=" : ":")) {
    const Nesting nesting(in_);
    body = bound(form, in_.position());
  } else {
    body = choice();
  }
  scope_.unbind(binder);
  if (membership) body = chain(Form::kSequence, position, {guard(*membership), body});
  return quantified(form, position, subject, binder, body);
}

[[gnu::noinline]] TermId TermParser::quantified(Form form, Position position, const Typed& domain, std::uint32_t binder,
                                                TermId body) {
  // A `sum` over a receive may range over any type. Any other is refused when it runs.
  const bool is_large = domain.type && model_.exprs[domain.id].op == Op::kAll && domain.type->size() > kMaxDomainSize;
  if (is_large && form != Form::kSum) {
    in_.error(domain.start, fmt::format("a `par` or `for` can range over at most {} values", kMaxDomainSize));
  }
  return model_.terms.add(
      {.form = form, .position = position, .operands = {body}, .subject = domain.id, .binder = binder});
}

[[gnu::noinline]] TermId TermParser::conditional() {
  const Position start = in_.take().position;
  expressions_.expect_in_form("(", "if");
  const Typed condition = expressions_.expression();
  expressions_.require(condition, kBools, "the condition of `if`");
  expressions_.expect_in_form(",", "if");
  const TermId then = choice();
  const TermId otherwise = in_.accept(",") ? choice() : model_.terms.add({.form = Form::kEps, .position = start});
  in_.expect(")");
  return either(start, condition, then, otherwise);
}

[[gnu::noinline]] TermId TermParser::guard(const Typed& condition) {
  return model_.terms.add({.form = Form::kGuard, .position = condition.start, .subject = condition.id});
}

[[gnu::noinline]] TermId TermParser::either(Position position, const Typed& condition, TermId then, TermId otherwise) {
  const Typed negation = expressions_.add(Op::kNot, condition.start, kBools, {&condition, 1});
  const TermId first = chain(Form::kSequence, position, {guard(condition), then});
  const TermId second = chain(Form::kSequence, position, {guard(negation), otherwise});
  const TermId result = chain(Form::kChoice, position, {first, second});
  model_.terms[result].is_conditional = condition.type && !model_.exprs[condition.id].reads_variables;
  return result;
}

}  // namespace causeq::syntax
