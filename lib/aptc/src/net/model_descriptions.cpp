// A model's net in the user's terms.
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
      if (seen_.emplace(next.thread, next.term).second) visit(next);
    }
    std::erase_if(threads_,
                  [](const Snapshot::Thread& thread) { return thread.awaits.empty() && thread.offers.empty(); });
    return std::move(threads_);
  }

 private:
  struct Visit {
    TermRef term;
    std::size_t thread = 0;
    bool in_choice = false;  ///< the branches of a merge are one thread until the choice is made
  };

  void visit(Visit at) {
    budget_.poll();
    const TermRef term = program_.unfold(at.term, budget_);
    const Kind kind = terms_.kind(term);
    if (kind == Kind::kEvent || kind == Kind::kOpen || kind == Kind::kCreate) return add_action(term, at.thread);
    if (kind == Kind::kSelect) return add_selection(term, at.thread);
    if (kind == Kind::kGuarded) threads_[at.thread].guarded |= !may_hold(terms_.as<GuardedTerm>(term).guard);
    Terms::Operands operands = terms_.operands(term);
    if (kind == Kind::kSequence && !starts_with_guard(term)) operands.pop_back();
    if (kind == Kind::kInterrupt) operands.pop_back();
    const bool chooses = kind == Kind::kChoice || kind == Kind::kInterrupt;
    const bool forks = !at.in_choice && !chooses && kind != Kind::kSequence && operands.size() > 1;
    const std::size_t first = threads_.size();
    if (forks) threads_.resize(first + operands.size(), {.guarded = threads_[at.thread].guarded});
    for (std::size_t i = operands.size(); i-- > 0;) {
      pending_.push_back({operands[i], forks ? first + i : at.thread, at.in_choice || chooses});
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
    if (thread.awaits.empty() && thread.offers.empty()) thread.origin = origin;
    if (origin.actor.starts_with(thread.origin.actor + "(")) thread.origin.actor = origin.actor;
    return thread;
  }

  void add_selection(TermRef select, std::size_t number) {
    Snapshot::Thread& thread = named_after(select, number);
    for (const SelectingReceive& receive : program_.receives_of(select)) {
      if (patterns_.emplace(number, receive.pattern).second)
        thread.awaits.push_back(show_mail(program_.model, receive.pattern));
    }
  }

  void add_action(TermRef leaf, std::size_t number) {
    const LocatedAction located = program_.perform(leaf, valuation_).first;
    if (located.written.sort == Sort::kFault || !actions_.emplace(number, located.written).second) return;
    Snapshot::Thread& thread = named_after(located.doer, number);
    if (located.written.sort == Sort::kReceive) {
      thread.awaits.push_back(show_mail(program_.model, terms_, located.written));
    } else {
      thread.offers.push_back(show(program_.model, terms_, located.written));
    }
  }

  Program& program_;
  const Terms& terms_;
  Valuation valuation_;
  Budget& budget_;
  std::vector<Snapshot::Thread> threads_;
  std::vector<Visit> pending_;
  std::set<std::pair<std::size_t, TermRef>> seen_;
  std::set<std::pair<std::size_t, Action>> actions_;
  std::set<std::pair<std::size_t, MailPattern>> patterns_;
};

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

std::vector<Snapshot::Binding> ModelSource::describe(std::span<const Value> values) const {
  std::vector<Snapshot::Binding> bindings;
  for (const syntax::Variable& variable : program_.model.variables) {
    const Value value = values[bindings.size()];
    bindings.push_back({variable.name, syntax::show_value(program_.model, variable.type, value)});
  }
  return bindings;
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
