#include "causeq/syntax/subterms.hpp"

#include <unordered_set>

#include "causeq/base/containers.hpp"

namespace causeq::syntax {

std::vector<TermId> subterms(const Model& model, TermId term, Bodies bodies, Budget* budget) {
  std::vector<TermId> found{term};
  std::unordered_set<ProcessId> entered;
  Pacer pacer(budget);
  for (std::size_t i = 0; i < found.size(); ++i) {
    pacer.step();
    const Term& part = model.terms[found[i]];
    append(found, part.operands);
    const bool enters = (part.form == Form::kCall && bodies != Bodies::kNone) ||
                        (part.form == Form::kCreate && bodies == Bodies::kCalledOrCreated);
    if (enters && entered.insert(part.process).second) found.push_back(model.processes[part.process].body);
  }
  return found;
}

std::unordered_multimap<TermId, TermId> users_among(const Model& model, std::span<const TermId> terms, Budget* budget) {
  std::unordered_multimap<TermId, TermId> users;
  Pacer pacer(budget);
  for (const TermId id : terms) {
    pacer.step();
    const Term& term = model.terms[id];
    for (const TermId operand : term.operands) {
      pacer.step();
      users.emplace(operand, id);
    }
    if (term.process != kNo<ProcessId>) users.emplace(model.processes[term.process].body, id);
  }
  return users;
}

}  // namespace causeq::syntax
