#include "openings.hpp"

#include <algorithm>
#include <optional>

namespace causeq::aptc {
namespace {

using syntax::Form;
using syntax::Op;

class OpeningFinder {
 public:
  /// An opening that is still being followed.
  struct Way {
    Opening opening{.idles = true};
    std::optional<std::uint32_t> first_unknown;  ///< inside a `sum`, the first local that has no value yet
  };

  OpeningFinder(const syntax::Model& model, const TermFacts& facts) : model_(model), facts_(facts) {}

  void follow(syntax::TermId id, Way way) {
    const syntax::Term& term = model_.terms[id];
    if (term.form == Form::kDelta) return found.push_back({.steps = std::move(way.opening.steps), .is_dead = true});
    const std::size_t cost = term.form == Form::kChoice ? term.operands.size() : 1;
    if (cost > terms_left_ || !can_enter(term, way)) return end(std::move(way), facts_.idles(id));
    terms_left_ -= cost;
    if (term.form == Form::kGuard) {
      pass_guard(id, way);
      end(std::move(way), true);
    } else if (term.form == Form::kSequence) {
      follow_sequence(term.operands, std::move(way));
    } else if (term.form == Form::kChoice) {
      for (const syntax::TermId operand : term.operands) follow(operand, way);
    } else {
      way.opening.steps.push_back({&term, term.subject, way.first_unknown && facts_.totality.may_fail(term.subject)});
      if (term.form == Form::kSum && !way.first_unknown) way.first_unknown = term.binder;
      follow(term.form == Form::kCall ? model_.processes[term.process].body : term.operands.front(), std::move(way));
    }
  }

  Openings found;

 private:
  [[nodiscard]] bool can_enter(const syntax::Term& term, const Way& way) const {
    switch (term.form) {
      case Form::kGuard:
      case Form::kSequence:
      case Form::kChoice: return true;
      case Form::kSum: return is_known(term.subject, way);
      case Form::kLet: return !way.first_unknown;
      case Form::kCall: return !way.first_unknown && model_.processes[term.process].address == kNo<syntax::AddressId>;
      default: return false;
    }
  }

  void follow_sequence(std::span<const syntax::TermId> operands, Way way) {
    for (; operands.size() > 1 && model_.terms[operands.front()].form == Form::kGuard; operands = operands.subspan(1)) {
      if (!pass_guard(operands.front(), way)) return end(std::move(way), std::ranges::all_of(operands, facts_.idles));
    }
    way.opening.idles = way.opening.idles && std::ranges::all_of(operands.subspan(1), facts_.idles);
    follow(operands.front(), std::move(way));
  }

  /// Returns whether what follows the guard may be looked at too.
  bool pass_guard(syntax::TermId guard, Way& way) const {
    const syntax::ExprId condition = model_.terms[guard].subject;
    return !model_.exprs[condition].reads_variables && pass_conjuncts(guard, condition, way);
  }

  /// A conjunct that reads a name bound by a `sum` is left out of the opening. If it may have a fault, the opening ends
  /// there.
  bool pass_conjuncts(syntax::TermId guard, syntax::ExprId id, Way& way) const {
    const syntax::Expr& expr = model_.exprs[id];
    if (expr.op == Op::kAnd)
      return pass_conjuncts(guard, expr.operands[0], way) && pass_conjuncts(guard, expr.operands[1], way);
    if (!is_known(id, way)) return !facts_.totality.may_fail(id);
    const bool is_doubtful = (way.first_unknown || facts_.waits_for_mail(guard)) && facts_.totality.may_fail(id);
    way.opening.steps.push_back({&model_.terms[guard], id, is_doubtful});
    return true;
  }

  [[nodiscard]] bool is_known(syntax::ExprId id, const Way& way) const {
    if (!way.first_unknown) return true;
    const syntax::Expr& expr = model_.exprs[id];
    if (expr.op == Op::kLocal) return expr.value < *way.first_unknown;
    return std::ranges::all_of(expr.operands, [&](syntax::ExprId operand) { return is_known(operand, way); });
  }

  void end(Way way, bool idles) {
    std::vector<Opening::Step>& steps = way.opening.steps;
    while (!steps.empty() && (steps.back().term->form == Form::kLet || steps.back().term->form == Form::kCall))
      steps.pop_back();
    way.opening.idles = way.opening.idles && idles;
    if (found.empty() || found.back() != way.opening) found.push_back(std::move(way.opening));
  }

  const syntax::Model& model_;
  const TermFacts& facts_;
  std::size_t terms_left_ = 256;
};

bool has_no_value(const syntax::Model& model, syntax::ExprId domain, const syntax::Environment& environment) {
  const syntax::Expr& expr = model.exprs[domain];
  const auto value = [&](syntax::ExprId id) { return syntax::evaluate(model, id, environment); };
  if (expr.op == Op::kAll) return model.is_empty(domain);
  if (expr.op != Op::kRange) return model.store->items(value(domain)).empty();
  const syntax::Value low = value(expr.operands[0]);
  return value(expr.operands[1]) < low;
}

}  // namespace

Openings openings_of(const syntax::Model& model, syntax::TermId term, const TermFacts& facts) {
  OpeningFinder finder(model, facts);
  finder.follow(term, {});
  return std::move(finder.found);
}

void drop_doubts(Opening& opening) {
  const auto doubtful = std::ranges::find_if(opening.steps, &Opening::Step::is_doubtful);
  opening.is_dead = opening.is_dead && doubtful == opening.steps.end();
  opening.steps.erase(doubtful, opening.steps.end());
}

bool is_passable(const syntax::Model& model, const Opening& opening, const syntax::Environment& environment) {
  syntax::Environment here = environment;
  std::vector<syntax::Value> locals;
  for (const auto& [term, subject, is_doubtful] : opening.steps) {
    if (term->form == Form::kGuard) {
      if (syntax::evaluate(model, subject, here) == 0) return false;
    } else if (term->form == Form::kSum) {
      if (has_no_value(model, subject, here)) return false;
    } else {
      std::vector<syntax::Value> next;
      if (term->form == Form::kLet) {
        next.assign(here.locals.begin(), here.locals.end());
        next.push_back(syntax::evaluate(model, subject, here));
      }
      for (const syntax::ExprId argument : term->arguments) {
        const syntax::Process& process = model.processes[term->process];
        next.push_back(syntax::evaluate_as(model, argument, process.parameters[next.size()], process.name, here));
      }
      locals = std::move(next);
      here.locals = locals;
    }
  }
  return true;
}

}  // namespace causeq::aptc
