#include "tableau.hpp"

namespace causeq::certify {

using Connective = TemporalFormula::Op;

Tableau::Steps Tableau::joined(bool needs_both, Steps first, const Steps& second) const {
  Steps result;
  if (!needs_both) {
    // Nothing is gained by a way that asks for more, beside one that asks for nothing.
    first.insert(second.begin(), second.end());
    return first.contains({}) ? Steps{{}} : first;
  }
  for (const Step& one : first) {
    for (Step step : second) {
      meter_.step(1 + one.next.size() + step.next.size());
      step.next.insert(one.next.begin(), one.next.end());
      step.put_off.insert(one.put_off.begin(), one.put_off.end());
      result.insert(std::move(step));
    }
  }
  return result;
}

Tableau::Steps Tableau::steps(Assertion assertion, const Moment& moment) const {
  meter_.step();
  const bool value = assertion.value;
  const TemporalFormula::Part& part = formula_.parts[assertion.part];
  const auto of = [&](std::size_t operand, bool wanted) {
    return steps(Assertion{part.operands[operand], wanted}, moment);
  };
  const auto if_so = [](bool is_so) { return is_so ? Steps{{}} : Steps{}; };
  // Either `goal` is so now, or else `meanwhile` is and the assertion is put off. Or the dual of that.
  const auto unfolded = [&](bool is_until, Steps meanwhile, Steps goal) {
    const Steps later{{{assertion}, is_until ? Assertions{assertion} : Assertions{}}};
    return joined(!is_until, std::move(goal), joined(is_until, std::move(meanwhile), later));
  };
  if (assertion.is_answer) return unfolded(value, if_so(value), of(1, value));
  switch (part.op) {
    case Connective::kEvents:
    case Connective::kState: return if_so(moment.contains(assertion.part) == value);
    case Connective::kNot: return of(0, !value);
    case Connective::kEventually: return unfolded(value, if_so(value), of(0, value));
    case Connective::kAlways: return unfolded(!value, if_so(!value), of(0, value));
    case Connective::kUntil: return unfolded(value, of(0, value), of(1, value));
    case Connective::kLeadsTo:
      return unfolded(!value, if_so(!value),
                      joined(!value, of(0, !value), steps(Assertion{assertion.part, value, true}, moment)));
    case Connective::kAnd:
    case Connective::kOr: break;
  }
  const bool needs_all = (part.op == Connective::kAnd) == value;
  Steps result = if_so(needs_all);
  for (std::size_t i = 0; i < part.operands.size(); ++i) result = joined(needs_all, std::move(result), of(i, value));
  return result;
}

Tableau::Steps Tableau::steps(const Assertions& assertions, const Moment& moment) const {
  Steps result{{}};
  for (const Assertion assertion : assertions) result = joined(true, std::move(result), steps(assertion, moment));
  return result;
}

bool Tableau::value_for_ever(PartId id, bool of_answer, const Moment& moment) const {
  const TemporalFormula::Part& part = formula_.parts[id];
  const auto value = [&](PartId operand) { return value_for_ever(operand, false, moment); };
  switch (part.op) {
    case Connective::kEvents:
    case Connective::kState: return moment.contains(id);
    case Connective::kNot: return !value(part.operands[0]);
    case Connective::kAnd: return std::ranges::all_of(part.operands, value);
    case Connective::kOr: return std::ranges::any_of(part.operands, value);
    case Connective::kLeadsTo: return value(part.operands[1]) || (!of_answer && !value(part.operands[0]));
    default: return value(part.operands.back());
  }
}

bool Tableau::are_right_for_ever(const Assertions& assertions, const Moment& moment) const {
  return std::ranges::all_of(
      assertions, [&](Assertion each) { return value_for_ever(each.part, each.is_answer, moment) == each.value; });
}

}  // namespace causeq::certify
