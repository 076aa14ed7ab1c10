#include "automaton.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::temporal {

Automaton::Automaton(const TemporalFormula& formula, PartId part, Accepts accepts, Budget& budget) : pacer_(budget) {
  sets_.intern({});
  const GoalId whole = accepts == Accepts::kWhereFalse
                           ? normal_form(formula, part, false, false)
                           : add_unary(true, normal_form(formula, part, true, false), false);
  start_ = sets_.intern({&whole, 1});
}

GoalId Automaton::add_unary(bool is_until, GoalId body, bool recurs) {
  using enum Goal::Kind;
  return add(is_until ? kUntil : kRelease, {add(is_until ? kAll : kAny, {}, true), body}, recurs);
}

/// Each part occurs once, so the result is a tree.
GoalId Automaton::normal_form(const TemporalFormula& formula, PartId id, bool is_true, bool recurs) {
  using Op = TemporalFormula::Op;
  using enum Goal::Kind;
  pacer_.step();
  const TemporalFormula::Part& part = formula.parts[id];
  const auto operand = [&](std::size_t i, bool polarity, bool is_repeated) {
    return normal_form(formula, part.operands[i], polarity, recurs || is_repeated);
  };
  switch (part.op) {
    case Op::kEvents:
    case Op::kState: atoms_.push_back(id); return goals_.add({is_true ? kAtom : kNegatedAtom, {}, atoms_.size() - 1});
    case Op::kNot: return operand(0, !is_true, false);
    case Op::kAlways: return add_unary(!is_true, operand(0, is_true, is_true), recurs);
    case Op::kEventually: return add_unary(is_true, operand(0, is_true, !is_true), recurs);
    case Op::kUntil:
      return add(is_true ? kUntil : kRelease, {operand(0, is_true, true), operand(1, is_true, !is_true)}, recurs);
    case Op::kLeadsTo: {
      const GoalId premise = operand(0, !is_true, is_true);
      const GoalId answer = add_unary(is_true, operand(1, is_true, true), recurs || is_true);
      return add_unary(!is_true, add(is_true ? kAny : kAll, {premise, answer}, true), recurs);
    }
    case Op::kAnd:
    case Op::kOr: break;
  }
  std::vector<GoalId> operands(part.operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) operands[i] = operand(i, is_true, false);
  return add((part.op == Op::kAnd) == is_true ? kAll : kAny, std::move(operands), recurs);
}

/// A way that owes more, and postpones more, than another is of no use.
void Automaton::add_way(Ways& ways, Way way) {
  const auto beats = [](const Way& one, const Way& other) {
    return std::ranges::includes(other.next, one.next) && std::ranges::includes(other.postponed, one.postponed);
  };
  pacer_.step(1 + ways.size());
  if (std::ranges::any_of(ways, [&](const Way& known) { return beats(known, way); })) return;
  std::erase_if(ways, [&](const Way& known) { return beats(way, known); });
  if (ways.size() == tuning::kMostStepsOfAutomaton)
    throw LimitReached(Limit::kCapacity,
                       "the formula leaves too many cases open at once; ask its parts one by one, and state fairness "
                       "after `assuming`");
  ways.push_back(std::move(way));
}

Automaton::Ways Automaton::both(const Ways& first, const Ways& second) {
  Ways result;
  for (const Way& one : first) {
    for (Way way : second) {
      append(way.next, one.next);
      append(way.postponed, one.postponed);
      make_set(way.next);
      make_set(way.postponed);
      add_way(result, std::move(way));
    }
  }
  return result;
}

Automaton::Ways Automaton::ways(GoalId id, Moment moment) {
  using enum Goal::Kind;
  const Goal& goal = goals_[id];
  Ways result;
  const auto add_all = [&](Ways more) {
    for (Way& way : more) add_way(result, std::move(way));
  };
  switch (goal.kind) {
    case kAtom:
    case kNegatedAtom: return Ways(moment(goal.atom) == (goal.kind == kAtom) ? 1 : 0);
    case kAll:
      result.emplace_back();
      for (const GoalId operand : goal.operands) result = result.empty() ? result : both(result, ways(operand, moment));
      break;
    case kAny:
      for (const GoalId operand : goal.operands) add_all(ways(operand, moment));
      break;
    case kUntil:
      result = ways(goal.operands[1], moment);
      add_all(both(ways(goal.operands[0], moment), {{{id}, {id}}}));
      break;
    case kRelease:
      result = ways(goal.operands[0], moment);
      add_way(result, {{id}, {}});
      return both(ways(goal.operands[1], moment), result);
  }
  return result;
}

/// What a `release` asks at each moment need not be owed beside it. So `always(eventually(a))` is one state.
void Automaton::drop_implied(std::vector<GoalId>& next) const {
  std::vector<GoalId> implied;
  for (const GoalId id : next) {
    if (goals_[id].kind == Goal::Kind::kRelease) implied.push_back(goals_[id].operands[1]);
  }
  for (std::size_t i = 0; i < implied.size(); ++i) {
    if (goals_[implied[i]].kind == Goal::Kind::kAll) append(implied, goals_[implied[i]].operands);
  }
  make_set(implied);
  std::erase_if(next, [&](GoalId id) { return std::ranges::binary_search(implied, id); });
}

std::vector<Automaton::Step> Automaton::steps(GoalsId state, Moment moment) {
  Ways all(1);
  for (const GoalId goal : sets_[state]) all = all.empty() ? all : both(all, ways(goal, moment));
  std::vector<Step> result;
  for (Way& way : all) {
    drop_implied(way.next);
    result.push_back({sets_.intern(way.next), sets_.intern(way.postponed)});
  }
  return result;
}

std::vector<Automaton::Step> Automaton::steps(GoalsId state, Moment first, Moment second) {
  std::vector<Step> result;
  for (const Step one : steps(state, first)) {
    for (const Step other : steps(one.target, second)) {
      std::vector<GoalId> postponed;
      std::ranges::set_intersection(sets_[one.postponed], sets_[other.postponed], std::back_inserter(postponed));
      result.push_back({other.target, sets_.intern(postponed)});
    }
  }
  make_set(result);
  return result;
}

bool Automaton::is_true_for_ever(GoalId id, Moment moment) const {
  using enum Goal::Kind;
  const Goal& goal = goals_[id];
  const auto is_true = [&](GoalId operand) { return is_true_for_ever(operand, moment); };
  switch (goal.kind) {
    case kAtom: return moment(goal.atom);
    case kNegatedAtom: return !moment(goal.atom);
    case kAll: return std::ranges::all_of(goal.operands, is_true);
    case kAny: return std::ranges::any_of(goal.operands, is_true);
    default: return is_true(goal.operands[1]);
  }
}

bool Automaton::accepts_for_ever(GoalsId state, Moment moment) const {
  return std::ranges::all_of(sets_[state], [&](GoalId goal) { return is_true_for_ever(goal, moment); });
}

bool Automaton::is_transient(GoalsId state) const {
  return std::ranges::any_of(sets_[state],
                             [&](GoalId id) { return goals_[id].kind == Goal::Kind::kUntil && !goals_[id].recurs; });
}

}  // namespace causeq::temporal
