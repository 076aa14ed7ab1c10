#include "causeq/net/subnet.hpp"

#include "causeq/base/containers.hpp"

namespace causeq::net {

std::vector<Arc> Subnet::start(Net& net, Budget&) {
  net.variables = whole_.variables;
  net.store = whole_.store;
  net.lineages = whole_.lineages;
  net.spawns = whole_.spawns;
  net.breadth = 1;
  return initial_tokens(net);
}

std::vector<Arc> Subnet::initial_tokens(Net& net) {
  std::vector<Arc> tokens;
  for (const Arc arc : whole_.initial_tokens()) tokens.push_back({copy_of(net, arc.place), arc.weight});
  return tokens;
}

PlaceId Subnet::copy_of(Net& net, PlaceId original) {
  if (const auto known = places_.find(original); known != places_.end()) return known->second;
  const Place& model = whole_[original];
  const PlaceId place = model.role == Role::kMessage ? net.add_message(copy_of_queue(net, model.queue), model.slots)
                                                     : net.add_place(model.role, model.slots, model.in_region);
  places_.emplace(original, place);
  if (model.in_context) net.put_in_context(place);
  for (const InboxId inbox : model.inboxes) {
    if (const auto copy = inboxes_.find(inbox); copy != inboxes_.end()) net.add_to_inbox(copy->second, place);
  }
  originals_.resize(index(place) + 1, kNo<PlaceId>);
  originals_[place] = original;
  if (model.lists_moves()) net.breadth = std::max(net.breadth, std::min(places_.size(), breadth()));
  for (const RegionId region : model.regions) net.add_to_region(copy_of(net, region), place);
  if (model.join != kNo<JoinId> && keeps_join(original) && joins_.insert(model.join).second) {
    Join join = whole_.joins[model.join];
    for (PlaceId& input : join.inputs) input = copy_of(net, input);
    join.output = copy_of(net, join.output);
    net.add_join(std::move(join));
  }
  return place;
}

ChannelId Subnet::copy_of(Net& net, ChannelId original) {
  if (original == kNo<ChannelId>) return original;
  const ChannelId channel = channels_.try_emplace(original, id_at<ChannelId>(channels_.size())).first->second;
  net.channel_count = channels_.size();
  return channel;
}

RegionId Subnet::copy_of(Net& net, RegionId original) {
  const auto [entry, added] = regions_.try_emplace(original);
  if (added) entry->second = net.regions.add({});
  return entry->second;
}

InboxId Subnet::copy_of(Net& net, InboxId original) {
  if (const auto known = inboxes_.find(original); known != inboxes_.end()) return known->second;
  const InboxId inbox = net.add_inbox(copy_of_queue(net, whole_[original].queue));
  inboxes_.emplace(original, inbox);
  for (const PlaceId message : whole_[original].messages) {
    if (const auto copy = places_.find(message); copy != places_.end()) net.add_to_inbox(inbox, copy->second);
  }
  return inbox;
}

Move Subnet::copy_of(Net& net, const Move& original) {
  Move move = original;
  move.note = moves_.add(&original);
  move.label = net.labels.import(whole_.labels, original.label);
  for (Arc& arc : move.inputs) arc.place = copy_of(net, arc.place);
  for (Arc& arc : move.outputs) arc.place = output_for(net, original, arc.place);
  if (move.flag != kNo<PlaceId>) move.flag = copy_of(net, move.flag);
  if (move.context) {
    Context context = *move.context;
    for (Context::Bound& bound : context.bounds) bound.place = copy_of(net, bound.place);
    for (PlaceId& place : context.resets) place = copy_of(net, place);
    move.context = std::make_shared<const Context>(std::move(context));
  }
  move.channel = copy_of(net, move.channel);
  return move;
}

Move Subnet::stand_in_for(Net& net, const Move& original) {
  return {.label = net.labels.import(whole_.labels, original.label),
          .channel = copy_of(net, original.channel),
          .side = original.side,
          .via = original.via,
          .note = moves_.add(&original)};
}

Outgoing Subnet::outgoing(Net& net, PlaceId place, std::span<const Value> values, Budget& budget) {
  const PlaceId original = original_of(place);
  if (original == kNo<PlaceId>) return {own_moves(net, place), {}, std::vector(can_end(place) ? 1 : 0, kTrue)};
  Outgoing result;
  const Rules::Listing listing = rules_.listing(original, values);
  Pacer pacer(budget);
  for (const Move& move : listing.moves) {
    pacer.step();
    add_moves(net, move, result.moves);
  }
  std::vector<PlaceId> pending;
  for (const InboxId inbox : listing.inboxes) {
    result.inboxes.push_back(copy_of(net, inbox));
    std::ranges::copy_if(whole_[inbox].messages, std::back_inserter(pending),
                         [&](PlaceId message) { return is_always_pending(message); });
  }
  make_set(pending);
  for (const PlaceId message : pending) {
    pacer.step();
    for (const Move& move : rules_.receptions(original, values, message)) add_moves(net, move, result.moves);
  }
  result.endings = whole_[original].outgoing.endings;
  result.selectors = whole_[original].outgoing.selectors;
  amend(net, original, listing.inboxes, result);
  return result;
}

std::vector<Move> Subnet::receptions(Net& net, PlaceId place, std::span<const Value> values, PlaceId message, Budget&) {
  std::vector<Move> result;
  for (const Move& move : rules_.receptions(original_of(place), values, original_of(message)))
    add_moves(net, move, result);
  return result;
}

std::vector<Fork::Branch> Subnet::branches(Net& net, PlaceId original_fork) {
  std::vector<Fork::Branch> result = whole_[original_fork].fork->branches;
  for (Fork::Branch& branch : result) branch.place = copy_of(net, branch.place);
  return result;
}

/// Whether the initial marking of the whole has a token in the region of this copy of a fork, or of a later one.
bool Subnet::is_used_at_start(PlaceId original_fork) const {
  if (original_fork == kNo<PlaceId> || !whole_[original_fork].fork) return false;
  const Fork& fork = *whole_[original_fork].fork;
  const auto is_marked = [&](PlaceId place) { return whole_.layout().count(whole_.initial(), place) != 0; };
  return std::ranges::any_of(whole_.regions[fork.region], is_marked) || is_used_at_start(fork.overflow);
}

/// A subnet may start with tokens in the copy of a region. Analyses must then see that the fork can put more there.
Fork Subnet::fork(Net& net, PlaceId place, Budget&) {
  const Fork& original = *rules_.expanded(original_of(place)).fork;
  return {branches(net, original_of(place)), original.naming,
          original.region == kNo<RegionId> ? kNo<RegionId> : copy_of(net, original.region),
          is_used_at_start(original.overflow) ? copy_of(net, original.overflow) : kNo<PlaceId>};
}

bool Subnet::is_final(std::span<const Tokens> marked) const {
  std::vector<Tokens> originals;
  for (const Tokens tokens : marked) {
    if (original_of(tokens.place) != kNo<PlaceId>) originals.push_back({original_of(tokens.place), tokens.count});
  }
  std::ranges::sort(originals, {}, &Tokens::place);
  return whole_.source().is_final(originals);
}

EventDescription Subnet::describe(const Net& net, const Firing& firing) const {
  Firing original{};
  for (std::size_t i = 0; i < firing.moves().size(); ++i) original.both[i] = moves_[firing.both[i]->note];
  if (original.both[0] != nullptr) return whole_.source().describe(whole_, original);
  const std::string label(net.labels.text(firing.label()));
  return {label, label};
}

void Subnet::add_to(Snapshot& snapshot, Tokens tokens, std::span<const Value> values, Budget& budget) {
  const PlaceId original = original_of(tokens.place);
  if (original != kNo<PlaceId>) whole_.source().add_to(snapshot, {original, tokens.count}, values, budget);
}

Surplus Subnet::describe_growth(const Net&, std::span<const PlaceId> places) const {
  std::vector<PlaceId> originals;
  for (const PlaceId place : places) {
    if (original_of(place) != kNo<PlaceId>) originals.push_back(original_of(place));
  }
  return whole_.source().describe_growth(whole_, originals);
}

}  // namespace causeq::net
