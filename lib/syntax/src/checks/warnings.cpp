#include "checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_set>

namespace causeq::syntax {
namespace {

/// The steps that the search for one kind of warning may take: a warning is not worth quadratic time.
std::size_t allowance(const Model& model) { return 1'000'000 + 4 * model.terms.size(); }

/// A message with the family of addresses to which it goes: `kNo` if that is computed, and so may be any.
using Route = std::pair<ActionId, AddressId>;

Route route(const Model& model, const Term& term) {
  const Expr& address = model.exprs[term.subject];
  return {term.action, address.op == Op::kAddress ? static_cast<AddressId>(address.value) : kNo<AddressId>};
}

void warn_unless_matched(const Model& model, const Term& term, const std::set<Route>& partners, Findings& warnings) {
  const auto [message, address] = route(model, term);
  const auto other = partners.lower_bound({message, AddressId{}});
  const bool elsewhere = other != partners.end() && other->first == message;
  if (elsewhere && address == kNo<AddressId>) return;
  if (partners.contains({message, address}) || partners.contains({message, kNo<AddressId>})) return;
  const bool sends = term.form == Form::kSend;
  const std::string& name = model.actions[message].name;
  if (!elsewhere) {
    warnings.add(term.position,
                 fmt::format("`{}` is {}", name, sends ? "sent but never received" : "received but never sent"));
    return;
  }
  const std::string& here = model.addresses[address].name;
  const std::string& there = model.addresses[other->second].name;
  warnings.add(term.position,
               sends ? fmt::format("`{}` is sent to `{}` but never received there", name, here)
                     : fmt::format("`{}` is received at `{}` but never sent there", name, here),
               {fmt::format("it is {} `{}`", sends ? "received at" : "sent to", there)});
}

void collect_variables(const Model& model, ExprId id, std::unordered_set<VariableId>& variables) {
  const Expr& expr = model.exprs[id];
  if (expr.op == Op::kVariable) variables.insert(static_cast<VariableId>(expr.value));
  for (const ExprId operand : expr.operands) collect_variables(model, operand, variables);
}

bool forks(const Model& model, const Term& term) {
  return term.form == Form::kMerge || term.form == Form::kParallel || term.form == Form::kNew ||
         (term.form == Form::kPar &&
          (model.exprs[term.subject].op != Op::kAll || model.exprs[term.subject].type.size() > 1));
}

bool reads_local(const Model& model, ExprId id, std::uint32_t local) {
  const Expr& expr = model.exprs[id];
  return (expr.op == Op::kLocal && expr.value == local) ||
         std::ranges::any_of(expr.operands, [&](ExprId operand) { return reads_local(model, operand, local); });
}

/// The terms whose end something among `terms` waits for.
std::vector<bool> awaited_terms(const Model& model, const Shape& shape, std::span<const TermId> terms) {
  Digraph::Nodes followed;
  for (const TermId id : terms) {
    const Term& term = model.terms[id];
    if (term.form != Form::kSequence) continue;
    for (std::size_t i = 0; i + 1 < term.operands.size(); ++i) followed.push_back(index(term.operands[i]));
  }
  const auto awaited_parts = [&](TermId id) {
    const Form form = model.terms[id].form;
    return form == Form::kNew || form == Form::kCreate ? std::span<const TermId>() : shape.parts(id);
  };
  return reachable_from(shape.graph(awaited_parts), followed, model.budget);
}

class SharedGuardSearch {
 public:
  SharedGuardSearch(const Model& model, const Shape& shape, Findings& warnings)
      : model_(model), shape_(shape), warnings_(warnings), steps_left_(allowance(model)) {}

  /// `after` is the rest of the sequence in which `guard` stands.
  void inspect(const Term& guard, std::span<const TermId> after) {
    warnings_.pace();
    std::unordered_set<VariableId> read;
    collect_variables(model_, guard.subject, read);
    seen_.clear();
    waiting_.clear();
    for (const TermId next : after) {
      if (!visit(next, false) || !shape_.may_skip(next)) break;
    }
    while (!waiting_.empty()) {
      const auto [id, forked] = waiting_.back();
      waiting_.pop_back();
      const Term& term = model_.terms[id];
      for (const Assignment& assignment : term.assignments) {
        const Expr& target = model_.exprs[assignment.variable];
        const auto variable = static_cast<VariableId>(target.value);
        if (forked && target.op == Op::kVariable && read.contains(variable)) return warn(guard, term, variable);
      }
      const bool inside = forked || forks(model_, term);
      for (const TermId part : inside ? shape_.parts(id) : shape_.first_parts(id)) {
        if (!visit(part, inside)) return;
      }
    }
  }

 private:
  /// False once the allowance for all guards together is spent.
  bool visit(TermId term, bool forked) {
    if (steps_left_ == 0) return false;
    --steps_left_;
    warnings_.pace();
    if (seen_.emplace(term, forked).second) waiting_.emplace_back(term, forked);
    return true;
  }

  void warn(const Term& guard, const Term& writer, VariableId variable) {
    const std::uint32_t line = writer.position.source == guard.position.source ? model_.line(writer.position) : 0;
    warnings_.add(guard.position,
                  fmt::format("each parallel branch after this guard tests it, and one of them writes `{}`{}",
                              model_.variables[variable].name, line > 0 ? fmt::format(" (line {})", line) : ""),
                  {"the write can shut out the other branches; to test only once, write `[...] . tau . (...)`"});
  }

  const Model& model_;
  const Shape& shape_;
  Findings& warnings_;
  std::size_t steps_left_;
  std::set<std::pair<TermId, bool>> seen_;
  std::vector<std::pair<TermId, bool>> waiting_;
};

}  // namespace

void warn_of_unmatched_mail(const Model& model, std::span<const TermId> terms, Findings& warnings) {
  std::set<Route> sent;
  std::set<Route> received;
  std::vector<const Term*> first_uses;
  for (const TermId id : terms) {
    warnings.pace();
    const Term& term = model.terms[id];
    if (term.form != Form::kSend && term.form != Form::kReceive) continue;
    if ((term.form == Form::kSend ? sent : received).insert(route(model, term)).second) first_uses.push_back(&term);
  }
  for (const Term* term : first_uses) {
    warnings.pace();
    warn_unless_matched(model, *term, term->form == Form::kSend ? received : sent, warnings);
  }
}

void warn_of_guarded_branches(const Model& model, const Shape& shape, std::span<const TermId> terms,
                              Findings& warnings) {
  const std::vector<bool> awaited = awaited_terms(model, shape, terms);
  for (const TermId id : terms) {
    warnings.pace();
    const Term& loop = model.terms[id];
    if (loop.form != Form::kFor && (loop.form != Form::kPar || !awaited[index(id)])) continue;
    const Term* first = &model.terms[loop.operands.front()];
    while (first->form == Form::kSequence) first = &model.terms[first->operands.front()];
    if (first->form != Form::kGuard || model.exprs[first->subject].reads_variables) continue;
    if (!reads_local(model, first->subject, loop.binder)) continue;
    warnings.add(
        first->position,
        fmt::format("where this guard is false it is `delta`, so the `{}` never ends and nothing after it starts",
                    loop.form == Form::kPar ? "par" : "for"),
        {"to skip those values, write `if(condition, p)` in place of `[condition] . p`"});
  }
}

void warn_of_nested_interrupts(const Model& model, const Shape& shape, std::span<const TermId> terms,
                               Findings& warnings) {
  std::size_t steps_left = allowance(model);
  for (const TermId id : terms) {
    const Term& term = model.terms[id];
    if (term.form != Form::kInterrupt) continue;
    std::unordered_set<TermId> seen;
    for (std::vector<TermId> open{term.operands.front()}; !open.empty() && !seen.contains(id) && steps_left > 0;
         --steps_left) {
      warnings.pace();
      const TermId next = open.back();
      open.pop_back();
      const Form form = model.terms[next].form;
      if (!seen.insert(next).second || form == Form::kNew || form == Form::kCreate) continue;
      open.insert(open.end(), shape.parts(next).begin(), shape.parts(next).end());
    }
    if (!seen.contains(id)) continue;
    warnings.add(term.position, "each round of the recursion inside this `interrupt` puts another one around it",
                 {"that has no end; give the loop a process of its own, and write `interrupt(Loop, ...)`"});
  }
}

void warn_of_shared_guards(const Model& model, const Shape& shape, std::span<const TermId> terms, Findings& warnings) {
  // In lockstep the branches make their first step together, and the guard is tested once, before it.
  if (model.semantics == Semantics::kLockstep) return;
  SharedGuardSearch search(model, shape, warnings);
  for (const TermId id : terms) {
    if (model.terms[id].form != Form::kSequence) continue;
    const std::span<const TermId> operands = model.terms[id].operands;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const Term& term = model.terms[operands[i]];
      if (term.form == Form::kGuard && model.exprs[term.subject].reads_variables)
        search.inspect(term, operands.subspan(i + 1));
    }
  }
}

}  // namespace causeq::syntax
