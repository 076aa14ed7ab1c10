#include "causeq/reduction/parts.hpp"

#include <unordered_map>
#include <unordered_set>

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {
namespace {

using net::Move;
using net::PlaceId;
using net::Role;

/// Whether all branches of `fork` start with the same causes.
bool starts_together(const Dependencies& tables, PlaceId fork) {
  bool together = true;
  if (fork == kNo<PlaceId> || tables.net()[fork].slots <= 1) return together;
  tables.for_each_supplier(
      fork, [&](const Move& move) { together = together && !move.wiring; },
      [&](PlaceId supplier) { together = together && starts_together(tables, supplier); });
  return together;
}

/// The connected components of a net without one fork, and without the joins that are not wholly inside them.
class ForkComponents {
 public:
  struct Component {
    Part part;
    bool is_closed = true;  ///< whether it is entered by the fork alone
    bool has_moves = false;
  };

  ForkComponents(const Dependencies& tables, PlaceId fork, std::span<const PlaceId> entries, Pacer& pacer)
      : tables_(tables), net_(tables.net()), fork_(fork), pacer_(pacer) {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (net_[entries[i]].role == Role::kJoin) continue;
      if (!owners_.contains(entries[i])) grow_from(entries[i]);
      components_[owners_.at(entries[i])].part.branches.push_back(i);
    }
    for (const net::Arc arc : fork == kNo<PlaceId> ? net::Arcs{} : net_.initial_tokens()) open(arc.place);
    for (const PlaceId entry : entries) {
      if (net_[entry].role == Role::kJoin) open(entry);
    }
    for (std::size_t i = 0; i < components_.size(); ++i) find_exits(i);
  }

  [[nodiscard]] std::span<Component> all() { return components_; }
  [[nodiscard]] std::size_t work() const { return owners_.size() + moves_.size(); }

 private:
  void open(PlaceId place) {
    if (const auto owner = owners_.find(place); owner != owners_.end()) components_[owner->second].is_closed = false;
  }

  void add(PlaceId place) {
    pacer_.step();
    Component& component = components_.back();
    const auto [owner, added] = owners_.try_emplace(place, components_.size() - 1);
    if (place == fork_ || owner->second != components_.size() - 1) {
      component.is_closed = false;
      open(place);
    } else if (added) {
      component.part.places.push_back(place);
    }
  }

  void add(const Move& move) {
    if (!moves_.insert(move.id).second) return;
    Part& part = components_.back().part;
    components_.back().has_moves = true;
    if (move.label != kTau) part.actions.push_back(move.label);
    for (const net::Arc arc : move.inputs) add(arc.place);
    for (const net::Arc arc : move.outputs) add(arc.place);
    if (move.flag != kNo<PlaceId>) add(move.flag);
    if (move.queued() != kNo<PlaceId>) add(net_[move.queued()].queue);
  }

  void grow_from(PlaceId entry) {
    components_.emplace_back().part.fork = fork_;
    add(entry);
    for (std::size_t i = 0; i < components_.back().part.places.size(); ++i) {
      const PlaceId id = components_.back().part.places[i];
      const net::Place& place = net_[id];
      for (const net::MoveId taker : tables_.takers[id]) add(tables_.move(taker));
      tables_.for_each_neighbour(id, [&](PlaceId neighbour) { add(neighbour); });
      tables_.for_each_supplier(
          id, [&](const Move& move) { add(move); },
          [&](PlaceId supplier) {
            // What the fork passes to its overflow copy enters by another way.
            if (supplier != fork_ || id == net_[fork_].fork->overflow) add(supplier);
          });
      if (place.fork) {
        for (const net::Fork::Branch& branch : place.fork->branches) add(branch.place);
      }
      if (place.role == Role::kJoin && place.slots == 0) add(net_.joins[place.join].output);
    }
    make_set(components_.back().part.actions);
  }

  void find_exits(std::size_t number) {
    Component& component = components_[number];
    for (const PlaceId place : component.part.places) {
      pacer_.step();
      if (net_[place].role != Role::kJoin) continue;
      const auto owner = owners_.find(tables_.pending_place(place));
      if (owner == owners_.end() || owner->second != number) component.part.exits.push_back(place);
    }
  }

  const Dependencies& tables_;
  const net::Net& net_;
  PlaceId fork_;
  Pacer& pacer_;
  std::vector<Component> components_;
  std::unordered_map<PlaceId, std::size_t> owners_;
  std::unordered_set<net::MoveId> moves_;
};

/// Goes through the net from its start, and steps over each part that it finds.
class PartFinder {
 public:
  PartFinder(const Dependencies& tables, Budget& budget)
      : tables_(tables), net_(tables.net()), pacer_(budget), reached_(tables.place_count(), false) {}

  std::vector<Part> find() && {
    std::vector<PlaceId> entries;
    for (const net::Arc arc : net_.initial_tokens()) entries.push_back(arc.place);
    split(kNo<PlaceId>, entries);
    for (std::size_t i = 0; i < queue_.size(); ++i) {
      const net::Place& place = net_[queue_[i]];
      if (place.join != kNo<net::JoinId>) reach(net_.joins[place.join].output);
      for (const net::MoveId taker : tables_.takers[queue_[i]]) {
        for (const net::Arc arc : tables_.move(taker).outputs) reach(arc.place);
      }
      if (!place.fork) continue;
      entries.clear();
      for (const net::Fork::Branch& branch : place.fork->branches) entries.push_back(branch.place);
      split(queue_[i], entries);
    }
    return std::move(parts_);
  }

 private:
  void reach(PlaceId place) {
    pacer_.step();
    if (!reached_[place]) queue_.push_back(place);
    reached_[place] = true;
  }

  /// A thread that the join does not wait for would outlive the part.
  [[nodiscard]] bool ends_with_its_exits(const Part& part) const { return part.exits.empty() || !net_.spawns; }

  void split(PlaceId fork, std::span<const PlaceId> entries) {
    std::vector<bool> is_in_a_part(entries.size());
    const bool has_time = work_ < tuning::kPassesToFindParts * (net_.place_count() + net_.move_count());
    if (entries.size() > 1 && has_time && starts_together(tables_, fork)) {
      ForkComponents components(tables_, fork, entries, pacer_);
      work_ += components.work();
      const bool divides = std::ranges::count_if(components.all(), &ForkComponents::Component::has_moves) > 1;
      for (auto& [part, is_closed, has_moves] : components.all()) {
        if (!divides || !is_closed || part.actions.empty() || !ends_with_its_exits(part)) continue;
        for (const std::size_t branch : part.branches) is_in_a_part[branch] = true;
        for (const PlaceId exit : part.exits) reach(exit);
        parts_.push_back(std::move(part));
      }
    }
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (!is_in_a_part[i]) reach(entries[i]);
    }
  }

  const Dependencies& tables_;
  const net::Net& net_;
  Pacer pacer_;
  IdVector<PlaceId, bool> reached_;
  std::vector<PlaceId> queue_;
  std::size_t work_ = 0;
  std::vector<Part> parts_;
};

}  // namespace

std::vector<Part> find_parts(const Dependencies& tables, Budget& budget) {
  assert(tables.place_count() == tables.net().place_count());
  // A final marking ties together places that share nothing else.
  if (tables.net().source().has_final_markings()) return {};
  return PartFinder(tables, budget).find();
}

}  // namespace causeq::reduction
