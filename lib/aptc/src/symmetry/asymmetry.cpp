// A guess at what keeps the ids of a model from being interchangeable. It is only advice.
#include "../net/model_source.hpp"
#include "causeq/syntax/subterms.hpp"

namespace causeq::aptc {
namespace {

struct Asymmetry {
  const char* what;
  const char* instead;
};

/// The types of three values or more that a `par` goes through.
std::vector<syntax::Type> types_of_ids(const syntax::Model& model, std::span<const syntax::TermId> terms) {
  std::vector<syntax::Type> types;
  for (const syntax::TermId id : terms) {
    if (model.terms[id].form != syntax::Form::kPar) continue;
    const syntax::Expr& domain = model.exprs[model.terms[id].subject];
    if (domain.op == syntax::Op::kAll && domain.type.size() > 2) types.push_back(domain.type);
  }
  return types;
}

std::optional<Asymmetry> asymmetry_in(const syntax::Model& model, const syntax::Expr& expr,
                                      std::span<const syntax::Type> ids) {
  using syntax::Op;
  const bool takes_one = expr.op == Op::kLeast || expr.op == Op::kGreatest;
  const auto is_an_id = [&](syntax::ExprId id) {
    const syntax::Expr& operand = model.exprs[id];
    return operand.has_declared_type && std::ranges::count(ids, takes_one ? operand.type.element() : operand.type) != 0;
  };
  if (std::ranges::none_of(expr.operands, is_an_id)) return std::nullopt;
  if (takes_one) return Asymmetry{"takes the first or the last of some ids", "let a `sum` choose any of them"};
  if ((expr.op >= Op::kLess && expr.op <= Op::kGreaterEqual) || expr.op == Op::kMin || expr.op == Op::kMax)
    return Asymmetry{"puts ids in order", "compare ids only by `==` and `!=`, and keep a rank apart from them"};
  if (expr.op >= Op::kAdd && expr.op <= Op::kModulo)
    return Asymmetry{"computes with an id", "let a `sum` choose the other id, if any will do"};
  return std::nullopt;
}

}  // namespace

std::optional<Diagnostic> ModelSource::asymmetry(Budget& budget) const {
  const syntax::Model& model = program_.model;
  const std::vector<syntax::TermId> terms = subterms(model, program_.side, syntax::Bodies::kCalledOrCreated, &budget);
  const std::vector<syntax::Type> ids = types_of_ids(model, terms);
  const auto at = [&](syntax::Position position, Asymmetry found) {
    Diagnostic hint = model.diagnostic(position, found.what);
    hint.notes = {found.instead};
    if (position.source == syntax::kModelFile) hint.file.clear();
    return hint;
  };
  std::optional<Diagnostic> loop;
  for (const syntax::TermId id : terms) {
    const syntax::Term& term = model.terms[id];
    std::vector<syntax::ExprId> roots = term.arguments;
    if (term.subject != kNo<syntax::ExprId>) roots.push_back(term.subject);
    for (const syntax::Assignment& assignment : term.assignments)
      roots.insert(roots.end(), {assignment.variable, assignment.value});
    for (const syntax::ExprId root : roots) {
      for (const syntax::ExprId part : model.parts_of(root)) {
        if (const auto found = asymmetry_in(model, model.exprs[part], ids))
          return at(model.exprs[part].position, *found);
      }
    }
    // A hidden broadcast to bags does no harm, so anything else is a better guess.
    if (!loop && term.form == syntax::Form::kFor && std::ranges::count(ids, model.exprs[term.subject].type) != 0)
      loop = at(term.position, {"goes through the ids in order", "write `par` for `for`, if any order will do"});
  }
  return loop;
}

}  // namespace causeq::aptc
