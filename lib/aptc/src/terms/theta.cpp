// Choices and merges, and what `theta` makes of them:
//
//   theta(x + y)  = unless(theta(x), y) + unless(theta(y), x)                     CE21
//   theta(x || y) = (unless(theta(x), y) || y) + (unless(theta(y), x) || x)       CE23, for every merge
#include "program.hpp"

namespace causeq::aptc {

Program::Operand Program::close_operand(syntax::TermId id, bool needs_plain, Context& context, Budget& budget) {
  Operand operand{close(id, context, budget), kNo<TermRef>, {}};
  if (context.theta == Theta::kOutside) return operand;
  operand.displaces = analysis.displaced_by(id, budget);
  if (needs_plain) {
    context.theta = Theta::kOutside;
    operand.plain = close(id, context, budget);
    context.theta = Theta::kInside;
  }
  return operand;
}

TermRef Program::close_choice(syntax::TermId id, Context& context, Budget& budget) {
  std::vector<Operand> closed;
  for (const syntax::TermId operand : model.terms[id].operands)
    closed.push_back(close_operand(operand, false, context, budget));
  const std::span<const Openings> alternatives = analysis.exclusive_openings(id);
  if (alternatives.empty()) return theta_choice(closed, budget);

  std::optional<InputError> fault;
  bool idles = false;
  Pacer pacer(budget);
  for (std::size_t i = 0; i < alternatives.size(); ++i) {
    bool is_barred = true;
    for (const Opening& opening : alternatives[i]) {
      pacer.step();
      try {
        if (!is_passable(model, opening, context.environment()) || opening.is_dead) continue;
        idles = idles || opening.idles;
      } catch (const InputError& error) {
        if (!fault) fault = error;
      }
      is_barred = false;
    }
    if (is_barred) closed[i].term = kDelta;
  }
  // If the choice could end at once, it becomes just its fault: a join relies on its having no other alternative then,
  // and a run that gets here fails anyway.
  return fault && idles ? fault_leaf(*fault) : theta_choice(closed, budget);
}

TermRef Program::close_merge(Kind kind, std::span<const syntax::TermId> operands, Context& context, Budget& budget) {
  std::vector<Operand> closed;
  for (const syntax::TermId id : operands) closed.push_back(close_operand(id, true, context, budget));
  return theta_merge(kind, closed, budget);
}

TermRef Program::theta_choice(std::span<const Operand> operands, Budget& budget) {
  Pacer pacer(budget);
  std::map<ActionId, std::size_t> displacers;
  for (const Operand& operand : operands) {
    pacer.step(operand.displaces.size());
    for (const ActionId name : operand.displaces) ++displacers[name];
  }
  std::vector<TermRef> alternatives;
  for (const Operand& operand : operands) {
    pacer.step(1 + displacers.size());
    std::vector<ActionId> by_others;
    for (const auto& [name, count] : displacers) {
      if (count > 1 || !std::ranges::binary_search(operand.displaces, name)) by_others.push_back(name);
    }
    alternatives.push_back(hiding(by_others, operand.term));
  }
  return terms.choice(std::move(alternatives));
}

TermRef Program::theta_merge(Kind kind, std::span<const Operand> operands, Budget& budget) {
  if (operands.empty()) return kEps;
  if (operands.front().plain == kNo<TermRef>) {
    std::vector<TermRef> parts;
    for (const Operand& operand : operands) parts.push_back(operand.term);
    return merged(kind, parts);
  }
  Operand left = operands.front();
  std::vector<ActionId> left_displaces(left.displaces.begin(), left.displaces.end());
  for (const Operand& right : operands.subspan(1)) {
    budget.poll();
    left.term = terms.choice({merged(kind, std::array{hiding(right.displaces, left.term), right.plain}),
                              merged(kind, std::array{hiding(left_displaces, right.term), left.plain})});
    left.plain = merged(kind, std::array{left.plain, right.plain});
    append(left_displaces, right.displaces);
    make_set(left_displaces);
  }
  return left.term;
}

TermRef Program::merged(Kind kind, std::span<const TermRef> operands) {
  if (operands.size() == 1) return operands.front();
  if (kind == Kind::kParallel && model.semantics == syntax::Semantics::kCausal && !analysis.has_partners())
    kind = Kind::kMerge;
  if (kind == Kind::kMerge || kind == Kind::kParallel) return terms.node(kind, operands);
  TermRef result = operands.front();
  for (const TermRef operand : operands.subspan(1)) result = terms.node(kind, {result, operand});
  return result;
}

}  // namespace causeq::aptc
