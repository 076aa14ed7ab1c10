#include "pruning.hpp"

#include <set>

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::Kind;
using logic::Modality;

/// The formulas that differ from `part` by lacking one thing, those that lack most first.
std::vector<FormulaId> simpler_forms(Formulas& formulas, FormulaId part) {
  const std::vector<FormulaId> operands(formulas.operands(part).begin(), formulas.operands(part).end());
  std::vector<FormulaId> forms;
  if (formulas.kind(part) == Kind::kAnd) {
    forms = operands;
    std::ranges::stable_sort(forms, {}, [&](FormulaId operand) { return formulas.depth(operand); });
    for (std::size_t i = operands.size(); operands.size() > 2 && i-- > 0;) {
      std::vector<FormulaId> others = operands;
      std::erase(others, forms[i]);
      forms.push_back(formulas.conjunction(std::move(others)));
    }
  }
  if (formulas.kind(part) != Kind::kModal) return forms;
  const auto add = [&](FormulaId guard, const auto& change) {
    Modality modality = formulas.modality(part);
    change(modality);
    const FormulaId form = formulas.modal(std::move(modality), operands[0], guard);
    if (form != part) forms.push_back(form);
  };
  if (formulas.modality(part).reach == logic::Reach::kUntil) {
    add(Formulas::kTrue, [](Modality& modality) { modality.reach = logic::Reach::kWeak; });
    add(Formulas::kTrue, [](Modality&) {});
  }
  if (formulas.modality(part).shape == logic::Shape::kEvent) {
    add(operands[1], [](Modality& modality) { modality.events[0].caused_by.clear(); });
    add(operands[1], [](Modality& modality) { modality.events[0].concurrent_with.clear(); });
  }
  return forms;
}

FormulaId replaced(Formulas& formulas, std::span<const FormulaId> parts, FormulaId old_part, FormulaId new_part) {
  std::map<FormulaId, FormulaId> changed{{old_part, new_part}};
  for (const FormulaId part : parts) {
    std::vector<FormulaId> operands;
    for (const FormulaId operand : formulas.operands(part)) {
      operands.push_back(changed.contains(operand) ? changed[operand] : operand);
    }
    if (std::ranges::equal(operands, formulas.operands(part))) continue;
    const Kind kind = formulas.kind(part);
    changed[part] = kind == Kind::kModal ? formulas.modal(formulas.modality(part), operands[0], operands[1])
                    : kind == Kind::kNot ? formulas.negation(operands[0])
                                         : formulas.conjunction(operands);
  }
  return changed.at(parts.back());
}

}  // namespace

FormulaId prune(Formulas& formulas, FormulaId formula, std::size_t tries, FunctionRef<bool(FormulaId)> separates) {
  std::set<FormulaId> settled;
  for (bool simplified = tries > 0; std::exchange(simplified, false);) {
    const LargeVector<FormulaId> parts = formulas.parts(formula);
    for (auto part = parts.rbegin(); part != parts.rend() && !simplified; ++part) {
      if (!settled.insert(*part).second) continue;
      for (const FormulaId form : simpler_forms(formulas, *part)) {
        if (tries-- == 0) return formula;
        const FormulaId candidate = replaced(formulas, parts, *part, form);
        simplified = separates(candidate);
        if (!simplified) continue;
        formula = candidate;
        break;
      }
    }
  }
  return formula;
}

}  // namespace causeq
