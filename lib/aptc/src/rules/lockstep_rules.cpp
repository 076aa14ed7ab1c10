// In the rules, `p -A-> p'` is a step with the multiset of actions A, and `p ✓` says that p can terminate. Each comes
// with the guards that it has passed, which the net tests.
#include "lockstep_rules.hpp"

namespace causeq::aptc {
namespace {

bool is_fault(const Step& step) { return step.actions.front().action.sort == Sort::kFault; }

/// Removes each shadow whose action is in the step too. That action takes over the variables that the shadow's
/// arguments read.
Step without_met_shadows(Step step) {
  for (auto shadow = step.actions.begin(); shadow != step.actions.end();) {
    const auto is_its_action = [&](const Member& member) {
      return member.action.sort != Sort::kShadow && member.action.name == shadow->action.name &&
             member.action.arguments == shadow->action.arguments;
    };
    const bool is_shadow = shadow->action.sort == Sort::kShadow;
    const auto met = is_shadow ? std::ranges::find_if(step.actions, is_its_action) : step.actions.end();
    if (met == step.actions.end()) {
      ++shadow;
      continue;
    }
    append(met->effects.argument_reads, shadow->effects.argument_reads);
    shadow = step.actions.erase(shadow);
  }
  return step;
}

/// Wide merges make the same step in many ways.
void drop_duplicates(std::vector<Step>& steps, Pacer& pacer) {
  const auto action_of = [](const Member& member) {
    return std::tie(member.action, member.effects.updates, member.effects.argument_reads);
  };
  const auto less = [&](const Step& a, const Step& b) {
    const auto key = [](const Step& s) {
      return std::tie(s.rest, s.effects.guard, s.effects.updates, s.effects.argument_reads);
    };
    pacer.step();
    if (key(a) != key(b)) return key(a) < key(b);
    return std::ranges::lexicographical_compare(a.actions, b.actions, {}, action_of, action_of);
  };
  for (Step& step : steps) {
    pacer.step(step.actions.size());
    std::ranges::stable_sort(step.actions, {}, action_of);
  }
  std::ranges::stable_sort(steps, less);
  steps.erase(std::unique(steps.begin(), steps.end(), [&](const Step& a, const Step& b) { return !less(a, b); }),
              steps.end());
}

}  // namespace

std::pair<TermRef, TermRef> LockstepRules::head_and_rest(TermRef term) {
  pacer_.step();
  TermRef rest = kEps;
  for (term = program_.unfold(term, budget_); terms_.kind(term) == Kind::kSequence;) {
    rest = terms_.sequence(terms_.operand(term, 1), rest);
    term = program_.unfold(terms_.operand(term), budget_);
  }
  return {term, rest};
}

/// Merges are not associative where events race, so only a chain to the left is flattened.
TermRef LockstepRules::merge(Kind kind, TermRef left, TermRef right) {
  if (kind != Kind::kCommMerge && (left == kEps || right == kEps)) return left == kEps ? right : left;
  const bool extends_chain = kind == Kind::kMerge && terms_.kind(left) == kind;
  Terms::Operands operands = extends_chain ? terms_.operands(left) : Terms::Operands{left};
  operands.push_back(right);
  pacer_.step(operands.size());
  return terms_.node(kind, {operands.data(), operands.size()});
}

TermRef LockstepRules::normal_form(TermRef term) {
  const Nesting nesting(depth_);
  while (true) {
    auto [head, rest] = head_and_rest(term);
    const Kind kind = terms_.kind(head);
    if (kind == Kind::kMerge || kind == Kind::kParallel) {
      const Terms::Operands operands = terms_.operands(head);
      head = kEps;
      for (const TermRef operand : operands) head = merge(kind, head, normal_form(operand));
    } else if (kind == Kind::kRelabel) {
      auto relabelling = terms_.as<RelabelTerm>(head).relabelling;
      head = normal_form(terms_.operand(head));
      if (terms_.kind(head) == Kind::kRelabel) {
        relabelling = program_.relabellings.compose(relabelling, terms_.as<RelabelTerm>(head).relabelling);
        head = terms_.operand(head);
      }
      head = terms_.relabelled(relabelling, head);
    }
    if (head != kEps || rest == kEps) return terms_.sequence(head, rest);
    term = rest;
  }
}

///   a -{a}-> eps        eps ✓           p -A-> p'             p ✓
///                       [g] ✓ if g    ---------------      ---------       and likewise for q
///                                      p + q -A-> p'        p + q ✓
Behaviour LockstepRules::behaviour(TermRef term) {
  const Nesting nesting(depth_);
  pacer_.step();
  term = program_.unfold(term, budget_);
  const Kind kind = terms_.kind(term);
  Behaviour result;
  switch (kind) {
    case Kind::kDelta: return result;
    case Kind::kEps: return {{}, {kTrue}};
    case Kind::kGuarded:
      result.terminations = {terms_.as<GuardedTerm>(term).guard};
      if (program_.guards.risky_part(result.terminations.front()) != kTrue) result.guards = result.terminations;
      return result;
    case Kind::kSequence: return of_sequence(term);
    case Kind::kRelabel: return of_relabelling(term);
    case Kind::kChoice:
      for (const TermRef alternative : program_.alternatives(term, budget_)) {
        const Behaviour part = behaviour(alternative);
        append(result.steps, part.steps);
        append(result.terminations, part.terminations);
        append(result.guards, part.guards);
      }
      make_set(result.terminations);
      return result;
    case Kind::kMerge:
    case Kind::kParallel:
    case Kind::kCommMerge:
    case Kind::kLeftMerge: {
      const Terms::Operands operands = terms_.operands(term);
      Side left{behaviour(operands.front()), operands.front()};
      for (auto right = operands.begin() + 1; right != operands.end(); ++right) {
        left = {of_merge(kind, left, {behaviour(*right), *right}), merge(kind, left.term, *right)};
      }
      return std::move(left.behaviour);
    }
    default: {
      auto [located, effects] = program_.perform(term, valuation_);
      return {{{{Member{located, effects}}, effects, kEps}}, {}};
    }
  }
}

std::vector<GuardId> LockstepRules::both(std::span<const GuardId> first, std::span<const GuardId> second) {
  std::vector<GuardId> result;
  for (const GuardId a : first) {
    budget_.poll();
    for (const GuardId b : second) result.push_back(program_.guards.both(a, b));
  }
  make_set(result);
  return result;
}

///       p -A-> p'            p ✓    q -A-> q'        p ✓    q ✓
///   -------------------     ------------------      ------------
///   p . q -A-> p' . q         p . q -A-> q'           p . q ✓
Behaviour LockstepRules::of_sequence(TermRef term) {
  Behaviour result{{}, {kTrue}};
  while (term != kEps && !result.terminations.empty()) {
    const auto [head, rest] = head_and_rest(term);
    const Behaviour first = behaviour(head);
    for (const GuardId passed : result.terminations) {
      for (Step step : first.steps) {
        pacer_.step();
        step.effects.guard = program_.guards.both(passed, step.effects.guard);
        step.rest = terms_.sequence(step.rest, rest);
        result.steps.push_back(std::move(step));
      }
    }
    if (!first.guards.empty()) append(result.guards, both(result.terminations, first.guards));
    result.terminations = both(result.terminations, first.terminations);
    term = rest;
  }
  return result;
}

///   p -A-> p'    f blocks nothing in A
///   -----------------------------------
///          f(p) -f(A)-> f(p')
Behaviour LockstepRules::of_relabelling(TermRef term) {
  const auto relabelling = terms_.as<RelabelTerm>(term).relabelling;
  Behaviour result = behaviour(terms_.operand(term));
  std::vector<Step> kept;
  for (Step& step : result.steps) {
    pacer_.step();
    const auto passes = [&](LocatedAction& located) {
      const std::optional<Action> action = program_.relabellings.apply(relabelling, located.action);
      if (action) located.action = *action;
      return action.has_value();
    };
    if (!std::all_of(step.actions.begin(), step.actions.end(), passes)) continue;
    step.rest = terms_.relabelled(relabelling, step.rest);
    kept.push_back(without_met_shadows(std::move(step)));
  }
  result.steps = std::move(kept);
  return result;
}

///   p -A-> p'    q ✓        p ✓    q ✓
///   ------------------     ------------       for each merge * but `|`, and likewise for q
///     p * q -A-> p'          p * q ✓
Behaviour LockstepRules::of_merge(Kind kind, const Side& left, const Side& right) {
  Behaviour result;
  for (const auto& [mover, other] : {std::pair{&left, &right}, {&right, &left}}) {
    for (const Step& step : mover->behaviour.steps) {
      if (is_fault(step)) {
        result.steps.push_back(step);
      } else if (kind != Kind::kCommMerge) {
        for (const GuardId ends : other->behaviour.terminations) {
          pacer_.step();
          result.steps.push_back({step.actions, program_.both(step.effects, {ends}), step.rest});
        }
      }
    }
  }
  for (const Step& a : left.behaviour.steps) {
    for (const Step& b : right.behaviour.steps) {
      budget_.poll();
      if (!is_fault(a) && !is_fault(b)) add_joint_steps(kind, a, b, left, right, result.steps);
    }
  }
  drop_duplicates(result.steps, pacer_);
  result.guards = left.behaviour.guards;
  append(result.guards, right.behaviour.guards);
  if (kind != Kind::kCommMerge) result.terminations = both(left.behaviour.terminations, right.behaviour.terminations);
  return result;
}

/// Given p -A-> p' and q -B-> q':
///
///   p ||| q -A+B-> p' || q'      unless A and B race; then p ||| q -A-> p' || q and p ||| q -B-> p || q'
///   p |   q -C->   p' || q'      if C is A+B with one or more pairs across them replaced by their `comm` results,
///                                and only such partners race
///   p ||  q                      has both
///   p ||_ q                      is p ||| q, unless an action of B is below one of A
void LockstepRules::add_joint_steps(Kind kind, const Step& a, const Step& b, const Side& left, const Side& right,
                                    std::vector<Step>& out) {
  if (kind == Kind::kLeftMerge && is_below(b, a)) return;
  Step united{a.actions, program_.both(a.effects, b.effects), merge(Kind::kMerge, a.rest, b.rest)};
  append(united.actions, b.actions);
  if (kind == Kind::kMerge || kind == Kind::kCommMerge) add_communications(united, 0, a.actions.size(), false, out);
  if (kind == Kind::kCommMerge) return;
  if (!races(a.effects, b.effects)) return out.push_back(without_met_shadows(std::move(united)));
  out.push_back({a.actions, program_.both(a.effects, {b.effects.guard}), merge(Kind::kMerge, a.rest, right.term)});
  out.push_back({b.actions, program_.both(b.effects, {a.effects.guard}), merge(Kind::kMerge, left.term, b.rest)});
}

/// Pairs actions in [next, boundary) with actions from `boundary` on, in every way. `any`: a pair has been made
/// already.
void LockstepRules::add_communications(const Step& united, std::size_t next, std::size_t boundary, bool any,
                                       std::vector<Step>& out) {
  const Nesting nesting(depth_);
  budget_.poll();
  if (any && !has_a_race(united)) out.push_back(without_met_shadows(united));
  for (std::size_t i = next; i < boundary; ++i) {
    for (std::size_t j = boundary; j < united.actions.size(); ++j) {
      const std::optional<LocatedAction> result = program_.communication(united.actions[i], united.actions[j]);
      if (!result) continue;
      Step step = united;
      step.actions[i] = {*result, program_.both(united.actions[i].effects, united.actions[j].effects)};
      step.actions.erase(step.actions.begin() + static_cast<std::ptrdiff_t>(j));
      add_communications(step, i + 1, boundary, true, out);
    }
  }
}

/// A communication is one event, so a race between its partners does not count.
bool LockstepRules::has_a_race(const Step& step) const {
  if (step.effects.updates == kNoUpdates) return false;
  for (auto first = step.actions.begin(); first != step.actions.end(); ++first) {
    const auto is_rival = [&](const Member& other) { return races(first->effects, other.effects); };
    if (std::any_of(first + 1, step.actions.end(), is_rival)) return true;
  }
  return false;
}

/// Whether one writes a variable that the other writes, or reads outside a guard.
bool LockstepRules::races(const Effects& a, const Effects& b) const {
  const auto disturbs = [&](const Effects& writer, const Effects& other) {
    std::vector<VariableId> written;
    program_.updates.add_writes(writer.updates, written);
    std::vector<VariableId> used = other.argument_reads;
    program_.updates.add_reads(other.updates, used);
    program_.updates.add_writes(other.updates, used);
    return std::ranges::find_first_of(written, used) != written.end();
  };
  return disturbs(a, b) || disturbs(b, a);
}

bool LockstepRules::is_below(const Step& low, const Step& high) const {
  const auto holds = [](const Step& step, ActionId name) {
    return std::ranges::any_of(step.actions, [&](const LocatedAction& located) {
      return located.action.name == name && !located.action.is_half();
    });
  };
  return std::ranges::any_of(program_.model.order, [&](const auto& pair) {
    return pair.first != pair.second && holds(low, pair.first) && holds(high, pair.second);
  });
}

}  // namespace causeq::aptc
