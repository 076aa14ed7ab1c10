// The moves that a thread gets for each message of its inboxes.
#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/threads.hpp"

namespace causeq::net {

InboxId Net::add_inbox(PlaceId queue) {
  pairings_.emplace_back();
  return inboxes_.add({queue});
}

void Net::add_to_inbox(InboxId inbox, PlaceId message) {
  assert(inboxes_[inbox].queue == kNo<PlaceId> || inboxes_[inbox].queue == places_[message].queue);
  inboxes_[inbox].messages.push_back(message);
  places_[message].inboxes.push_back(inbox);
  make_due(inbox);
}

void Net::listen(Listener listener, std::vector<InboxId>& inboxes) {
  make_set(inboxes);
  for (const InboxId inbox : inboxes) {
    pairings_[inbox].listeners.push_back(listener);
    make_due(inbox);
  }
}

void Net::make_due(InboxId inbox) {
  Pairing& pairing = pairings_[inbox];
  if (pairing.listeners.empty() || inboxes_[inbox].messages.empty()) return;
  if (!std::exchange(pairing.is_due, true)) unpaired_.push_back(inbox);
}

Net::ReceptionId Net::find_receptions(Listener listener, PlaceId message) const {
  return reception_keys_.find(std::array{index(listener.place), index(listener.variant), index(message)});
}

bool Net::looks_past(const Move& move, std::uint32_t order) const {
  if (!places_[places_[move.dequeues].queue].is_selective) return false;
  const Outgoing& listed = move.variant == kNo<VariantId> ? places_[move.place()].outgoing : variants_[move.variant];
  const Threads own = threads_of(*this, {{&move, nullptr}});
  const auto is_accepted = [&](PlaceId message) {
    const auto is_rival = [&](const Move& other) {
      return other.dequeues == message &&
             std::ranges::find_first_of(own, threads_of(*this, {{&other, nullptr}})) != own.end();
    };
    if (std::ranges::any_of(listed.moves, is_rival)) return true;
    if (std::ranges::find_first_of(listed.inboxes, places_[message].inboxes) == listed.inboxes.end()) return false;
    const ReceptionId known = find_receptions({move.place(), move.variant}, message);
    return known == kNo<ReceptionId> || std::ranges::any_of(receptions_[known], is_rival);
  };
  for (const PlaceId message : queues_[order]) {
    if (message == move.dequeues || is_accepted(message)) return message == move.dequeues;
  }
  return false;
}

Net::ReceptionId Net::add_receptions(Listener listener, PlaceId message, Budget& budget) {
  if (const ReceptionId known = find_receptions(listener, message); known != kNo<ReceptionId>) return known;
  budget.poll();
  std::vector<Value> of_variant;
  if (listener.variant != kNo<VariantId>) {
    of_variant = initial_values_;
    const std::vector<VariableId>& selectors = places_[listener.place].outgoing.selectors;
    for (std::size_t i = 0; i < selectors.size(); ++i)
      of_variant[index(selectors[i])] = variant_keys_[listener.variant][1 + i];
  }
  std::vector<Move> moves =
      source_->receptions(*this, listener.place, of_variant.empty() ? initial_values_ : of_variant, message, budget);
  assert(std::ranges::all_of(moves, [&](const Move& move) { return move.inputs.at(1).place == message; }));
  adopt(moves, listener.place, listener.variant);
  budget.spend((1 + moves.size()) * tuning::kWorkPerNetItem);
  receptions_.push_back(std::move(moves));
  return reception_keys_.intern(std::array{index(listener.place), index(listener.variant), index(message)});
}

/// One listener or one message at a time, since each reception may add to both.
bool Net::add_all_receptions(InboxId inbox, std::size_t effort, Budget& budget) {
  const auto pair = [&](std::size_t listener, std::size_t message) {
    if (effort_ <= effort)
      add_receptions(pairings_[inbox].listeners[listener], inboxes_[inbox].messages[message], budget);
    return effort_ <= effort;
  };
  while (true) {
    const std::size_t listeners = pairings_[inbox].paired_listeners;
    const std::size_t messages = pairings_[inbox].paired_messages;
    const bool has_listener = listeners < pairings_[inbox].listeners.size();
    if (!has_listener && messages == inboxes_[inbox].messages.size()) return true;
    for (std::size_t i = 0; i < (has_listener ? messages : listeners); ++i) {
      if (!(has_listener ? pair(listeners, i) : pair(i, messages))) return false;
    }
    ++(has_listener ? pairings_[inbox].paired_listeners : pairings_[inbox].paired_messages);
  }
}

std::optional<std::span<const Move>> Net::known_receptions(PlaceId place, PlaceId message) const {
  const auto listens = [&](InboxId inbox) {
    return std::ranges::binary_search(places_[place].outgoing.inboxes, inbox);
  };
  if (std::ranges::none_of(places_[message].inboxes, listens)) return std::span<const Move>();
  const ReceptionId found = find_receptions({place, kNo<VariantId>}, message);
  return found == kNo<ReceptionId> ? std::nullopt : std::optional<std::span<const Move>>(receptions_[found]);
}

std::span<const Move> Rules::receptions(PlaceId place, std::span<const Value> values, PlaceId message) {
  const Net::Listener listener{
      place, net_[place].outgoing.selectors.empty() ? kNo<VariantId> : net_.find_variant(place, values)};
  Net::ReceptionId id = net_.find_receptions(listener, message);
  if (id == kNo<Net::ReceptionId>) id = growing().add_receptions(listener, message, budget_);
  return net_.receptions_[id];
}

}  // namespace causeq::net
