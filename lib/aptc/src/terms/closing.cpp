// From a model's terms to closed terms. Closing stops at calls, `sum`, `par` and `for`, so it takes time linear in the
// text. An error becomes a leaf, and is reported only if a run gets there.
#include "causeq/syntax/values.hpp"
#include "program.hpp"

namespace causeq::aptc {
namespace {

using syntax::Form;

bool reads_variables(const syntax::Model& model, const syntax::Term& term) {
  const auto reads = [&](syntax::ExprId expr) {
    return expr != kNo<syntax::ExprId> && model.exprs[expr].reads_variables;
  };
  return reads(term.subject) || std::ranges::any_of(term.arguments, reads);
}

Outcome outcome_of(Form form, const syntax::Pattern& pattern) {
  switch (form) {
    case Form::kBlock: return {Outcome::kBlocked};
    case Form::kHide: return {Outcome::kHidden};
    case Form::kRename:
      return pattern.renamed_to == pattern.action ? Outcome{} : Outcome{Outcome::kRenamed, pattern.renamed_to};
    default: return {};
  }
}

}  // namespace

void Program::pace(Budget& budget) {
  constexpr std::size_t kTermsPerPoll = 64;
  if (++terms_closed_ % kTermsPerPoll == 0) budget.poll();
}

TermRef Program::root(Budget& budget) {
  Context context;
  TermRef result = hiding(hidden_, close(side, context, budget));
  for (const syntax::EventSet* const set : hidden_sets_) {
    result = terms.relabelled(relabelling_of(Form::kHide, set->patterns, context), result);
  }
  return result;
}

TermRef Program::unfold(TermRef term, Budget& budget) {
  while (terms.kind(term) == Kind::kCall || terms.kind(term) == Kind::kDeferred) {
    if (index(term) >= unfolded_.size()) unfolded_.resize(index(term) + 1, kNo<TermRef>);
    if (unfolded_[term] == kNo<TermRef>) {
      unfolded_[term] = terms.kind(term) == Kind::kCall ? body_of(term, budget) : spell_out(term, budget);
    }
    term = unfolded_[term];
  }
  return term;
}

Program::Context Program::context_of(OwnerId owner, TupleId locals, Theta theta) const {
  return {{terms.tuples[locals].begin(), terms.tuples[locals].end()}, owner, theta, address_of(owner)};
}

Program::Context Program::context_within(TermRef leaf, TupleId locals, Theta theta) const {
  Context context = context_of(instance_of(leaf), locals, theta);
  context.source = leaf;
  return context;
}

TermRef Program::body_of(TermRef call, Budget& budget) {
  const auto fields = terms.as<CallTerm>(call);
  const syntax::Process& process = model.processes[fields.process];
  OwnerId owner = fields.calling_actor;
  if (owner == kNo<OwnerId>) {
    std::vector<Value> words{index(fields.process)};
    append(words, terms.tuples[fields.arguments].first(process.parameters.size() - process.initial_state.size()));
    owner = owners_.intern(words);
  }
  Context context = context_of(owner, fields.arguments, fields.theta);
  return close(process.body, context, budget);
}

TermRef Program::spell_out(TermRef deferred, Budget& budget) {
  if (const TermRef select = as_selection(deferred, budget); select != kNo<TermRef>) return select;
  const auto fields = terms.as<DeferredTerm>(deferred);
  const syntax::Term& term = model.terms[fields.written];
  Context context = context_within(deferred, fields.locals, fields.theta);
  std::vector<Value> values;
  try {
    values = syntax::values_of(model, term.subject, context.environment());
  } catch (const InputError& error) {
    return fault_leaf(error);
  }
  context.locals.resize(term.binder + 1);
  std::vector<Operand> operands;
  for (const Value value : values) {
    context.locals[term.binder] = value;
    operands.push_back(close_operand(term.operands.front(), term.form == Form::kPar, context, budget));
  }
  if (term.form != Form::kFor)
    return term.form == Form::kSum ? theta_choice(operands, budget) : theta_merge(Kind::kMerge, operands, budget);
  TermRef result = kEps;
  for (auto operand = operands.rbegin(); operand != operands.rend(); ++operand) {
    pace(budget);
    result = terms.sequence(operand->term, result);
  }
  return result;
}

/// `deferred` as a selection (see selection.hpp), or `kNo` if it is no `sum` that can wait for a message to give its
/// value. That rules out a sum under `theta`, where each alternative depends on the others.
TermRef Program::as_selection(TermRef deferred, Budget& budget) {
  const auto fields = terms.as<DeferredTerm>(deferred);
  const syntax::Term& term = model.terms[fields.written];
  if (term.form != Form::kSum || open || fields.theta == Theta::kInside) return kNo<TermRef>;
  PartialFrame frame(model, self_of(deferred));
  frame.bind_all(std::vector<Partial>(terms.tuples[fields.locals].begin(), terms.tuples[fields.locals].end()));
  auto receives = selecting_receives(model, analysis, term, std::move(frame), budget);
  if (!receives) return kNo<TermRef>;
  if (receives->empty()) return kDelta;
  return terms.leaf(SelectTerm{selections_.add({deferred, std::move(*receives)})},
                    {.lingers = terms.ending(deferred).lingers});
}

std::vector<TermRef> Program::alternatives(TermRef select, const Action& receive, Budget& budget) {
  std::vector<Value> values;
  const std::span<const Value> arguments = terms.tuples[receive.arguments];
  const auto matches = [](const Partial& wanted, Value value) { return wanted.value_or(value) == value; };
  for (const auto& [pattern, argument, position] : receives_of(select)) {
    if (pattern.address != receive.address || pattern.name != receive.name) continue;
    if (std::ranges::equal(pattern.arguments, arguments, matches) &&
        std::ranges::count(values, arguments[argument]) == 0) {
      values.push_back(arguments[argument]);
    }
  }
  const TermRef sum = selections_[terms.as<SelectTerm>(select).selection].sum;
  const auto fields = terms.as<DeferredTerm>(sum);
  const syntax::Term& term = model.terms[fields.written];
  std::vector<TermRef> result;
  for (const Value value : values) {
    Context context = context_within(sum, fields.locals, fields.theta);
    if (!syntax::is_among(model, value, term.subject, context.environment())) continue;
    context.locals.resize(term.binder);
    context.locals.push_back(value);
    result.push_back(close(term.operands.front(), context, budget));
  }
  return result;
}

TermRef Program::close(syntax::TermId id, Context& context, Budget& budget) {
  pace(budget);
  const syntax::Term& term = model.terms[id];
  switch (term.form) {
    case Form::kSequence: return close_sequence(term, context, budget);
    case Form::kChoice: return close_choice(id, context, budget);
    case Form::kMerge: return close_merge(Kind::kMerge, term.operands, context, budget);
    case Form::kParallel: return close_merge(Kind::kParallel, term.operands, context, budget);
    case Form::kCommMerge: return close_merge(Kind::kCommMerge, term.operands, context, budget);
    case Form::kLeftMerge: return close_merge(Kind::kLeftMerge, term.operands, context, budget);
    case Form::kBlock:
    case Form::kHide:
    case Form::kShow:
    case Form::kRename: return close_relabelling(term, context, budget);
    case Form::kNew: return terms.node(Kind::kNew, {close(term.operands.front(), context, budget)});
    case Form::kLet: return close_let(term, context, budget);
    case Form::kInterrupt:
      return terms.node(Kind::kInterrupt,
                        {close(term.operands[0], context, budget), close(term.operands[1], context, budget), kEps});
    case Form::kUnless:
      return hiding(analysis.displaced_by(term.operands[1], budget), close(term.operands[0], context, budget));
    case Form::kTheta: {
      const Theta outside = std::exchange(context.theta, model.conflicts.empty() ? Theta::kOutside : Theta::kInside);
      const TermRef result = close(term.operands.front(), context, budget);
      context.theta = outside;
      return result;
    }
    default: return close_leaf(id, context);
  }
}

TermRef Program::close_let(const syntax::Term& term, Context& context, Budget& budget) {
  assert(context.locals.size() == term.binder);
  try {
    context.locals.push_back(syntax::evaluate(model, term.subject, context.environment()));
  } catch (const InputError& error) {
    return fault_leaf(error);
  }
  const TermRef result = close(term.operands.front(), context, budget);
  context.locals.pop_back();
  return result;
}

TermRef Program::close_leaf(syntax::TermId id, const Context& context) try {
  const syntax::Term& term = model.terms[id];
  const auto locals = [&] { return terms.tuples.intern(analysis.needed_locals(id, context.locals)); };
  switch (term.form) {
    case Form::kDelta: return kDelta;
    case Form::kEps: return kEps;
    case Form::kGuard: return close_guard(id, context);
    case Form::kFailure: throw InputError(model.diagnostic(term.position, "this assertion does not hold"));
    case Form::kCall:
    case Form::kCreate: return close_call(id, context);
    case Form::kSum:
    case Form::kPar:
    case Form::kFor:
      return attributed(
          terms.leaf(DeferredTerm{id, locals(), identity_of(context.owner), context.theta}, analysis.ending(id)),
          context);
    default:
      if (!reads_variables(model, term)) return close_event(term, context, {});
      return attributed(terms.leaf(OpenTerm{id, locals(), identity_of(context.owner)}), context);
  }
} catch (const InputError& error) {
  return fault_leaf(error);
}

/// A guard that reads no variable is decided here, and becomes `eps` or `delta`. If it has a fault and waits for mail,
/// it stays a guard, so that the fault shows only once a message is there.
TermRef Program::close_guard(syntax::TermId id, const Context& context) {
  const syntax::Term& term = model.terms[id];
  try {
    if (!reads_variables(model, term))
      return syntax::evaluate(model, term.subject, context.environment()) != 0 ? kEps : kDelta;
  } catch (const InputError&) {
    if (!analysis.waits_for_mail(id)) throw;
  }
  return terms.guarded(guards.of(id, context.environment()), kEps);
}

TermRef Program::fault_leaf(const InputError& error) {
  return terms.leaf(FaultTerm{faults_.add(error.diagnostics().front())});
}

std::vector<Value> Program::arguments_of(const syntax::Term& term, std::span<const syntax::Type> types,
                                         std::string_view name, const Context& context,
                                         std::span<const Value> variables) const {
  std::vector<Value> values(term.arguments.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = syntax::evaluate_as(model, term.arguments[i], types[i], name, context.environment(variables));
  }
  return values;
}

TermRef Program::close_call(syntax::TermId id, const Context& context) {
  const syntax::Term& term = model.terms[id];
  const syntax::Process& process = model.processes[term.process];
  std::vector<Value> arguments = arguments_of(term, process.parameters, process.name, context, {});
  const Value address = process.address == kNo<syntax::AddressId>
                            ? syntax::kNobody
                            : syntax::address_of(model, process.address, arguments);
  syntax::add_initial_state(model, process, arguments);
  const bool serves_actor = process.address == kNo<syntax::AddressId> && is_actor(context.owner);
  TermRef call = terms.leaf(CallTerm{term.process, terms.tuples.intern(arguments),
                                     serves_actor ? context.owner : kNo<OwnerId>, context.theta},
                            analysis.ending(process.body));
  if (marks.are_used())
    call = terms.sequence(terms.guarded(guards.of(marks.before(id, arguments, context.locals)), kEps), call);
  if (term.form == Form::kCall) return call;
  return attributed(
      terms.leaf(CreateTerm{static_cast<std::uint32_t>(address), identity_of(context.owner), line_of(term.position)},
                 {}, {&call, 1}),
      context);
}

TermRef Program::close_event(const syntax::Term& term, const Context& context, std::span<const Value> variables) {
  Action action{.name = term.action};
  if (term.form != Form::kTau) {
    const syntax::Action& declared = model.actions[term.action];
    action.arguments = terms.tuples.intern(arguments_of(term, declared.parameters, declared.name, context, variables));
  }
  if (term.form == Form::kSend || term.form == Form::kReceive) {
    action.sort = term.form == Form::kSend ? Sort::kSend : Sort::kReceive;
    action.address = static_cast<std::uint32_t>(syntax::evaluate(model, term.subject, context.environment(variables)));
  } else if (term.form == Form::kShadow) {
    action.sort = Sort::kShadow;
  } else if (term.form == Form::kAction) {
    const bool waits = model.semantics == syntax::Semantics::kCausal && analysis.has_shadow(term.action);
    action.sort = waits ? Sort::kShadowed : Sort::kPlain;
  }
  return attributed(terms.leaf(EventTerm{intern(action), updates.of(term.assignments, context.environment()),
                                         identity_of(context.owner), line_of(term.position)}),
                    context);
}

TermRef Program::close_sequence(const syntax::Term& term, Context& context, Budget& budget) {
  Terms::Operands parts;
  for (const syntax::TermId operand : term.operands) {
    parts.push_back(close(operand, context, budget));
    if (parts.back() == kDelta) break;
  }
  TermRef result = kEps;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    pace(budget);
    result = terms.sequence(*part, result);
  }
  return result;
}

RelabellingId Program::relabelling_of(Form form, std::span<const syntax::Pattern> patterns, const Context& context) {
  Relabellings::Table table{.otherwise = {form == Form::kShow ? Outcome::kHidden : Outcome::kKept}};
  for (const syntax::Pattern& pattern : patterns) {
    Relabellings::Rule rule{.outcome = outcome_of(form, pattern)};
    for (const syntax::ExprId argument : pattern.arguments) {
      rule.pattern.emplace_back();
      if (argument != kNo<syntax::ExprId>)
        rule.pattern.back() = syntax::evaluate(model, argument, context.environment());
    }
    table.rules[pattern.action].push_back(std::move(rule));
  }
  return relabellings.add(std::move(table));
}

TermRef Program::close_relabelling(const syntax::Term& term, Context& context, Budget& budget) try {
  const RelabellingId relabelling = relabelling_of(term.form, term.patterns, context);
  return terms.relabelled(relabelling, close(term.operands.front(), context, budget));
} catch (const InputError& error) {
  return fault_leaf(error);
}

TermRef Program::hiding(std::span<const ActionId> names, TermRef term) {
  if (names.empty()) return term;
  Relabellings::Table table;
  for (const ActionId name : names) table.rules[name] = {{{}, {Outcome::kHidden}}};
  return terms.relabelled(relabellings.add(std::move(table)), term);
}

}  // namespace causeq::aptc
