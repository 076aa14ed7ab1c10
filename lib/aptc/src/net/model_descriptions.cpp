// A model's net in the user's terms.
#include <fmt/core.h>

#include <set>

#include "causeq/syntax/values.hpp"
#include "model_source.hpp"

namespace causeq::aptc {
namespace {

/// Finds the threads of a term and their first actions as written, whether or not these can happen.
class ThreadLister {
 public:
  ThreadLister(Program& program, std::span<const Value> values, Budget& budget)
      : program_(program), terms_(program.terms), valuation_{values}, budget_(budget) {}

  std::vector<Snapshot::Thread> list(TermRef term) && {
    threads_.emplace_back();
    for (pending_.push_back({term}); !pending_.empty();) {
      const Visit next = pending_.back();
      pending_.pop_back();
      if (seen_.emplace(next.thread, next.term, next.is_held).second) visit(next);
    }
    std::erase_if(threads_, is_blank);
    return std::move(threads_);
  }

 private:
  struct Visit {
    TermRef term;
    std::size_t thread = 0;
    bool in_choice = false;  ///< the branches of a merge are one thread until the choice is made
    bool is_held = false;    ///< by a guard that is false
  };

  static bool is_blank(const Snapshot::Thread& thread) {
    return thread.awaits.empty() && thread.offers.empty() && thread.held.empty();
  }

  void visit(Visit at) {
    budget_.poll();
    const TermRef term = program_.unfold(at.term, budget_);
    const Kind kind = terms_.kind(term);
    if (kind == Kind::kEvent || kind == Kind::kOpen || kind == Kind::kCreate) return add_action(term, at);
    if (kind == Kind::kSelect) return add_selection(term, at);
    const TermRef first_part = kind == Kind::kSequence ? terms_.operand(term) : term;
    if (terms_.kind(first_part) == Kind::kGuarded && !may_hold(terms_.as<GuardedTerm>(first_part).guard))
      threads_[at.thread].guarded = at.is_held = true;
    Terms::Operands operands = terms_.operands(term);
    if (kind == Kind::kSequence && !starts_with_guard(term)) operands.pop_back();
    if (kind == Kind::kInterrupt) operands.pop_back();
    const bool chooses = kind == Kind::kChoice || kind == Kind::kInterrupt;
    const bool forks = !at.in_choice && !chooses && kind != Kind::kSequence && operands.size() > 1;
    const std::size_t first = threads_.size();
    if (forks) threads_.resize(first + operands.size(), {.guarded = threads_[at.thread].guarded});
    for (std::size_t i = operands.size(); i-- > 0;) {
      pending_.push_back({operands[i], forks ? first + i : at.thread, at.in_choice || chooses, at.is_held});
    }
  }

  [[nodiscard]] bool starts_with_guard(TermRef sequence) const {
    const TermRef first = terms_.operand(sequence);
    return terms_.is_finished(first) || terms_.kind(first) == Kind::kNew;
  }

  [[nodiscard]] bool may_hold(GuardId guard) const {
    try {
      return program_.guards.holds(guard, valuation_.values);
    } catch (const InputError&) {
      return false;
    }
  }

  /// A leaf that several instances share has only the name of their process.
  Snapshot::Thread& named_after(TermRef leaf, std::size_t number) {
    Snapshot::Thread& thread = threads_[number];
    const Origin origin = program_.origin(leaf);
    if (is_blank(thread)) thread.origin = origin;
    if (origin.actor.starts_with(thread.origin.actor + "(")) thread.origin.actor = origin.actor;
    return thread;
  }

  static void add_receive(Mail mail, bool is_held, Snapshot::Thread& thread) {
    is_held ? thread.held.push_back(mail.address + "?" + mail.message) : thread.awaits.push_back(std::move(mail));
  }

  void add_selection(TermRef select, Visit at) {
    Snapshot::Thread& thread = named_after(select, at.thread);
    for (const SelectingReceive& receive : program_.receives_of(select)) {
      if (patterns_.emplace(at.thread, receive.pattern, at.is_held).second)
        add_receive(show_mail(program_.model, receive.pattern), at.is_held, thread);
    }
  }

  void add_action(TermRef leaf, Visit at) {
    const LocatedAction located = program_.perform(leaf, valuation_).first;
    if (located.written.sort == Sort::kFault || !actions_.emplace(at.thread, located.written, at.is_held).second)
      return;
    Snapshot::Thread& thread = named_after(located.doer, at.thread);
    if (located.written.sort == Sort::kReceive) {
      add_receive(show_mail(program_.model, terms_, located.written), at.is_held, thread);
    } else {
      (at.is_held ? thread.held : thread.offers).push_back(show(program_.model, terms_, located.written));
    }
  }

  Program& program_;
  const Terms& terms_;
  Valuation valuation_;
  Budget& budget_;
  std::vector<Snapshot::Thread> threads_;
  std::vector<Visit> pending_;
  std::set<std::tuple<std::size_t, TermRef, bool>> seen_;
  std::set<std::tuple<std::size_t, Action, bool>> actions_;
  std::set<std::tuple<std::size_t, MailPattern, bool>> patterns_;
};

/// Of a map, only the values that are new.
std::vector<Binding> changes_of(const syntax::Model& model, const std::string& name, const syntax::Type& type,
                                Value before, Value after) {
  if (before == after) return {};
  if (type.sort != syntax::Sort::kMap) return {{name, syntax::show_value(model, type, after)}};
  std::vector<Binding> changes;
  for (std::size_t i = 0; i < type.key().size(); ++i) {
    const Value old = model.store->items(before)[i];
    const Value fresh = model.store->items(after)[i];
    if (old == fresh) continue;
    const std::string key = syntax::show_value(model, type.key(), model.store->nth(type.key(), i));
    append(changes, changes_of(model, fmt::format("{}[{}]", name, key), type.element(), old, fresh));
  }
  return changes;
}

/// Whether each thread of a running term has ended, or has the mark that it is at the start of an actor's body.
bool has_only_starts(const Program& program, TermRef term, std::span<const Value> values) {
  const Terms& terms = program.terms;
  const Kind kind = terms.kind(term);
  if (kind == Kind::kMerge || kind == Kind::kParallel) {
    return std::ranges::all_of(terms.operands(term),
                               [&](TermRef part) { return has_only_starts(program, part, values); });
  }
  if (kind == Kind::kInterrupt) {
    const TermRef entry = terms.operand(term, 2);
    if (terms.kind(entry) != Kind::kGuarded ||
        !program.guards.has_passed(terms.as<GuardedTerm>(entry).guard, kAtStart, values))
      return false;
  }
  if (kind >= Kind::kSequence) return has_only_starts(program, terms.operand(term), values);
  const GuardId guard = kind == Kind::kGuarded ? terms.as<GuardedTerm>(term).guard : kTrue;
  return terms.is_finished(term) ? program.guards.holds(guard, values)
                                 : program.guards.has_passed(guard, kAtStart, values);
}

}  // namespace

EventDescription ModelSource::describe(const net::Net& net, const net::Firing& firing) const {
  EventDescription description{.label = std::string(net.labels.text(firing.label()))};
  std::vector<std::string> actions;
  for (const net::Move* move : firing.moves()) {
    if (move->data) {
      const auto touch = [&](Touch::Kind kind, VariableId variable) {
        if (index(variable) < program_.model.variables.size())
          description.touches.push_back({kind, program_.model.variables[variable].name});
      };
      for (const VariableId read : move->data->reads) touch(Touch::Kind::kReads, read);
      for (const VariableId written : move->data->writes) touch(Touch::Kind::kWrites, written);
    }
    for (auto [told, end] = told_changes_.equal_range(move->note); told != end; ++told) {
      const Change& change = program_.marks[told->second];
      const syntax::Model& model = program_.model;
      const syntax::Process& actor = model.processes[model.addresses[syntax::family_of(model, change.address)].actor];
      append(
          description.changes,
          changes_of(model, syntax::show_address(model, change.address) + "." + actor.parameter_names[change.parameter],
                     actor.parameters[change.parameter], change.before.value(), change.after));
    }
    for (const LocatedAction& located : actions_of(*move)) {
      description.origins.push_back(program_.origin(located.doer));
      if (located.partner != kNo<TermRef>) description.origins.push_back(program_.origin(located.partner));
      if (!move->is_offer()) actions.push_back(show(program_.model, program_.terms, located.written));
      if (located.written.sort == Sort::kSend)
        description.sent = std::make_shared<const Mail>(show_mail(program_.model, program_.terms, located.written));
      if (located.written.sort == Sort::kReceive)
        description.received = std::make_shared<const Mail>(show_mail(program_.model, program_.terms, located.written));
      if (move->flag != kNo<PlaceId> && !move->sets_flag)
        description.created_before = syntax::show_address(program_.model, located.written.address);
    }
    if (move->enqueues != kNo<PlaceId>)
      description.touches.push_back({Touch::Kind::kEnqueues, description.sent->address});
    if (move->dequeues != kNo<PlaceId> && description.received)
      description.touches.push_back({Touch::Kind::kDequeues, description.received->address});
  }
  if (firing.both[0]->is_offer())
    actions.push_back(show(program_.model, program_.terms, channel_results_[firing.both[0]->channel]));
  std::ranges::sort(actions);
  for (const std::string& action : actions) description.action += (description.action.empty() ? "" : "|") + action;
  return description;
}

std::vector<net::Site> ModelSource::sites_of(const net::Move& move) const {
  std::vector<net::Site> sites;
  for (const LocatedAction& located : actions_of(move)) {
    sites.push_back(program_.site(located.doer));
    if (located.partner != kNo<TermRef>) sites.push_back(program_.site(located.partner));
  }
  return sites;
}

void ModelSource::add_to(Snapshot& snapshot, net::Tokens tokens, std::span<const Value> values, Budget& budget) {
  if (const Mailboxes::Letter* const letter = mailboxes_.letter(tokens.place)) {
    snapshot.mail.push_back({show_mail(program_.model, program_.terms, letter->receive), tokens.count});
  }
  const Site site = placement_.site(tokens.place);
  if (site.use != Site::kThread) return;
  constexpr std::uint32_t kMostCopiesListed = 100;
  for (const Snapshot::Thread& thread : ThreadLister(program_, values, budget).list(site.term)) {
    snapshot.threads.insert(snapshot.threads.end(), std::min(tokens.count, kMostCopiesListed), thread);
  }
}

std::vector<Binding> ModelSource::describe(std::span<const Value> values) const {
  std::vector<Binding> bindings;
  for (std::size_t i = 0; i < program_.model.variables.size(); ++i) {
    const auto variable = id_at<VariableId>(i);
    if (variable < program_.model.first_mirror || program_.marks.keeps(variable))
      bindings.push_back(describe(variable, values[i]));
  }
  return bindings;
}

Binding ModelSource::describe(VariableId variable, Value value) const {
  const syntax::Variable& declared = program_.model.variables[variable];
  return {declared.name, syntax::show_value(program_.model, declared.type, value)};
}

std::vector<Binding> ModelSource::describe_change(VariableId variable, Value before, Value after) const {
  const syntax::Variable& declared = program_.model.variables[variable];
  return changes_of(program_.model, declared.name, declared.type, before, after);
}

net::Letter ModelSource::letter(PlaceId message) const {
  const Action& receive = mailboxes_.letter(message)->receive;
  const std::span<const Value> arguments = program_.terms.tuples[receive.arguments];
  return {receive.address, index(receive.name), {arguments.begin(), arguments.end()}};
}

bool ModelSource::is_idle(PlaceId place, std::span<const Value> values, Budget& budget) {
  const TermRef term = placement_.site(place).term;
  const auto only_receives = [](const Snapshot::Thread& thread) { return thread.offers.empty(); };
  return has_only_starts(program_, term, values) &&
         std::ranges::all_of(ThreadLister(program_, values, budget).list(term), only_receives);
}

Surplus ModelSource::describe_growth(const net::Net& net, std::span<const PlaceId> places) const {
  Surplus surplus{.by_new = program_.analysis.has_new()};
  for (const PlaceId place : places) {
    if (const Mailboxes::Letter* const letter = mailboxes_.letter(place)) {
      surplus.mail.push_back(show_mail(program_.model, program_.terms, letter->receive));
      continue;
    }
    const std::vector<net::Move>& moves = net[place].outgoing.moves;
    const bool acts = !moves.empty() && !actions_of(moves.front()).empty();
    const TermRef term = placement_.site(place).term;
    const TermRef first = acts                                           ? actions_of(moves.front()).front().doer
                          : program_.terms.kind(term) == Kind::kSequence ? program_.terms.operand(term)
                                                                         : term;
    surplus.threads.push_back(acts || program_.terms.kind(first) == Kind::kSelect ? program_.origin(first) : Origin{});
  }
  return surplus;
}

}  // namespace causeq::aptc
