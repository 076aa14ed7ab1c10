#include "joint_history.hpp"

#include <array>
#include <cassert>

#include "causeq/base/containers.hpp"

namespace causeq::walk {
namespace {

/// Whether adding `part` would leave `whole` as it is.
bool absorbs(const Causes& whole, const Causes& part) {
  return std::ranges::all_of(part, [&](Cause cause) {
    const auto found = std::ranges::lower_bound(whole, cause.event, {}, &Cause::event);
    return found != whole.end() && found->event == cause.event && (cause.is_direct || !found->is_direct);
  });
}

}  // namespace

SlotId JointHistory::slot(Hand hand, std::uint32_t owner, std::uint32_t position) {
  const auto [id, added] = slot_names_.insert(std::array{static_cast<std::uint32_t>(hand), owner, position});
  if (added) slots_.emplace_back();
  return id;
}

JointHistory::SetId JointHistory::read(SlotId id) {
  pacer_.step();
  Slot& slot = slots_[id];
  if (slot.set != kNo<SetId>) return slot.set;
  Causes causes;
  std::ranges::remove_copy_if(slot.causes, std::back_inserter(causes), [&](Cause each) { return is_forgotten(each); });
  read_.push_back(id);
  return slot.set = causes.empty() ? kNoCauses : sets_.add(std::move(causes));
}

/// After a barrier a thousand threads each join a large set with a small part of it, and must all share the result.
JointHistory::SetId JointHistory::unite(std::span<const SetId> parts) {
  if (parts.empty()) return kNoCauses;
  const auto weight = [&](SetId part) { return sets_[part].size(); };
  const SetId largest = std::ranges::max(parts, {}, weight);
  if (std::ranges::all_of(parts, [&](SetId part) { return part == largest || absorbs(sets_[largest], sets_[part]); })) {
    return largest;
  }
  Causes all;
  for (const SetId part : parts) {
    pacer_.step(all.size());
    append(all, sets_[part]);
    std::inplace_merge(all.begin(), all.end() - static_cast<std::ptrdiff_t>(weight(part)), all.end());
  }
  // An indirect cause sorts before a direct one, and so is the one that stays.
  all.erase(std::unique(all.begin(), all.end(), [](Cause a, Cause b) { return a.event == b.event; }), all.end());
  return sets_.add(std::move(all));
}

JointHistory::SetId JointHistory::add_event(const Causes& causes) {
  Causes carried = causes;
  for (Cause& cause : carried) cause.is_direct = false;
  carried.push_back({events_.add({}), true});
  return sets_.add(std::move(carried));
}

JointHistory::Update& JointHistory::update_of(EventId id) {
  pacer_.step();
  Event& event = events_[id];
  if (event.update == UINT32_MAX) {
    event_log_.emplace_back(id, event);
    event.update = static_cast<std::uint32_t>(update_count_++);
    if (updates_.size() < update_count_) updates_.emplace_back();
    Update& update = updates_[event.update];
    update.event = id;
    update.removed.clear();
    update.added.clear();
  }
  return updates_[event.update];
}

/// Notes for each event which slots it leaves and which it enters, and counts those that carry it directly.
void JointHistory::collect_updates() {
  for (const auto& [set, slot] : writes_) {
    for (const Cause cause : slots_[slot].causes) {
      // A count that has only just dropped to 0 belongs to an event that is being updated.
      if (is_forgotten(cause) && events_[cause.event].update == UINT32_MAX) continue;
      update_of(cause.event).removed.push_back({index(slot), 0});
      if (cause.is_direct) --events_[cause.event].direct_slots;
    }
  }
  for (std::size_t first = 0, end = 0; first < writes_.size(); first = end) {
    while (end < writes_.size() && writes_[end].first == writes_[first].first) ++end;
    for (const Cause cause : sets_[writes_[first].first]) {
      update_of(cause.event).added.push_back(static_cast<std::uint32_t>(2 * first + (cause.is_direct ? 1 : 0)));
      if (cause.is_direct) events_[cause.event].direct_slots += end - first;
    }
  }
}

MapId JointHistory::footprint_after(Update& update, MapId rest) {
  std::vector<SharedMaps::Change>& changes = update.removed;
  changes.clear();
  for (const std::uint32_t group : update.added) {
    const SetId set = writes_[group / 2].first;
    for (std::size_t i = group / 2; i < writes_.size() && writes_[i].first == set; ++i) {
      changes.push_back({index(writes_[i].second), 1 + group % 2});
    }
  }
  return maps_.changed(rest, changes);
}

void JointHistory::own(MapId footprint, EventId event) {
  if (index(footprint) >= owners_.size()) owners_.resize(2 * std::size_t{index(footprint)} + 1, kNo<EventId>);
  owners_[footprint] = event;
}

void JointHistory::update_footprints() {
  const std::span<Update> updates = std::span(updates_).first(update_count_);
  std::vector<SharedMaps::Change> members;
  std::vector<MapId> rests;
  for (Update& update : updates) {
    pacer_.step(1 + update.removed.size());
    Event& event = events_[update.event];
    members.push_back({index(event.footprint), 0});
    rests.push_back(event.direct_slots == 0 ? kEmptyMap : maps_.changed(event.footprint, update.removed));
    event = {.direct_slots = event.direct_slots};
  }
  // Events that keep the same slots and gain the same slots get the same footprint, which is computed once.
  Interner<MapId, std::uint32_t> cases;
  IdVector<MapId, MapId> results;
  for (std::size_t i = 0; i < updates.size(); ++i) {
    Update& update = updates[i];
    pacer_.step(1 + update.added.size());
    if (events_[update.event].direct_slots == 0) continue;
    update.added.push_back(index(rests[i]));
    const auto [number, is_new] = cases.insert(update.added);
    update.added.pop_back();
    if (is_new) results.push_back(footprint_after(update, rests[i]));
    const MapId footprint = results[number];
    const EventId owner = index(footprint) < owners_.size() ? owners_[footprint] : kNo<EventId>;
    if (index(owner) < events_.size() && events_[owner].footprint == footprint) {
      events_[update.event].direct_slots = 0;
      merges_.emplace_back(owner, update.event);
    } else {
      events_[update.event].footprint = footprint;
      own(footprint, update.event);
      members.push_back({index(footprint), 1});
    }
  }
  footprints_ = maps_.changed(footprints_, members);
  update_count_ = 0;
}

void JointHistory::commit() {
  std::ranges::sort(writes_);
  collect_updates();
  update_footprints();
  for (std::size_t i = 0; i < writes_.size(); ++i) {
    const auto [set, slot] = writes_[i];
    Causes& causes = sets_[set];
    pacer_.step(1 + causes.size());
    if (i == 0 || writes_[i - 1].first != set) {
      causes.erase(std::remove_if(causes.begin(), causes.end(), [&](Cause each) { return is_forgotten(each); }),
                   causes.end());
    }
    slot_log_.emplace_back(slot, std::exchange(slots_[slot].causes, causes));
  }
  writes_.clear();
  forget_sets();
}

void JointHistory::forget_sets() {
  for (const SlotId slot : read_) slots_[slot].set = kNo<SetId>;
  read_.clear();
  sets_.resize(1);
}

void JointHistory::roll_back(const Checkpoint& checkpoint) {
  writes_.clear();  // of an edge that got stuck on its second side
  forget_sets();
  for (; slot_log_.size() > checkpoint.slot_log; slot_log_.pop_back()) {
    slots_[slot_log_.back().first].causes = std::move(slot_log_.back().second);
  }
  for (; event_log_.size() > checkpoint.event_log; event_log_.pop_back()) {
    const auto& [id, event] = event_log_.back();
    events_[id] = event;
    own(event.footprint, id);
  }
  events_.resize(checkpoint.events);
  merges_.resize(checkpoint.merges);
  footprints_ = checkpoint.footprints;
}

}  // namespace causeq::walk
