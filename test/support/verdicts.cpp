#include "support/verdicts.hpp"

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/evaluate.hpp"

namespace causeq::test {

Relation relation(std::string_view name) { return parse_relation(name).value(); }

Decision unrejected(Decision decision) {
  for (const Attempt& attempt : decision.attempts) {
    if (attempt.result == Attempt::Result::kRejected)
      throw InternalError(std::string(name(attempt.method)) + ": " + reason(attempt));
  }
  return decision;
}

Pair::Pair(const syntax::Model& model, syntax::TermId left, syntax::TermId right, const SystemOptions& options)
    : systems_{aptc::compile(model, left, options, budget_), aptc::compile(model, right, options, budget_)} {}

Pair::Pair(const std::string& declarations, const std::string& left, const std::string& right,
           const SystemOptions& options)
    : parsed_(syntax::parse_model("test.aptc", declarations, {.terms = {left, right}})),
      systems_{aptc::compile(parsed_.model, parsed_.terms[0], options, budget_),
               aptc::compile(parsed_.model, parsed_.terms[1], options, budget_)} {}

Pair::Pair(Both<PetriNet> nets)
    : systems_{System(std::move(nets.left), {}, budget_), System(std::move(nets.right), {}, budget_)} {}

Preorder preorder(std::string_view name) { return std::get<Preorder>(find_relation(name).value()); }

Decision decide_property(const std::string& declarations, const std::string& term, const std::string& property,
                         const DecideOptions& options) {
  const syntax::ParsedModel parsed =
      syntax::parse_model("test.aptc", declarations, {.terms = {term}, .property = property});
  Budget budget({.max_states = 2'000'000});
  System system = aptc::compile(parsed.model, parsed.terms[0], {}, budget);
  Side side(system);
  return unrejected(decide(Question::kProperty, {&side, &side}, syntax::bind(parsed.model, parsed.property.value()),
                           options, budget));
}

Decision Pair::refines(Preorder preorder, const DecideOptions& options, Hand implementation) {
  return unrejected(causeq::decide(Question::kRefinement, {&sides_[implementation], &sides_[other(implementation)]},
                                   preorder, options, budget_));
}

Decision Pair::decide(const Criterion& relation, const DecideOptions& options) {
  return answer(Question::kEquivalence, relation, options);
}

}  // namespace causeq::test
