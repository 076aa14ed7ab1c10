#include "guards.hpp"

namespace causeq::aptc {

Guards::Guards(const syntax::Model& model, const StaticAnalysis& analysis)
    : model_(model), analysis_(analysis), closures_(model, analysis) {
  guards_.intern({});
}

Guards::ConjunctId Guards::add(Conjunct conjunct, syntax::ExprId condition, const syntax::Environment& around) {
  const ConjunctId id =
      closures_.close(Value{index(conjunct.evaluated) + index(conjunct.mark)} << 8 | conjunct.kind, condition, around);
  if (index(id) < conjuncts_.size()) return id;
  conjuncts_.push_back(conjunct);
  // The safe answer first, in case a limit stops the analysis below.
  conjuncts_[id].may_fail = conjunct.kind == Conjunct::kCondition || conjunct.kind == Conjunct::kEvaluation;
  if (conjunct.kind == Conjunct::kCondition) {
    const syntax::Environment closed = closures_.environment(id);
    PartialFrame frame(model_, closed.self);
    frame.bind_all(std::vector<Partial>(closed.locals.begin(), closed.locals.end()));
    conjuncts_[id].may_fail = analysis_.totality().may_fail(condition, &frame);
  }
  return id;
}

GuardId Guards::of(syntax::TermId guard, const syntax::Environment& around) {
  const Conjunct::Kind kind = analysis_.waits_for_mail(guard) ? Conjunct::kConditionOnMail : Conjunct::kCondition;
  const ConjunctId only = add({kind}, model_.terms[guard].subject, around);
  return guards_.intern({&only, 1});
}

GuardId Guards::both(GuardId first, GuardId second) { return concatenation(guards_, first, second); }

/// Evaluations come first and are never nested, so a loop that gathers finished threads makes finitely many guards.
GuardId Guards::beside(GuardId one, GuardId other) {
  if (one == kTrue || one == other) return other;
  std::vector<ConjunctId> evaluations;
  std::vector<ConjunctId> conditions;
  for (const ConjunctId id : guards_[other])
    (conjuncts_[id].kind == Conjunct::kEvaluation ? evaluations : conditions).push_back(id);
  const GuardId rest = guards_.intern(conditions);
  if (const GuardId risky = risky_part(rest); risky != kTrue)
    evaluations.push_back(add({Conjunct::kEvaluation, risky}));
  for (const ConjunctId id : guards_[one]) {
    if (conjuncts_[id].kind == Conjunct::kEvaluation) evaluations.push_back(id);
  }
  make_set(evaluations);
  return both(guards_.intern(evaluations), both(one, rest));
}

GuardId Guards::risky_part(GuardId guard) {
  std::vector<ConjunctId> part;
  for (const ConjunctId id : guards_[guard]) {
    if (conjuncts_[id].kind == Conjunct::kConditionOnMail) break;
    part.push_back(id);
  }
  while (!part.empty() && !conjuncts_[part.back()].may_fail) part.pop_back();
  return guards_.intern(part);
}

GuardId Guards::faults_only(GuardId guard) {
  const ConjunctId never = add({Conjunct::kFalse});
  return both(guard, guards_.intern({&never, 1}));
}

GuardId Guards::of(std::span<const MarkId> marks) {
  std::vector<ConjunctId> conjuncts;
  for (const MarkId mark : marks) conjuncts.push_back(add({.kind = Conjunct::kMark, .mark = mark}));
  has_marks_ = has_marks_ || !marks.empty();
  return guards_.intern(conjuncts);
}

GuardId Guards::without(GuardId guard, FunctionRef<bool(MarkId, bool)> drops) {
  if (!has_marks_) return guard;
  std::vector<ConjunctId> kept;
  bool is_leading = true;
  for (const ConjunctId id : guards_[guard]) {
    const bool is_mark = conjuncts_[id].kind == Conjunct::kMark;
    is_leading = is_leading && is_mark;
    if (!is_mark || !drops(conjuncts_[id].mark, is_leading)) kept.push_back(id);
  }
  return guards_.intern(kept);
}

GuardId Guards::leading_marks(GuardId guard) {
  std::vector<MarkId> marks;
  without(guard, [&](MarkId mark, bool is_leading) {
    if (is_leading) marks.push_back(mark);
    return false;
  });
  return marks.empty() ? kTrue : of(marks);
}

bool Guards::has_passed(GuardId guard, MarkId mark, std::span<const Value> values) const {
  for (const ConjunctId id : guards_[guard]) {
    if (conjuncts_[id].kind == Conjunct::kMark && conjuncts_[id].mark == mark) return true;
    if (conjuncts_[id].kind == Conjunct::kConditionOnMail || !holds(id, values, nullptr)) break;
  }
  return false;
}

bool Guards::holds(GuardId guard, std::span<const Value> values, data::Trail* trail) const {
  return std::ranges::all_of(guards_[guard], [&](ConjunctId conjunct) { return holds(conjunct, values, trail); });
}

bool Guards::holds(ConjunctId conjunct, std::span<const Value> values, data::Trail* trail) const {
  switch (conjuncts_[conjunct].kind) {
    case Conjunct::kFalse: return false;
    case Conjunct::kMark: return true;
    case Conjunct::kEvaluation: static_cast<void>(holds(conjuncts_[conjunct].evaluated, values, trail)); return true;
    default:
      return syntax::evaluate(model_, closures_.expr(conjunct), closures_.environment(conjunct, values, trail)) != 0;
  }
}

/// An evaluation stands before and after the tests of its guard, and is never nested.
void Guards::for_each_test(GuardId guard, FunctionRef<void(const Test&)> visit) const {
  for (const ConjunctId id : guards_[guard]) {
    const Test test{conjuncts_[id].kind, closures_.expr(id), closures_.environment(id)};
    visit(test);
    if (conjuncts_[id].kind != Conjunct::kEvaluation) continue;
    for_each_test(conjuncts_[id].evaluated, visit);
    visit(test);
  }
}

void Guards::add_reads(GuardId guard, std::vector<VariableId>& reads) const {
  for (const ConjunctId id : guards_[guard]) {
    if (conjuncts_[id].kind == Conjunct::kEvaluation) {
      add_reads(conjuncts_[id].evaluated, reads);
    } else if (conjuncts_[id].kind < Conjunct::kFalse) {
      syntax::add_variables(model_, closures_.expr(id), closures_.environment(id), reads);
    }
  }
}

}  // namespace causeq::aptc
