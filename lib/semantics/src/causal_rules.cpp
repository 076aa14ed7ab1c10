#include "causal_rules.hpp"

namespace causeq::terms {
namespace {

Lineage with_event(Lineage lineage) {
  lineage.push_back(net::kByEvent);
  make_set(lineage);
  return lineage;
}

}  // namespace

std::vector<Transition> CausalRules::transitions(const Running& running) {
  const Nesting nesting = runner_.nest();
  switch (terms_.kind(running.term)) {
    case Kind::kSequence: return of_sequence(running);
    case Kind::kRelabel: return of_relabelling(running);
    case Kind::kMerge: return side_by_side(runner_.parts(running), 0, {true, true}, Kind::kMerge);
    case Kind::kParallel: return side_by_side(runner_.parts(running), 0, {false, true}, Kind::kParallel);
    case Kind::kNew: {
      std::vector<Transition> result = transitions(runner_.parts(running).front());
      for (Transition& transition : result) transition.rest = runner_.spawn(transition.rest);
      return result;
    }
    default: return of_thread(running);
  }
}

std::vector<Running> CausalRules::started_alternatives(const Running& choice) {
  return runner_.start_all(program_.alternatives(runner_.unguarded(choice.term), budget_),
                           runner_.guard_of(choice.term), choice.threads.front());
}

std::vector<Transition> CausalRules::of_thread(const Running& thread) {
  std::vector<Transition> result;
  switch (terms_.kind(runner_.unguarded(thread.term))) {
    case Kind::kDelta:
    case Kind::kEps: return result;
    case Kind::kCommMerge: return of_comm_merge(thread);
    case Kind::kChoice:
      for (const Running& alternative : started_alternatives(thread)) move_all(result, transitions(alternative));
      return result;
    default: return of_event(thread);
  }
}

std::vector<Transition> CausalRules::of_event(const Running& thread) {
  const TermRef leaf = runner_.unguarded(thread.term);
  auto [deed, effects] = program_.perform(leaf, valuation_);
  effects.guard = runner_.guard_of(thread.term);
  const Lineage after = runner_.branch(with_event(thread.threads.front()), 0);
  std::vector<Transition> result{{deed, effects, false, thread.threads.front(), {kEps, {after}}}};
  if (deed.action.sort == Sort::kCreate && !program_.open) {
    const TermRef spawning = terms_.node(Kind::kNew, {terms_.operand(leaf)});
    result.push_back({deed, effects, true, thread.threads.front(), runner_.start(spawning, kTrue, after)});
  }
  return result;
}

std::vector<Transition> CausalRules::of_comm_merge(const Running& thread) {
  const TermRef merge = runner_.unguarded(thread.term);
  const std::vector<Running> sides = runner_.start_all(std::array{terms_.operand(merge, 0), terms_.operand(merge, 1)},
                                                       runner_.guard_of(thread.term), thread.threads.front());
  std::vector<Transition> result = side_by_side(sides, sides.size(), {true, false}, Kind::kMerge);
  for (Transition& transition : result) {
    for (Lineage& lineage : transition.rest.threads) lineage = with_event(std::move(lineage));
  }
  return result;
}

std::vector<Transition> CausalRules::of_sequence(const Running& running) {
  const Running first = runner_.parts(running).front();
  const TermRef next = terms_.operand(running.term, 1);
  std::vector<Transition> result = transitions(first);
  for (Transition& transition : result) transition.rest = runner_.then(std::move(transition.rest), next);
  // What `first` spawned moves alone as part of `first`; here it may only be a partner.
  for (Running& ending : endings(first)) {
    auto [spawned, finished] = runner_.split_spawned(std::move(ending));
    Running second = runner_.then(std::move(finished), next);
    if (spawned.empty()) {
      move_all(result, transitions(second));
    } else {
      move_all(result, side_by_side({runner_.merge(Kind::kMerge, std::move(spawned)), std::move(second)}, 1,
                                    {true, true}, Kind::kMerge));
    }
  }
  return result;
}

std::vector<Transition> CausalRules::of_relabelling(const Running& running) {
  const auto relabelling = terms_.field<RelabellingId>(running.term);
  std::vector<Transition> result;
  for (Transition& transition : transitions(runner_.parts(running).front())) {
    const std::optional<Action> action = program_.relabellings.apply(relabelling, transition.deed.action);
    if (!action) continue;
    transition.deed.action = *action;
    transition.rest = runner_.relabel(relabelling, std::move(transition.rest));
    result.push_back(std::move(transition));
  }
  return result;
}

std::optional<Deed> CausalRules::fuse(const Deed& a, const Deed& b, Pairing pairing) const {
  if (!a.action.is_half() || !b.action.is_half())
    return pairing.communicates ? program_.communication(a, b) : std::nullopt;
  const Action event{Sort::kResult, a.action.name, a.action.arguments};
  const bool match =
      a.action.sort != b.action.sort && b.action.name == event.name && b.action.arguments == event.arguments;
  return match && pairing.meets_shadows ? std::optional(Deed{event, event, a.doer, b.doer}) : std::nullopt;
}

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
    for (auto other = one + 1; program_.survey.has_partners() && other != ready.end(); ++other) {
      const auto& [j, b] = *other;
      const std::optional<Deed> deed = i == j ? std::nullopt : fuse(a.deed, b.deed, pairing);
      if (!deed) continue;
      Lineage doers = a.doers;
      append(doers, b.doers);
      make_set(doers);
      rests[j] = b.rest;
      result.push_back({*deed, program_.both(a.effects, b.effects), false, doers, runner_.merge(kind, rests)});
      rests[j] = operands[j];
    }
    if (i < first_alone && a.deed.action.sort != Sort::kFault) continue;
    result.push_back({a.deed, a.effects, a.starts_actor, a.doers, runner_.merge(kind, std::move(rests))});
  }
  return result;
}

std::vector<Running> CausalRules::endings(const Running& running) {
  const Nesting nesting = runner_.nest();
  if (!terms_.ending(running.term).idles) return {};
  std::vector<Running> result;
  switch (terms_.kind(runner_.unguarded(running.term))) {
    case Kind::kEps:
    case Kind::kNew: return {running};
    case Kind::kMerge:
    case Kind::kParallel: return endings_side_by_side(running);
    case Kind::kChoice:
      for (const Running& alternative : started_alternatives(running)) move_all(result, endings(alternative));
      break;
    case Kind::kSequence:
      for (Running& ending : endings(runner_.parts(running).front())) {
        move_all(result, endings(runner_.then(std::move(ending), terms_.operand(running.term, 1))));
      }
      break;
    case Kind::kRelabel:
      for (Running& ending : endings(runner_.parts(running).front())) {
        result.push_back(runner_.relabel(terms_.field<RelabellingId>(running.term), std::move(ending)));
      }
      break;
    default: break;
  }
  return result;
}

std::vector<Running> CausalRules::endings_side_by_side(const Running& running) {
  std::vector<std::vector<Running>> options;
  for (const Running& part : runner_.parts(running)) {
    options.push_back(endings(part));
    if (options.back().empty()) return {};
  }
  std::vector<Running> result;
  std::vector<std::size_t> chosen(options.size());
  for (std::size_t carried = 0; carried < options.size();) {
    budget_.poll();
    std::vector<Running> parts;
    for (std::size_t i = 0; i < options.size(); ++i) parts.push_back(options[i][chosen[i]]);
    result.push_back(runner_.merge(terms_.kind(running.term), std::move(parts)));
    for (carried = 0; carried < options.size() && ++chosen[carried] == options[carried].size();) chosen[carried++] = 0;
  }
  return result;
}

std::vector<GuardId> CausalRules::terminations(const Running& running) {
  const Nesting nesting = runner_.nest();
  std::vector<GuardId> result;
  for (const Running& ending : endings(running)) {
    if (terms_.is_finished(ending.term)) {
      result.push_back(runner_.guard_of(ending.term));
    } else {
      append(result, terminations(runner_.merge(Kind::kMerge, {runner_.detach(ending)})));
    }
  }
  make_set(result);
  return result;
}

}  // namespace causeq::terms
