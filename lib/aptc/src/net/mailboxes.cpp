#include "mailboxes.hpp"

#include <fmt/core.h>

#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/subterms.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::aptc {

using syntax::Discipline;

void Mailboxes::declare_queues(net::Net& net, syntax::TermId root, Budget& budget) {
  const auto is_bag = [](const syntax::AddressFamily& family) { return family.discipline == Discipline::kBag; };
  if (program_.open || std::ranges::all_of(program_.model.addresses, is_bag)) return;
  const auto receives = [&](syntax::TermId term) { return program_.model.terms[term].form == syntax::Form::kReceive; };
  net.may_select =
      std::ranges::any_of(program_.model.addresses, &syntax::AddressFamily::is_selective) &&
      std::ranges::any_of(subterms(program_.model, root, syntax::Bodies::kCalledOrCreated, &budget), receives);
  sharing_ = QueueSharing(program_.model, root, budget);
  sharing_.for_each_shared_end([&](QueueEnd end, Value address, Value sender) {
    budget.poll();
    if (!variables_.try_emplace({end, address, sender}, id_at<VariableId>(net.variables.size())).second) return;
    if (variables_.size() > syntax::kMaxVariables) {
      throw LimitReached(Limit::kCapacity, fmt::format("more than {} ends of queues may be shared between threads",
                                                       syntax::kMaxVariables));
    }
    net.variables.push_back({.type = {.high = 0}});
  });
}

Discipline Mailboxes::discipline(Value address) const {
  return program_.model.addresses[syntax::family_of(program_.model, address)].discipline;
}

bool Mailboxes::is_selective(Value address) const {
  return program_.model.addresses[syntax::family_of(program_.model, address)].is_selective;
}

void Mailboxes::refuse_tests_of_variables(const LocatedAction& located, const Effects& effects) const {
  if (located.written.sort != Sort::kReceive || !is_selective(located.written.address)) return;
  if (effects.guard == kTrue && effects.argument_reads.empty()) return;
  throw InputError(program_.refusal_at(
      located.doer, fmt::format("`{}` is `selective`, so what is received from it may not depend on a `var`; keep the "
                                "value in a parameter or in the actor's state",
                                syntax::show_address(program_.model, located.written.address))));
}

net::PlaceId Mailboxes::queue(net::Net& net, Value address, Value sender) {
  if (discipline(address) == Discipline::kBag) return kNo<net::PlaceId>;
  const auto [entry, added] = queues_.try_emplace({address, sender});
  if (added) entry->second = net.add_queue(is_selective(address));
  return entry->second;
}

net::PlaceId Mailboxes::place(net::Net& net, Action action, Value sender) {
  action.sort = Sort::kReceive;
  if (discipline(action.address) != Discipline::kPairwiseFifo) sender = syntax::kNobody;
  const auto [entry, added] = places_.try_emplace({action, sender});
  if (!added) return entry->second;
  const net::PlaceId message = entry->second = net.add_message(queue(net, action.address, sender));
  letters_.emplace(message, &entry->first);
  if (!inboxes_.empty()) file(net, message);
  return message;
}

void Mailboxes::file(net::Net& net, net::PlaceId message) {
  const Action& receive = letters_.at(message)->receive;
  Pigeonhole& pigeonhole = pigeonholes_[{receive.address, receive.name}];
  pigeonhole.messages.push_back(message);
  for (const Mask& mask : pigeonhole.masks) sort_in(net, message, mask);
}

net::InboxId Mailboxes::inbox(net::Net& net, const MailPattern& pattern) {
  // Messages are sorted into pigeonholes only once the first inbox is asked for, since many models have none.
  if (inboxes_.empty()) {
    for (const auto& [letter, message] : places_) file(net, message);
  }
  Mask mask;
  for (const Partial& argument : pattern.arguments) mask.push_back(argument.has_value());
  Pigeonhole& pigeonhole = pigeonholes_[{pattern.address, pattern.name}];
  if (pigeonhole.masks.insert(mask).second) {
    for (const net::PlaceId message : pigeonhole.messages) sort_in(net, message, mask);
  }
  return find_or_add(net, pattern);
}

net::InboxId Mailboxes::find_or_add(net::Net& net, const MailPattern& pattern) {
  const auto [entry, added] = inboxes_.try_emplace(pattern);
  if (added) {
    const std::optional<Value> sender = sharing_.only_sender(pattern.address);
    entry->second = net.add_inbox(sender ? queue(net, pattern.address, *sender) : kNo<net::PlaceId>);
  }
  return entry->second;
}

void Mailboxes::sort_in(net::Net& net, net::PlaceId message, const Mask& mask) {
  const Action& receive = letters_.at(message)->receive;
  MailPattern pattern{receive.address, receive.name, std::vector<Partial>(mask.size())};
  for (std::size_t i = 0; i < mask.size(); ++i) {
    if (mask[i]) pattern.arguments[i] = program_.terms.tuples[receive.arguments][i];
  }
  net.add_to_inbox(find_or_add(net, pattern), message);
}

std::optional<Diagnostic> Mailboxes::refusal(const LocatedAction& located) const {
  const Action& send = located.written;
  if (send.sort != Sort::kSend || !sharing_.has_nameless_senders(send.address) ||
      program_.self_of(located.doer) != syntax::kNobody) {
    return std::nullopt;
  }
  return program_.refusal_at(
      located.doer,
      fmt::format("`{}` is `pairwise fifo`, but threads outside any actor may send to it side by side, and they would "
                  "count as one sender; make each sender an `actor`, or declare it `fifo` if one queue is meant",
                  syntax::show_address(program_.model, send.address)));
}

const Mailboxes::Letter* Mailboxes::letter(net::PlaceId place) const {
  const auto found = letters_.find(place);
  return found == letters_.end() ? nullptr : found->second;
}

VariableId Mailboxes::variable(QueueEnd end, net::PlaceId message) const {
  const Letter& pending = *letters_.at(message);
  const auto found = variables_.find({end, pending.receive.address, pending.sender});
  return found == variables_.end() ? kNo<VariableId> : found->second;
}

}  // namespace causeq::aptc
