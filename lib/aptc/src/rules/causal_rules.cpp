// In the rules, `p -a-> p'` is an event, and `p ✓ r` says that p can end without one, leaving r: a finished thread
// beside what p has spawned. Each thread carries its causes. An event is caused by the threads that do it, and causes
// the threads that take their place; all others keep what they carry.
#include "causal_rules.hpp"

#include "causeq/syntax/values.hpp"

namespace causeq::aptc {
namespace {

bool is_pairwise(const syntax::Model& model, Value address) {
  return model.addresses[syntax::family_of(model, address)].discipline == syntax::Discipline::kPairwiseFifo;
}

std::vector<Transition> deciding(std::vector<Transition> transitions) {
  for (Transition& transition : transitions) transition.decides = true;
  return transitions;
}

Lineage with_event(Lineage lineage) {
  lineage.push_back(net::kByEvent);
  make_set(lineage);
  return lineage;
}

}  // namespace

Prospects CausalRules::prospects(const Running& running) {
  wanted_.reset();
  found_.transitions = transitions(running);
  return std::exchange(found_, {});
}

std::vector<Transition> CausalRules::receptions(const Running& running, const Action& receive) {
  wanted_ = receive;
  return transitions(running);
}

///     p -a-> p'
///   ---------------------
///   new(p) -a-> new(p')
std::vector<Transition> CausalRules::transitions(const Running& running) {
  const Nesting nesting = normaliser_.nest();
  switch (terms_.kind(running.term)) {
    case Kind::kSequence: return of_sequence(running);
    case Kind::kRelabel: return of_relabelling(running);
    case Kind::kInterrupt: return of_interrupt(running);
    case Kind::kMerge: return side_by_side(normaliser_.parts(running), 0, {true, true}, Kind::kMerge);
    case Kind::kParallel: return side_by_side(normaliser_.parts(running), 0, {false, true}, Kind::kParallel);
    case Kind::kNew: {
      std::vector<Transition> result = transitions(normaliser_.parts(running).front());
      for (Transition& transition : result) {
        transition.rest = normaliser_.spawn(transition.rest);
        transition.is_by_spawned = true;
        transition.decides = false;  // nothing outside the spawned process
      }
      return result;
    }
    default: return of_thread(running);
  }
}

std::vector<Running> CausalRules::started_alternatives(const Running& choice) {
  return normaliser_.start_all(program_.alternatives(normaliser_.unguarded(choice.term), budget_),
                               normaliser_.guard_of(choice.term), choice.threads.front());
}

///     p -a-> p'               q -a-> q'
///   ---------------         ---------------         and no rule for `delta` or `eps`
///   p + q -a-> p'           p + q -a-> q'
///
/// Each alternative starts with the causes and the pending guard of the choice, which is itself no cause.
std::vector<Transition> CausalRules::of_thread(const Running& thread) {
  const Kind kind = terms_.kind(normaliser_.unguarded(thread.term));
  const GuardId guard = normaliser_.guard_of(thread.term);
  if (guard != kTrue && kind != Kind::kChoice && !wanted_) found_.guards.push_back(guard);
  std::vector<Transition> result;
  switch (kind) {
    case Kind::kDelta:
    case Kind::kEps: return result;
    case Kind::kCommMerge: return of_comm_merge(thread);
    case Kind::kSelect: return of_selection(thread);
    case Kind::kChoice:
      for (const Running& alternative : started_alternatives(thread)) move_all(result, transitions(alternative));
      return deciding(std::move(result));
    default: return of_event(thread);
  }
}

///      p(v) -A?M(v)-> p'    v is in T
///   -----------------------------------
///        sum(x: T, p) -A?M(v)-> p'
std::vector<Transition> CausalRules::of_selection(const Running& thread) {
  const TermRef select = normaliser_.unguarded(thread.term);
  std::vector<Transition> result;
  if (!wanted_) {
    for (const SelectingReceive& receive : program_.receives_of(select)) found_.awaited.push_back(receive.pattern);
    return result;
  }
  ++selections_;
  for (const Running& alternative : normaliser_.start_all(program_.alternatives(select, *wanted_, budget_),
                                                          normaliser_.guard_of(thread.term), thread.threads.front())) {
    move_all(result, transitions(alternative));
  }
  --selections_;
  return result;
}

///   [g] a -a-> eps                       if g holds
///   create(A) -tau-> new(A's body)       if A has not been created
///   create(A) -tau-> eps                 if it has
///
/// The conditions are left to the net, as is the mailbox of a send or a receive.
std::vector<Transition> CausalRules::of_event(const Running& thread) {
  const TermRef leaf = normaliser_.unguarded(thread.term);
  auto [located, effects] = program_.perform(leaf, valuation_);
  const Action& action = located.action;
  const bool waits = selections_ > 0 ||
                     (action.sort == Sort::kReceive && !program_.open && is_pairwise(program_.model, action.address));
  if (waits && !wanted_) {
    const std::span<const Value> arguments = terms_.tuples[action.arguments];
    found_.awaited.push_back({action.address, action.name, {arguments.begin(), arguments.end()}});
  }
  if (waits != wanted_.has_value() || (waits && action != wanted_ && action.sort != Sort::kFault)) return {};
  effects.guard = normaliser_.guard_of(thread.term);
  const Lineage next = normaliser_.branch(with_event(thread.threads.front()), 0);
  std::vector<Transition> result{{located, effects, false, thread.threads.front(), {kEps, {next}}}};
  if (located.action.sort == Sort::kCreate && !program_.open) {
    const TermRef spawning = terms_.node(Kind::kNew, {terms_.operand(leaf)});
    result.push_back({located, effects, true, thread.threads.front(), normaliser_.start(spawning, kTrue, next)});
  }
  return result;
}

///   p -a-> p'    q -b-> q'    gamma(a, b) = c
///   ------------------------------------------       and c causes every thread of p' || q'
///             p | q -c-> p' || q'
std::vector<Transition> CausalRules::of_comm_merge(const Running& thread) {
  const TermRef merge = normaliser_.unguarded(thread.term);
  const std::vector<Running> sides =
      normaliser_.start_all(std::array{terms_.operand(merge, 0), terms_.operand(merge, 1)},
                            normaliser_.guard_of(thread.term), thread.threads.front());
  std::vector<Transition> result = side_by_side(sides, sides.size(), {true, false}, Kind::kMerge);
  for (Transition& transition : result) {
    for (Lineage& lineage : transition.rest.threads) lineage = with_event(std::move(lineage));
    transition.is_by_spawned = false;
  }
  return result;
}

///       p -a-> p'               p ✓ r    r . q -a-> s
///   -------------------       -------------------------       where q starts with all the causes of r
///   p . q -a-> p' . q               p . q -a-> s
std::vector<Transition> CausalRules::of_sequence(const Running& running) {
  const Running first = normaliser_.parts(running).front();
  const TermRef next = terms_.operand(running.term, 1);
  std::vector<Transition> result = transitions(first);
  for (Transition& transition : result) transition.rest = normaliser_.then(std::move(transition.rest), next);
  for (Running& ending : endings(first)) move_all(result, after(std::move(ending), next));
  return result;
}

/// The threads that `ending` has spawned take part here only as partners of `next`. Their moves alone are already among
/// those of the term that has ended.
std::vector<Transition> CausalRules::after(Running ending, TermRef next) {
  auto [spawned, finished] = normaliser_.split_spawned(std::move(ending));
  Running second = normaliser_.then(std::move(finished), next);
  if (spawned.empty()) return deciding(transitions(second));
  return deciding(side_by_side({normaliser_.merge(Kind::kMerge, std::move(spawned)), std::move(second)}, 1,
                               {true, true}, Kind::kMerge));
}

///                 p -a-> p'                          r . q -a-> s
///   --------------------------------------     -----------------------
///   interrupt(p, q) -a-> interrupt(p', q)       interrupt(p, q) -a-> s
///
/// where r is what p has spawned, beside a finished thread with the causes of all its other threads. A guard before the
/// `interrupt` is tested by q only as long as none of those has had an event.
///
/// In `interrupt(new(a) + b, c)`, c could follow a without being caused by it, and yet a could not follow c. No event
/// structure behaves so, and it is refused.
std::vector<Transition> CausalRules::of_interrupt(const Running& running) {
  const TermRef handler = terms_.operand(running.term, 1);
  std::vector<Transition> result = transitions(normaliser_.parts(running).front());
  for (Transition& transition : result) {
    Running entry = normaliser_.entry_of(running);
    if (!transition.is_by_spawned) entry.term = kEps;
    if (transition.is_by_spawned && transition.decides && transition.located.action.sort != Sort::kFault) {
      transition.located.action = program_.fault_at(
          transition.located.doer,
          "inside `interrupt`, a process that `new` starts may not decide a choice; put `tau` before the `new`");
    }
    transition.rest = normaliser_.interruptible(std::move(transition.rest), handler, entry);
  }
  move_all(result, after(interrupted(running), handler));
  return result;
}

Running CausalRules::interrupted(const Running& interrupt) {
  return normaliser_.merge(
      Kind::kMerge, {normaliser_.abandon(normaliser_.parts(interrupt).front()), normaliser_.entry_of(interrupt)});
}

///   p -a-> p'    f does not block a
///   --------------------------------       for f any of `block`, `hide`, `show` and `rename`
///        f(p) -f(a)-> f(p')
std::vector<Transition> CausalRules::of_relabelling(const Running& running) {
  const auto relabelling = terms_.as<RelabelTerm>(running.term).relabelling;
  std::vector<Transition> result;
  for (Transition& transition : transitions(normaliser_.parts(running).front())) {
    normaliser_.pace();
    const std::optional<Action> action = program_.relabellings.apply(relabelling, transition.located.action);
    if (!action) continue;
    transition.located.action = *action;
    transition.rest = normaliser_.relabel(relabelling, std::move(transition.rest));
    result.push_back(std::move(transition));
  }
  return result;
}

/// Two actions fuse by `comm`, or as an action and its shadow.
std::optional<LocatedAction> CausalRules::fuse(const LocatedAction& a, const LocatedAction& b, Pairing pairing) const {
  if (!a.action.is_half() || !b.action.is_half())
    return pairing.communicates ? program_.communication(a, b) : std::nullopt;
  const Action event{Sort::kResult, a.action.name, a.action.arguments};
  const bool match =
      a.action.sort != b.action.sort && b.action.name == event.name && b.action.arguments == event.arguments;
  return match && pairing.meets_shadows ? std::optional(LocatedAction{event, event, a.doer, b.doer}) : std::nullopt;
}

///        p -a-> p'             p -a-> p'    q -b-> q'    a and b fuse to c
///   ---------------------     ---------------------------------------------
///   p || q -a-> p' || q                  p || q -c-> p' || q'
///
/// The same holds of q, of more operands, and of `|||`, where only shadows fuse.
std::vector<Transition> CausalRules::side_by_side(const std::vector<Running>& operands, std::size_t first_alone,
                                                  Pairing pairing, Kind kind) {
  std::vector<std::pair<std::size_t, Transition>> ready;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    for (Transition& transition : transitions(operands[i])) ready.emplace_back(i, std::move(transition));
  }
  std::vector<Transition> result;
  for (auto one = ready.begin(); one != ready.end(); ++one) {
    budget_.poll();
    const auto& [i, a] = *one;
    std::vector<Running> rests = operands;
    rests[i] = a.rest;
    for (auto other = one + 1; program_.analysis.has_partners() && other != ready.end(); ++other) {
      normaliser_.pace();
      const auto& [j, b] = *other;
      const std::optional<LocatedAction> located = i == j ? std::nullopt : fuse(a.located, b.located, pairing);
      if (!located) continue;
      Lineage doers = a.doers;
      append(doers, b.doers);
      make_set(doers);
      rests[j] = b.rest;
      result.push_back({*located, program_.both(a.effects, b.effects), false, doers, normaliser_.merge(kind, rests),
                        a.is_by_spawned && b.is_by_spawned, a.decides || b.decides});
      rests[j] = operands[j];
    }
    if (i < first_alone && a.located.action.sort != Sort::kFault) continue;
    result.push_back({a.located, a.effects, a.starts_actor, a.doers, normaliser_.merge(kind, std::move(rests)),
                      a.is_by_spawned, a.decides});
  }
  return result;
}

///   [g] eps ✓ [g] eps          p ✓ r           p ✓ r    r . q ✓ s          p ✓ r
///   new(p) ✓ new(p)          -----------      --------------------     -------------
///                             p + q ✓ r            p . q ✓ s            f(p) ✓ f(r)
///
/// `interrupt(p, q)` ends as p does, or as q does when it interrupts.
std::vector<Running> CausalRules::endings(const Running& running) {
  const Nesting nesting = normaliser_.nest();
  if (!terms_.ending(running.term).idles) return {};
  std::vector<Running> result;
  switch (terms_.kind(normaliser_.unguarded(running.term))) {
    case Kind::kEps:
    case Kind::kNew: return {running};
    case Kind::kMerge:
    case Kind::kParallel: return endings_side_by_side(running);
    case Kind::kChoice:
      for (const Running& alternative : started_alternatives(running)) move_all(result, endings(alternative));
      break;
    case Kind::kSequence:
      for (Running& ending : endings(normaliser_.parts(running).front())) {
        move_all(result, endings(normaliser_.then(std::move(ending), terms_.operand(running.term, 1))));
      }
      break;
    case Kind::kInterrupt:
      result = endings(normaliser_.parts(running).front());
      move_all(result, endings(normaliser_.then(interrupted(running), terms_.operand(running.term, 1))));
      break;
    case Kind::kRelabel:
      for (Running& ending : endings(normaliser_.parts(running).front())) {
        result.push_back(normaliser_.relabel(terms_.as<RelabelTerm>(running.term).relabelling, std::move(ending)));
      }
      break;
    default: break;
  }
  return result;
}

///   p ✓ r    q ✓ s
///   -----------------
///   p || q ✓ r || s
std::vector<Running> CausalRules::endings_side_by_side(const Running& running) {
  std::vector<std::vector<Running>> options;
  for (const Running& part : normaliser_.parts(running)) {
    options.push_back(endings(part));
    if (options.back().empty()) return {};
  }
  std::vector<Running> result;
  std::vector<std::size_t> chosen(options.size());
  for (std::size_t carried = 0; carried < options.size();) {
    budget_.poll();
    std::vector<Running> parts;
    parts.reserve(options.size());
    for (std::size_t i = 0; i < options.size(); ++i) parts.push_back(options[i][chosen[i]]);
    result.push_back(normaliser_.merge(terms_.kind(running.term), std::move(parts)));
    for (carried = 0; carried < options.size() && ++chosen[carried] == options[carried].size();) chosen[carried++] = 0;
  }
  return result;
}

/// A system terminates if it can end, and so can all that it has spawned.
std::vector<GuardId> CausalRules::terminations(const Running& running) {
  const Nesting nesting = normaliser_.nest();
  std::vector<GuardId> result;
  for (const Running& ending : endings(running)) {
    if (terms_.is_finished(ending.term)) {
      result.push_back(program_.guards.unmarked(normaliser_.guard_of(ending.term)));
    } else {
      append(result, terminations(normaliser_.merge(Kind::kMerge, {normaliser_.detach(ending)})));
    }
  }
  make_set(result);
  return result;
}

}  // namespace causeq::aptc
