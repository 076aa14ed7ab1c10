#include "causeq/net/net.hpp"

#include <bit>

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/marking.hpp"

namespace causeq::net {
namespace {

constexpr unsigned kWidestField = 8;

/// Moving the places touches fresh pages, which is slow, while room that is never used costs only addresses.
std::size_t room_for(std::size_t places) { return places * (places < 100'000 ? 8 : 2); }

std::vector<Value> initial_values(const Net& net) {
  std::vector<Value> values;
  values.reserve(net.variables.size());
  for (const data::Variable& variable : net.variables) values.push_back(variable.initial);
  return values;
}

/// What the token game takes for granted of every source.
[[maybe_unused]] bool is_well_formed(const Net& net, const Move& move) {
  const auto keeps_tokens = [&](Arc arc) {
    const Role role = net[arc.place].role;
    return arc.weight > 0 && (role <= Role::kToken || role == Role::kMessage);
  };
  if (!std::ranges::all_of(move.inputs, keeps_tokens)) return false;
  if (move.enqueues != kNo<PlaceId> && move.dequeues != kNo<PlaceId>) return false;
  if (move.flag != kNo<PlaceId> && net[move.flag].role != Role::kFlag) return false;
  if (move.data && !(is_set(move.data->reads) && is_set(move.data->writes))) return false;
  if (!move.wiring || move.wiring->targets.empty()) return true;
  return move.wiring->targets.size() == net[move.outputs.front().place].slots;
}

/// The first layout has counters in order of place, since there are no states yet to fit it to.
std::vector<Layout::Field> first_fields(const Net& net, std::span<const Arc> initial) {
  std::uint32_t most_tokens = 1;
  for (const Arc arc : initial) most_tokens = std::max(most_tokens, arc.weight);
  const unsigned token_width = std::min(kWidestField, static_cast<unsigned>(std::bit_width(most_tokens)));

  std::vector<Layout::Field> fields;
  std::size_t bits = 0;
  for (std::size_t i = 0; i < net.place_count() && bits <= tuning::kMostBitsOfFirstLayout; ++i) {
    const auto place = id_at<PlaceId>(i);
    switch (net[place].role) {
      case Role::kFork: continue;
      case Role::kToken: fields.push_back({{place}, token_width}); break;
      case Role::kMessage: fields.push_back({{place}, 2}); break;
      case Role::kQueue: fields.push_back({{place}, kWidestField}); break;
      default: fields.push_back({{place}, 1});
    }
    bits += fields.back().width;
  }
  if (bits > tuning::kMostBitsOfFirstLayout) {
    for (; bits > tuning::kBitsOfSparseFirstLayout; fields.pop_back()) bits -= fields.back().width;
  }
  return fields;
}

}  // namespace

PlaceId pending_place(const Net& net, PlaceId input) {
  while (net[input].slots != 0) {
    const Join& join = net.joins[net[input].join];
    input = net[join.inputs.back()].slots == 0 ? join.inputs.back() : join.output;
  }
  return input;
}

std::vector<data::Variable> stored_variables(const Net& net) {
  if (!net.is_fully_expanded()) return net.variables;
  std::vector<data::Variable> variables = net.variables;
  for (data::Variable& variable : variables) variable.type.low = variable.type.high = variable.initial;
  net.for_each_move([&](const Move& move) {
    for_each_change(move,
                    [&](VariableId written) { variables[index(written)].type = net.variables[index(written)].type; });
  });
  return variables;
}

std::vector<Move> Source::receptions(Net&, PlaceId, std::span<const Value>, PlaceId, Budget&) {
  throw InternalError("this net has no inboxes");
}
Fork Source::fork(Net&, PlaceId, Budget&) { throw InternalError("this net has no forks"); }
PlaceId Source::overflow(Net&, PlaceId) { throw InternalError("this net has no forks"); }
bool Source::holds(GuardId, std::span<const Value>, data::Trail&) const {
  throw InternalError("this net has no guards");
}
std::vector<VariableId> Source::variables_of(GuardId) const { throw InternalError("this net has no guards"); }
bool Source::is_final(std::span<const Tokens>) const { throw InternalError("this net has no final markings"); }
std::vector<Assignment> Source::assignments(const Firing&, std::span<const Value>, data::Trail&) const {
  throw InternalError("this net has no variables");
}
std::vector<Binding> Source::describe(std::span<const Value>) const { return {}; }
Binding Source::describe(VariableId, Value) const { throw InternalError("this net has no variables"); }
std::vector<Binding> Source::describe_change(VariableId, Value, Value) const { return {}; }
Letter Source::letter(PlaceId) const { throw InternalError("this net has no mail"); }
bool Source::is_idle(PlaceId, std::span<const Value>, Budget&) { throw InternalError("this net has no actors"); }

Net::Net(std::unique_ptr<Source> source, Budget& budget) : source_(std::move(source)) {
  add_place(Role::kToken, 0);
  places_[kSink].expanded = true;
  const std::vector<Arc> tokens = source_->start(*this, budget);
  initial_tokens_.assign(tokens.begin(), tokens.end());
  initial_values_ = initial_values(*this);
  Rules rules(*this, Access::kExclusive, budget);
  Marking marking(Tracking::kCounts);
  marking.start(rules, tokens, initial_values_);
  if (source_->expands_ahead()) expand_all(tuning::kArcsExpandedAtStart, budget);
  layout_ = Layout(first_fields(*this, tokens), stored_variables(*this));
  marking.store(layout_, initial_);
}

PlaceId Net::add_place(Role role, std::uint32_t slots, bool in_region) {
  ++effort_;
  has_queues_ |= role == Role::kQueue;
  Place place{.role = role, .in_region = in_region, .slots = slots};
  place.expanded = !place.lists_moves() && role != Role::kFork;
  if (places_.size() == places_.capacity()) places_.reserve(room_for(places_.size()));
  return places_.add(std::move(place));
}

PlaceId Net::add_queue(bool is_selective) {
  const PlaceId queue = add_place(Role::kQueue, 0);
  places_[queue].is_selective = is_selective;
  return queue;
}

PlaceId Net::add_message(PlaceId queue, std::uint32_t slots) {
  assert(queue == kNo<PlaceId> || places_[queue].role == Role::kQueue);
  const PlaceId place = add_place(Role::kMessage, slots);
  places_[place].queue = queue;
  return place;
}

JoinId Net::add_join(Join join) {
  const JoinId id = joins.add(std::move(join));
  for (const PlaceId input : joins[id].inputs) {
    assert(places_[input].role == Role::kJoin && places_[input].join == kNo<JoinId> && "a place feeds one join");
    places_[input].join = id;
  }
  return id;
}

void Net::add_to_region(RegionId region, PlaceId place) {
  regions[region].push_back(place);
  places_[place].regions.push_back(region);
}

void Net::adopt(std::vector<Move>& moves, PlaceId place, VariantId variant) {
  const auto queued_among = [&](const Arcs& arcs) {
    const auto found = std::ranges::find_if(arcs, [&](Arc arc) { return places_[arc.place].queue != kNo<PlaceId>; });
    return found == arcs.end() ? kNo<PlaceId> : found->place;
  };
  for (Move& move : moves) {
    move.id = checked_id<MoveId>(move_count_++);
    move.variant = variant;
    move.enqueues = queued_among(move.outputs);
    move.dequeues = queued_among(move.inputs);
    assert(move.place() == place && is_well_formed(*this, move));
  }
  effort_ += 1 + moves.size() * places_[place].slots;
}

PlaceId Net::only_queue_of(const Outgoing& outgoing) const {
  boost::container::small_vector<PlaceId, 8> queues;
  for (const Move& move : outgoing.moves) {
    if (move.dequeues == kNo<PlaceId>) return kNo<PlaceId>;
    queues.push_back(places_[move.dequeues].queue);
  }
  for (const InboxId inbox : outgoing.inboxes) queues.push_back(inboxes_[inbox].queue);
  make_set(queues);
  return queues.size() == 1 && !may_select ? queues.front() : kNo<PlaceId>;
}

void Net::expand(PlaceId place, Budget& budget) {
  assert(!places_[place].expanded);
  budget.poll();
  // Growing the table of places is the one large allocation here.
  if (places_.size() + places_.size() / 16 > places_.capacity()) {
    budget.claim(places_.size() * sizeof(Place));
    places_.reserve(room_for(places_.size()));
  }
  const std::size_t before = effort_;
  if (places_[place].role == Role::kFork) {
    auto fork = std::make_unique<Fork>(source_->fork(*this, place, budget));
    breadth = std::max(breadth, fork->branches.size());
    places_[place].fork = std::move(fork);
  } else {
    Outgoing outgoing = source_->outgoing(*this, place, initial_values_, budget);
    if (outgoing.selectors.empty()) {
      adopt(outgoing.moves, place, kNo<VariantId>);
      listen({place, kNo<VariantId>}, outgoing.inboxes);
      outgoing.only_queue = only_queue_of(outgoing);
    } else {
      effort_ += 1 + outgoing.moves.size();
      outgoing.moves.clear();
      outgoing.inboxes.clear();
    }
    places_[place].outgoing = std::move(outgoing);
  }
  places_[place].expanded = true;
  budget.spend((effort_ - before) * tuning::kWorkPerNetItem);
}

boost::container::small_vector<Value, 4> Net::variant_key(PlaceId place, std::span<const Value> values) const {
  boost::container::small_vector<Value, 4> key{index(place)};
  for (const VariableId variable : places_[place].outgoing.selectors) key.push_back(values[index(variable)]);
  return key;
}

VariantId Net::find_variant(PlaceId place, std::span<const Value> values) const {
  const auto key = variant_key(place, values);
  return variant_keys_.find({key.data(), key.size()});
}

VariantId Net::add_variant(PlaceId place, std::span<const Value> values, Budget& budget) {
  if (const VariantId known = find_variant(place, values); known != kNo<VariantId>) return known;
  Outgoing outgoing = source_->outgoing(*this, place, values, budget);
  const auto key = variant_key(place, values);
  const VariantId variant = variant_keys_.intern({key.data(), key.size()});
  adopt(outgoing.moves, place, variant);
  budget.spend((1 + outgoing.moves.size()) * tuning::kWorkPerNetItem);
  listen({place, variant}, outgoing.inboxes);
  return variants_.add(std::move(outgoing));
}

bool Net::add_all_variants(PlaceId place, std::size_t effort, Budget& budget) {
  const std::vector<VariableId> selectors = places_[place].outgoing.selectors;
  if (selectors.empty()) return true;
  double valuations = 1;
  for (const VariableId selector : selectors) valuations *= static_cast<double>(variables[index(selector)].type.size());
  if (valuations > static_cast<double>(effort)) return false;
  std::vector<Value> values = initial_values_;
  for (std::uint64_t number = 0;; ++number) {
    // The number has a digit for each selector.
    std::uint64_t rest = number;
    for (const VariableId selector : selectors) {
      const data::Type& type = variables[index(selector)].type;
      values[index(selector)] = store->nth(type, rest % type.size());
      rest /= type.size();
    }
    if (rest != 0) return true;
    if (effort_ > effort) return false;
    budget.poll();
    add_variant(place, values, budget);
  }
}

bool Net::expand_all(std::size_t effort, Budget& budget) {
  try {
    while (!is_fully_expanded()) {
      if (expanded_places_ == places_.size()) {
        if (!add_all_receptions(unpaired_.front(), effort, budget)) return false;
        pairings_[unpaired_.front()].is_due = false;
        unpaired_.pop_front();
        continue;
      }
      const auto place = id_at<PlaceId>(expanded_places_);
      if (!places_[place].expanded) {
        if (effort_ > effort) return false;
        expand(place, budget);
      }
      if (!add_all_variants(place, effort, budget)) return false;
      ++expanded_places_;
    }
    return true;
  } catch (const LimitReached& reached) {
    // A term that is too deep to expand may well be unreachable.
    if (reached.limit() != Limit::kCapacity) throw;
    return false;
  }
}

void Net::for_each_move(FunctionRef<void(const Move&)> visit) const {
  for (const Place& place : places_) std::ranges::for_each(place.outgoing.moves, visit);
  for (const Outgoing& variant : variants_) std::ranges::for_each(variant.moves, visit);
  for (const std::vector<Move>& moves : receptions_) std::ranges::for_each(moves, visit);
}

Net& Rules::growing() {
  if (access_ == Access::kShared) throw NeedsExclusiveAccess();
  return net_;
}

const Outgoing& Rules::variant(PlaceId place, std::span<const Value> values) {
  VariantId id = net_.find_variant(place, values);
  if (id == kNo<VariantId>) id = growing().add_variant(place, values, budget_);
  return net_.variants_[id];
}

std::uint32_t Rules::requeued(const Move& move, std::uint32_t order) {
  const std::span<const PlaceId> before = net_.queues_[order];
  assert(move.dequeues == kNo<PlaceId> || net_.is_next(move, order));
  boost::container::small_vector<PlaceId, 16> after(before.begin(), before.end());
  if (move.dequeues != kNo<PlaceId>) after.erase(std::ranges::find(after, move.dequeues));
  if (move.enqueues != kNo<PlaceId>) after.push_back(move.enqueues);
  return order_of({after.data(), after.size()});
}

std::uint32_t Rules::order_of(std::span<const PlaceId> messages) {
  if (const std::optional<std::uint32_t> known = net_.queues_.find(messages)) return *known;
  Queues& queues = growing().queues_;
  budget_.spend(messages.size());
  return queues.add(messages);
}

PlaceId Rules::overflow(PlaceId fork) {
  Fork& rule = *net_.places_[fork].fork;
  if (rule.overflow == kNo<PlaceId>) rule.overflow = growing().source_->overflow(net_, fork);
  return rule.overflow;
}

}  // namespace causeq::net
