#include "model_source.hpp"

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/values.hpp"
#include "threading.hpp"

namespace causeq::aptc {
namespace {

using net::Move;
using net::Role;

bool is_lockstep(const syntax::Model& model) { return model.semantics == syntax::Semantics::kLockstep; }

/// None if the event depends on all the threads of its term and causes all that are left.
std::shared_ptr<const net::Wiring> wiring_of(const net::Lineages& lineages, std::uint32_t slots, const Lineage& doers,
                                             std::span<const Lineage> threads) {
  net::Wiring wiring{lineages.causes(doers)};
  bool whole = wiring.depends_on.size() == slots;
  for (const Lineage& thread : threads) {
    net::Causes causes = lineages.causes(thread);
    if (!causes.empty() && causes.back() == net::kByEvent) {
      const auto implied = [&](std::uint32_t slot) { return std::ranges::binary_search(wiring.depends_on, slot); };
      causes.erase(std::remove_if(causes.begin(), causes.end(), implied), causes.end());
    } else {
      whole = false;
    }
    wiring.targets.push_back(std::move(causes));
  }
  return whole ? nullptr : std::make_shared<const net::Wiring>(std::move(wiring));
}

}  // namespace

ModelSource::ModelSource(const syntax::Model& model, syntax::TermId term, const SystemOptions& options, Budget& budget)
    : program_(model, term, options, budget), placement_(program_, !is_lockstep(model)), mailboxes_(program_) {
  if (is_lockstep(model) && program_.marks.are_used()) {
    throw InputError(
        model.diagnostic(model.terms[term].position,
                         "`idle` and the state of an actor need the causal semantics, but lockstep is in use"));
  }
}

bool ModelSource::moves_in_steps() const { return is_lockstep(program_.model); }

std::vector<net::Arc> ModelSource::start(net::Net& net, Budget& budget) {
  append(net.variables, program_.model.variables);
  for (std::size_t i = index(program_.model.first_mirror); i < net.variables.size(); ++i) {
    data::Variable& mirror = net.variables[i];
    if (!program_.marks.keeps(id_at<VariableId>(i))) mirror.type.low = mirror.type.high = mirror.initial;
  }
  net.store = program_.model.store;
  mailboxes_.declare_queues(net, program_.side, budget);
  net.spawns = program_.analysis.spawns();
  for (const syntax::AddressFamily& family : program_.model.addresses) {
    if (family.actor != kNo<syntax::ProcessId> && !program_.open) net.breadth += syntax::tuple_count(family.parameters);
  }
  const TermRef root = program_.root(budget);
  if (!is_lockstep(program_.model)) return {{placement_.entry(net, root)}};
  Valuation unused;
  const PlaceId place = placement_.place(net, {}, LockstepRules(program_, unused, budget).normal_form(root), budget);
  return place == kNo<PlaceId> ? std::vector<net::Arc>{} : std::vector<net::Arc>{{place}};
}

net::Fork ModelSource::fork(net::Net& net, PlaceId place, Budget& budget) {
  Normaliser normaliser(program_, *net.lineages, budget);
  return placement_.fork(net, place, normaliser);
}

net::Outgoing ModelSource::outgoing(net::Net& net, PlaceId place, std::span<const Value> values, Budget& budget) {
  const Site site = placement_.site(place);
  Valuation valuation{values};
  net::Outgoing outgoing;
  Pacer pacer(budget);
  if (is_lockstep(program_.model)) {
    LockstepRules rules(program_, valuation, budget);
    Behaviour behaviour = rules.behaviour(site.term);
    for (const Step& step : behaviour.steps) {
      pacer.step(step.actions.size());
      const bool complete =
          std::ranges::none_of(step.actions, [](const LocatedAction& located) { return located.action.is_half(); });
      if (complete) outgoing.moves.push_back(lockstep_move(net, place, step, rules, budget));
    }
    add_sentinels(place, behaviour.guards, outgoing.moves);
    outgoing.endings = std::move(behaviour.terminations);
  } else {
    Normaliser normaliser(program_, *net.lineages, budget);
    CausalRules rules(program_, normaliser, valuation, budget);
    const Running running = normaliser.resume(site.term);
    const Prospects prospects = rules.prospects(running);
    for (const Transition& transition : prospects.transitions) {
      pacer.step(transition.rest.threads.size());
      add_moves(net, place, transition, kNo<PlaceId>, normaliser, outgoing.moves);
    }
    add_sentinels(place, prospects.guards, outgoing.moves);
    for (const MailPattern& pattern : prospects.awaited) outgoing.inboxes.push_back(mailboxes_.inbox(net, pattern));
    outgoing.endings = rules.terminations(running);
    if (site.context.exit != kNo<PlaceId> && !outgoing.endings.empty()) {
      throw InternalError("a branch of a join can end without reaching its exit");
    }
  }
  make_set(valuation.consulted);
  outgoing.selectors = std::move(valuation.consulted);
  return outgoing;
}

std::vector<Move> ModelSource::receptions(net::Net& net, PlaceId place, std::span<const Value> values, PlaceId message,
                                          Budget& budget) {
  Valuation valuation{values};
  Normaliser normaliser(program_, *net.lineages, budget);
  CausalRules rules(program_, normaliser, valuation, budget);
  std::vector<Move> moves;
  for (const Transition& transition :
       rules.receptions(normaliser.resume(placement_.site(place).term), mailboxes_.letter(message)->receive)) {
    add_moves(net, place, transition, message, normaliser, moves);
  }
  return moves;
}

/// A guard may have a fault although no event depends on it: before the end of a thread, before a blocked action, or
/// before an offer without a partner. Each such guard gets a *sentinel*, a move that tests it and never happens. So
/// exploration meets the fault, and the analyses of the net see that the thread reads the guard's variables.
void ModelSource::add_sentinels(PlaceId place, std::span<const GuardId> guards, std::vector<Move>& moves) {
  std::set<GuardId> untested;
  for (const GuardId guard : guards) untested.insert(program_.guards.risky_part(program_.guards.unmarked(guard)));
  untested.erase(kTrue);
  if (untested.empty()) return;
  for (const Move& move : moves) {
    const bool needs_only_its_guard = move.inputs.size() == 1 && !move.is_offer() && move.flag == kNo<PlaceId>;
    if (move.data && needs_only_its_guard) untested.erase(program_.guards.risky_part(move.data->guard));
  }
  for (const GuardId guard : untested) {
    moves.push_back({.note = add_note({}),
                     .inputs = {{place}},
                     .data = data_of({.guard = program_.guards.faults_only(guard)}, std::nullopt)});
  }
}

Move ModelSource::lockstep_move(net::Net& net, PlaceId place, const Step& step, LockstepRules& rules, Budget& budget) {
  std::vector<LabelId> labels;
  std::optional<Diagnostic> fault;
  for (const LocatedAction& located : step.actions) {
    labels.push_back(label_of(net, located.action));
    if (!fault) fault = program_.fault(located);
  }
  const std::vector<LocatedAction> actions(step.actions.begin(), step.actions.end());
  Move move{.label = net.labels.step(labels), .note = add_note(actions), .inputs = {{place}}};
  move.data = data_of(step.effects, std::move(fault));
  const PlaceId target = placement_.place(net, {}, rules.normal_form(step.rest), budget);
  if (target != kNo<PlaceId>) move.outputs.push_back({target});
  return move;
}

void ModelSource::add_moves(net::Net& net, PlaceId place, const Transition& transition, PlaceId message,
                            Normaliser& normaliser, std::vector<Move>& out) {
  const Context context = placement_.site(place).context;
  const std::vector<Route> ways = routes(net, context.scope, transition.located);
  if (ways.empty()) return;

  Move move{.note = add_note({&transition.located, 1}), .inputs = {{place}}};
  std::vector<std::vector<MarkId>> changes;
  Running rest = normaliser.settle(transition.rest, changes);
  if (context.exit == kNo<PlaceId>) rest = normaliser.detach(rest);
  const PlaceId target = placement_.place(net, context, rest.term, normaliser.budget());
  if (target != kNo<PlaceId>) move.outputs.push_back({target});
  const std::span<const Lineage> threads(rest.threads.data(), move.outputs.empty() ? 0 : rest.threads.size());
  move.wiring = wiring_of(*net.lineages, net[place].slots, transition.doers, threads);
  if (net[place].slots > 1)
    move.threading =
        threading_of(program_.terms, placement_.site(place).term, net.lineages->causes(transition.doers), threads);
  move.naming = net.lineages->add_naming(transition.doers, threads);
  if (!program_.open) add_flag(net, transition, move);
  const VariableId queue_end = program_.open ? kNo<VariableId> : add_mail(net, transition.located, message, move);
  std::optional<Diagnostic> refusal = program_.open ? std::nullopt : mailboxes_.refusal(transition.located);
  if (!refusal) refusal = program_.marks.clash_among(changes);
  Effects effects = transition.effects;
  const std::vector<net::Mirroring> mirrorings = mirrorings_of(effects, changes, move.note);
  if (!program_.open) mailboxes_.refuse_tests_of_variables(transition.located, effects);

  for (const Route& route : ways) {
    move.label = label_of(net, route.result.action);
    move.channel = route.channel;
    move.side = route.side;
    move.via = route.via;
    move.data = data_of(effects, refusal ? refusal : program_.fault(route.result), queue_end, mirrorings);
    out.push_back(move);
  }
}

std::vector<net::Mirroring> ModelSource::mirrorings_of(Effects& effects, std::span<const std::vector<MarkId>> settled,
                                                       net::NoteId note) {
  std::vector<net::Mirroring> mirrorings;
  std::set<MarkId> seen{kAtStart};
  // Each of several first events makes a change that has waited for one, so it may have been made already.
  const auto add = [&](MarkId mark, bool is_made_once) {
    const Change& change = program_.marks[mark];
    if (!seen.insert(mark).second) return;
    if (change.mirror == kNo<VariableId>) return void(told_changes_.emplace(note, mark));
    const auto earlier = std::ranges::find(mirrorings, change.mirror, &net::Mirroring::variable);
    if (earlier != mirrorings.end()) return void(earlier->value = change.after);
    net::Mirroring& mirroring = mirrorings.emplace_back(net::Mirroring{change.mirror, change.after});
    if (change.before) mirroring.expected = {*change.before, is_made_once ? *change.before : change.after};
  };
  effects.guard = program_.guards.without(effects.guard, [&](MarkId mark, bool) {
    add(mark, false);
    return true;
  });
  seen = {kAtStart};
  for (const std::vector<MarkId>& thread : settled) {
    for (const MarkId mark : thread) add(mark, true);
  }
  return mirrorings;
}

void ModelSource::add_flag(net::Net& net, const Transition& transition, Move& move) {
  if (transition.located.written.sort != Sort::kCreate) return;
  const auto [entry, added] = flags_.try_emplace(transition.located.written.address);
  if (added) entry->second = net.add_place(Role::kFlag, 1);
  move.flag = entry->second;
  move.sets_flag = transition.starts_actor;
  if (move.sets_flag) move.outputs.push_back({move.flag});
}

VariableId ModelSource::add_mail(net::Net& net, const LocatedAction& located, PlaceId message, Move& move) {
  const bool sends = located.written.sort == Sort::kSend;
  if (message == kNo<PlaceId>) {
    if (!sends && located.written.sort != Sort::kReceive) return kNo<VariableId>;
    message = mailboxes_.place(net, located.written, program_.self_of(located.doer));
  }
  (sends ? move.outputs : move.inputs).push_back({message});
  return mailboxes_.variable(sends ? QueueEnd::kBack : QueueEnd::kFront, message);
}

/// An action may meet a partner in each scope that it passes on its way out, and happens alone if it passes them all.
std::vector<ModelSource::Route> ModelSource::routes(net::Net& net, ScopeId scope, const LocatedAction& located) {
  std::vector<Route> result;
  Action action = located.action;
  for (ScopeId via = kNo<ScopeId>; scope != kNo<ScopeId>; via = std::exchange(scope, placement_.scope(scope).parent)) {
    add_offers(net, scope, via, action, result);
    const std::optional<Action> outside = program_.relabellings.apply(placement_.scope(scope).relabelling, action);
    if (!outside) return result;
    action = *outside;
  }
  if (!action.is_half()) result.push_back({{action, located.written}});
  return result;
}

void ModelSource::add_offers(net::Net& net, ScopeId scope, ScopeId via, const Action& action, std::vector<Route>& out) {
  const auto offer = [&](std::uint32_t rule, ActionId name, bool second) {
    const Action result{Sort::kResult, name, action.arguments};
    const std::optional<Action> seen = seen_from_outside(scope, result);
    if (!seen) return;
    const auto [channel, added] =
        channels_.insert(std::array{index(scope), rule, index(name), index(action.arguments)});
    if (added) channel_results_.push_back(result);
    net.channel_count = channels_.size();
    out.push_back({{*seen, result}, channel, static_cast<std::uint8_t>(second), via});
  };
  if (action.is_half()) offer(UINT32_MAX, action.name, action.sort == Sort::kShadow);
  if (action.sort != Sort::kPlain || !placement_.scope(scope).communicates || !program_.analysis.has_partners()) return;
  for (const std::uint32_t i : program_.analysis.communications(action.name)) {
    const syntax::Communication& rule = program_.model.communications[i];
    if (rule.left == action.name) offer(i, rule.result, false);
    if (rule.right == action.name) offer(i, rule.result, true);
  }
}

std::optional<Action> ModelSource::seen_from_outside(ScopeId scope, Action action) const {
  std::optional<Action> seen = action;
  for (; seen && scope != kNo<ScopeId>; scope = placement_.scope(scope).parent) {
    seen = program_.relabellings.apply(placement_.scope(scope).relabelling, *seen);
  }
  return seen;
}

LabelId ModelSource::label_of(net::Net& net, const Action& action) const {
  return action.has_name() ? net.labels.action(show(program_.model, program_.terms, action)) : kTau;
}

std::shared_ptr<const net::Data> ModelSource::data_of(const Effects& effects, std::optional<Diagnostic> fault,
                                                      VariableId queue_end,
                                                      std::vector<net::Mirroring> mirrorings) const {
  const bool is_plain = effects.guard == kTrue && effects.updates == kNoUpdates && effects.argument_reads.empty();
  if (is_plain && !fault && queue_end == kNo<VariableId> && mirrorings.empty()) return nullptr;
  net::Data data{.guard = effects.guard,
                 .reads = effects.argument_reads,
                 .fault = std::move(fault),
                 .mirrorings = std::move(mirrorings)};
  append(data.updates, program_.updates.list(effects.updates));
  program_.guards.add_reads(effects.guard, data.reads);
  program_.updates.add_reads(effects.updates, data.reads);
  program_.updates.add_writes(effects.updates, data.writes);
  if (queue_end != kNo<VariableId>) {
    // The end of the queue counts as read too, since its previous use may be what enables this one.
    data.reads.push_back(queue_end);
    data.writes.push_back(queue_end);
  }
  make_set(data.reads);
  make_set(data.writes);
  return std::make_shared<const net::Data>(std::move(data));
}

std::vector<VariableId> ModelSource::variables_of(GuardId guard) const {
  std::vector<VariableId> variables;
  program_.guards.add_reads(guard, variables);
  make_set(variables);
  return variables;
}

std::vector<net::Assignment> ModelSource::assignments(const net::Firing& firing, std::span<const Value> values,
                                                      data::Trail& trail) const {
  boost::container::small_vector<UpdateId, 8> updates;
  boost::container::small_vector<net::Mirroring, 2> mirrorings;
  for (const Move* move : firing.moves()) {
    if (!move->data) continue;
    append(updates, move->data->updates);
    append(mirrorings, move->data->mirrorings);
  }
  for (const auto& [mirror, value, expected] : mirrorings) {
    if (expected.empty()) continue;
    trail.note(mirror);
    if (std::ranges::count(expected, values[index(mirror)]) == 0) throw InputError(program_.marks.two_threads(mirror));
  }
  std::vector<net::Assignment> result = program_.updates.evaluate({updates.data(), updates.size()}, values, trail);
  for (const net::Mirroring& mirroring : mirrorings) result.push_back({mirroring.variable, mirroring.value});
  return result;
}

net::NoteId ModelSource::add_note(std::span<const LocatedAction> actions) {
  const net::NoteId note = note_starts_.add(actions_.size());
  append(actions_, actions);
  return note;
}

std::span<const LocatedAction> ModelSource::actions_of(const Move& move) const {
  const std::size_t next = index(move.note) + 1;
  const std::size_t end = next == note_starts_.size() ? actions_.size() : note_starts_[id_at<net::NoteId>(next)];
  return {actions_.data() + note_starts_[move.note], actions_.data() + end};
}

System compile(const syntax::Model& model, syntax::TermId term, const SystemOptions& options, Budget& budget) {
  return {std::make_unique<ModelSource>(model, term, options, budget), budget};
}

}  // namespace causeq::aptc
