// What the leaves of closed terms do, and whose they are.
#include "program.hpp"

#include <fmt/core.h>

#include <unordered_set>

#include "causeq/syntax/values.hpp"

namespace causeq::aptc {

Program::Program(const syntax::Model& checked, syntax::TermId root, const SystemOptions& options, Budget& budget)
    : model(checked),
      side(root),
      open(options.open),
      marks(checked, options.watch),
      analysis(checked, root, marks, budget),
      relabellings(terms, checked.budget),
      guards(checked, analysis),
      updates(checked, analysis) {
  for (std::size_t i = 0; i < model.actions.size() && !options.hidden.empty(); ++i) {
    const auto name = id_at<ActionId>(i);
    if (std::ranges::count(options.hidden, model.actions[name].name) != 0) hidden_.push_back(name);
  }
  for (const syntax::EventSet& set : model.event_sets) {
    if (std::ranges::count(options.hidden, set.name) != 0) hidden_sets_.push_back(&set);
  }
}

std::vector<TermRef> Program::alternatives(TermRef choice, Budget& budget) {
  std::vector<TermRef> found;
  std::unordered_set<TermRef> seen;
  Pacer pacer(budget);
  for (std::vector<TermRef> pending{choice}; !pending.empty();) {
    pacer.step();
    const TermRef term = unfold(pending.back(), budget);
    pending.pop_back();
    if (!seen.insert(term).second) continue;
    if (terms.kind(term) == Kind::kChoice) {
      const Terms::Operands operands = terms.operands(term);
      pending.insert(pending.end(), operands.rbegin(), operands.rend());
    } else {
      found.push_back(term);
    }
  }
  return found;
}

bool Program::starts_with_change(TermRef term, Budget& budget) {
  if (!marks.are_used()) return false;
  std::unordered_set<TermRef> seen;
  for (std::vector<TermRef> pending{term}; !pending.empty();) {
    term = unfold(pending.back(), budget);
    pending.pop_back();
    const Kind kind = terms.kind(term);
    if (kind == Kind::kGuarded) {
      const GuardId guard = terms.as<GuardedTerm>(term).guard;
      if (guards.without(guard, [](MarkId mark, bool) { return mark != kAtStart; }) != guard) return true;
    }
    if (kind < Kind::kSequence || !seen.insert(term).second) continue;
    const bool stops_early =
        kind == Kind::kInterrupt || (kind == Kind::kSequence && !terms.ending(terms.operand(term)).idles);
    append(pending, stops_early ? Terms::Operands{terms.operand(term)} : terms.operands(term));
  }
  return false;
}

ActionRef Program::intern(const Action& action) {
  const auto [id, added] = action_keys_.insert(
      std::array{static_cast<std::uint32_t>(action.sort), index(action.name), index(action.arguments), action.address});
  if (added) actions_.push_back(action);
  return id;
}

std::pair<LocatedAction, Effects> Program::perform(TermRef leaf, Valuation& valuation) {
  Effects effects;
  if (terms.kind(leaf) == Kind::kOpen) {
    const auto fields = terms.as<OpenTerm>(leaf);
    const syntax::Term& term = model.terms[fields.written];
    const Context context = context_within(leaf, fields.locals, Theta::kOutside);
    try {
      syntax::add_variables(model, term.subject, context.environment(), effects.argument_reads);
      for (const syntax::ExprId argument : term.arguments)
        syntax::add_variables(model, argument, context.environment(), effects.argument_reads);
      append(valuation.consulted, effects.argument_reads);
      leaf = close_event(term, context, valuation.values);
    } catch (const InputError& error) {
      leaf = fault_leaf(error);
    }
  }
  Action action;
  if (terms.kind(leaf) == Kind::kEvent) {
    action = actions_[terms.as<EventTerm>(leaf).action];
    effects.updates = terms.as<EventTerm>(leaf).updates;
  } else if (terms.kind(leaf) == Kind::kCreate) {
    action = {.sort = Sort::kCreate, .address = terms.as<CreateTerm>(leaf).address};
  } else {
    action = {.sort = Sort::kFault, .address = index(terms.as<FaultTerm>(leaf).fault)};
  }
  return {LocatedAction{action, action, leaf}, std::move(effects)};
}

std::optional<LocatedAction> Program::communication(const LocatedAction& a, const LocatedAction& b) const {
  if (a.action.sort != Sort::kPlain || b.action.sort != Sort::kPlain || a.action.arguments != b.action.arguments)
    return {};
  const Action result{Sort::kResult, analysis.gamma(a.action.name, b.action.name), a.action.arguments};
  if (!result.has_name()) return {};
  return LocatedAction{result, result, a.doer, b.doer};
}

Effects Program::both(const Effects& a, const Effects& b) {
  Effects effects{guards.both(a.guard, b.guard), updates.both(a.updates, b.updates), a.argument_reads};
  append(effects.argument_reads, b.argument_reads);
  return effects;
}

std::optional<Diagnostic> Program::fault(const LocatedAction& located) const {
  if (located.action.sort == Sort::kFault) return faults_[id_at<FaultId>(located.action.address)];
  // `comm` and `rename` hand arguments to an action whose ranges may be narrower.
  for (const Action& action : {located.written, located.action}) {
    if (!action.has_name()) continue;
    const syntax::Action& declared = model.actions[action.name];
    const auto fits = [&](const syntax::Type& type, Value value) { return model.store->contains(type, value); };
    if (std::ranges::equal(declared.parameters, terms.tuples[action.arguments], fits)) continue;
    return model.diagnostic(declared.position,
                            fmt::format("`comm` or `rename` makes `{}`, which is out of range for `{}`",
                                        show(model, terms, action), declared.name));
  }
  return std::nullopt;
}

bool Program::is_actor(OwnerId owner) const {
  return owner != kNo<OwnerId> &&
         model.processes[static_cast<syntax::ProcessId>(owners_[owner].front())].address != kNo<syntax::AddressId>;
}

Value Program::address_of(OwnerId owner) const {
  if (!is_actor(owner)) return syntax::kNobody;
  const syntax::Process& actor = model.processes[static_cast<syntax::ProcessId>(owners_[owner].front())];
  return syntax::address_of(model, actor.address, owners_[owner].subspan(1));
}

/// How much of its owner tells two leaves apart. For an actor it is the name and the address. For a `proc` it is only
/// the name, so that instances become equal once they no longer use the parameters in which they differ.
OwnerId Program::identity_of(OwnerId owner) {
  if (owner == kNo<OwnerId> || is_actor(owner)) return owner;
  const Value process = owners_[owner].front();
  return owners_.intern({&process, 1});
}

TermRef Program::attributed(TermRef leaf, const Context& context) {
  if (index(leaf) >= instances_.size()) instances_.resize(index(leaf) + 1);
  if (instances_[leaf].value_or(context.owner) != context.owner) {
    share(leaf);
    return leaf;
  }
  instances_[leaf] = context.owner;
  if (context.source != kNo<TermRef> && identity_of(context.owner) != context.owner)
    offspring_[context.source].push_back(leaf);
  return leaf;
}

void Program::share(TermRef leaf) {
  for (std::vector<TermRef> shared{leaf}; !shared.empty();) {
    const TermRef next = shared.back();
    shared.pop_back();
    instances_[next] = identity_of(instance_of(next));
    if (const auto node = offspring_.extract(next)) append(shared, node.mapped());
  }
}

OwnerId Program::instance_of(TermRef leaf) const {
  return index(leaf) < instances_.size() ? instances_[leaf].value_or(kNo<OwnerId>) : kNo<OwnerId>;
}

Line Program::line_of(TermRef leaf) const {
  if (terms.kind(leaf) == Kind::kSelect) return line_of(receives_of(leaf).front().position);
  return terms.kind(leaf) == Kind::kEvent ? terms.as<EventTerm>(leaf).line : terms.as<CreateTerm>(leaf).line;
}

Diagnostic Program::refusal_at(TermRef leaf, std::string message) const {
  const auto [source, number] = line_of(leaf);
  const syntax::Position position{source, number == 0 ? 0 : model.sources[source].line_starts[number - 1]};
  Diagnostic error = model.diagnostic(position, std::move(message));
  error.is_beyond_limits = true;
  return error;
}

Action Program::fault_at(TermRef leaf, std::string message) {
  return {.sort = Sort::kFault, .address = index(faults_.add(refusal_at(leaf, std::move(message))))};
}

net::Site Program::site(TermRef leaf) const {
  if (terms.kind(leaf) == Kind::kFault) return {};
  const auto [source, number] = line_of(leaf);
  if (terms.kind(leaf) == Kind::kCreate) return {index(source), number, "create"};
  const Action& action = actions_[terms.as<EventTerm>(leaf).action];
  const std::string sign = action.sort == Sort::kSend ? "!" : action.sort == Sort::kReceive ? "?" : "";
  return {index(source), number, action.has_name() ? sign + model.actions[action.name].name : "tau"};
}

Origin Program::origin(TermRef leaf) const {
  if (terms.kind(leaf) == Kind::kFault) return {};
  const bool selects = terms.kind(leaf) == Kind::kSelect;
  const Line line = line_of(leaf);
  Origin origin{.line = line.number};
  if (line.number != 0 && line.source != syntax::kModelFile) origin.file = model.sources[line.source].name;
  const OwnerId owner = instance_of(selects ? selections_[terms.as<SelectTerm>(leaf).selection].sum : leaf);
  if (owner == kNo<OwnerId>) return origin;
  const syntax::Process& process = model.processes[static_cast<syntax::ProcessId>(owners_[owner].front())];
  const std::span<const Value> arguments = owners_[owner].subspan(1);
  origin.actor =
      arguments.empty() ? process.name : syntax::show_application(model, process.name, process.parameters, arguments);
  if (is_actor(owner)) origin.address = origin.actor;
  return origin;
}

}  // namespace causeq::aptc
