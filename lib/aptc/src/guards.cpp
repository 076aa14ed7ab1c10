#include "guards.hpp"

namespace causeq::aptc {

Guards::Guards(const syntax::Model& model, const StaticAnalysis& analysis) : model_(model), analysis_(analysis) {
  guards_.intern({});
}

Guards::ConjunctId Guards::add(Conjunct::Kind kind, std::uint32_t subject, Value self, std::span<const Value> locals) {
  std::vector<Value> key{kind, subject, self};
  append(key, locals);
  if (const ConjunctId known = keys_.find(key); known != kNo<ConjunctId>) return known;
  Conjunct conjunct{kind, kind == Conjunct::kEvaluation};
  if (kind == Conjunct::kCondition) {
    PartialFrame frame(model_, self);
    frame.bind_all(std::vector<Partial>(locals.begin(), locals.end()));
    conjunct.may_fail = analysis_.totality().may_fail(id_at<syntax::ExprId>(subject), &frame);
  }
  conjuncts_.push_back(conjunct);
  return keys_.intern(key);
}

GuardId Guards::of(syntax::TermId guard, const syntax::Environment& around) {
  const syntax::ExprId condition = model_.terms[guard].subject;
  const ConjunctId only = add(analysis_.waits_for_mail(guard) ? Conjunct::kConditionOnMail : Conjunct::kCondition,
                              index(condition), model_.exprs[condition].reads_self ? around.self : syntax::kNobody,
                              analysis_.needed_locals(condition, around.locals));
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
    evaluations.push_back(add(Conjunct::kEvaluation, index(risky)));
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
  const ConjunctId never = add(Conjunct::kFalse, 0);
  return both(guard, guards_.intern({&never, 1}));
}

bool Guards::holds(GuardId guard, std::span<const Value> values) const {
  return std::ranges::all_of(guards_[guard], [&](ConjunctId conjunct) { return holds(conjunct, values); });
}

bool Guards::holds(ConjunctId conjunct, std::span<const Value> values) const {
  switch (conjuncts_[conjunct].kind) {
    case Conjunct::kFalse: return false;
    case Conjunct::kEvaluation: static_cast<void>(holds(subject_of<GuardId>(conjunct), values)); return true;
    default:
      return syntax::evaluate(model_, subject_of<syntax::ExprId>(conjunct), environment_of(conjunct, values)) != 0;
  }
}

void Guards::add_reads(GuardId guard, std::vector<VariableId>& reads) const {
  for (const ConjunctId id : guards_[guard]) {
    if (conjuncts_[id].kind == Conjunct::kEvaluation) {
      add_reads(subject_of<GuardId>(id), reads);
    } else if (conjuncts_[id].kind != Conjunct::kFalse) {
      syntax::add_variables(model_, subject_of<syntax::ExprId>(id), environment_of(id), reads);
    }
  }
}

}  // namespace causeq::aptc
