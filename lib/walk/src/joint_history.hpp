// What two runs that match event by event must remember of their past, in a form that does not name events.
//
// A slot of either side carries a matched event *directly* if no other matched event lies between the two, and
// *indirectly* if one does. Once no slot carries it directly, it can be a direct cause no more, and is forgotten. The
// *footprint* of an event says which slots carry it, and how. Events with equal footprints will cause the same events,
// so one stands for all, and the history is just the set of footprints. That is what lets the runs after `ok(1)` and
// after `fail(1)` meet again.
//
// The cost of a change is the number of events that the touched slots carry, times a logarithm.
#pragma once

#include <boost/container/small_vector.hpp>

#include "causeq/base/both.hpp"
#include "causeq/base/budget.hpp"
#include "causeq/walk/shared_maps.hpp"

namespace causeq::walk {

/// The position of a matched event in the present run.
enum class EventId : std::uint32_t {};
enum class SlotId : std::uint32_t {};

struct Cause {
  EventId event;
  bool is_direct;

  friend auto operator<=>(const Cause&, const Cause&) = default;
};

/// Sorted, with each event once.
using Causes = boost::container::small_vector<Cause, 2>;

class JointHistory {
 public:
  /// A value of `Causes`, which lasts until the next `commit` or `roll_back`.
  enum class SetId : std::uint32_t {};
  static constexpr SetId kNoCauses{0};

  struct Checkpoint {
    std::size_t events = 0;
    std::size_t event_log = 0;
    std::size_t slot_log = 0;
    std::size_t merges = 0;
    MapId footprints = kEmptyMap;
  };

  JointHistory(SharedMaps& maps, Budget& budget) : maps_(maps), pacer_(budget), sets_(1) {}

  /// The slot that a side calls by these two numbers.
  [[nodiscard]] SlotId slot(Hand hand, std::uint32_t owner, std::uint32_t position);

  [[nodiscard]] const Causes& operator[](SetId set) const { return sets_[set]; }
  [[nodiscard]] SetId read(SlotId slot);
  /// The union, in which an event is direct only if it is indirect in no part.
  [[nodiscard]] SetId unite(std::span<const SetId> parts);
  /// Adds a matched event with these causes, and returns what it carries.
  [[nodiscard]] SetId add_event(const Causes& causes);

  /// Takes effect at `commit`, so that all reads see the slots as they were.
  void write(SlotId slot, SetId set) { writes_.emplace_back(set, slot); }
  void commit();

  /// Two histories with the same identity give all later events the same causes.
  [[nodiscard]] MapId identity() const { return footprints_; }

  [[nodiscard]] Checkpoint checkpoint() const {
    return {events_.size(), event_log_.size(), slot_log_.size(), merges_.size(), footprints_};
  }
  void roll_back(const Checkpoint& checkpoint);

  /// Each event that has come to stand for another, with that one.
  [[nodiscard]] std::span<const std::pair<EventId, EventId>> merges() const { return merges_; }

 private:
  struct Event {
    MapId footprint = kEmptyMap;
    std::size_t direct_slots = 0;       ///< 0 once it is forgotten, or another stands for it
    std::uint32_t update = UINT32_MAX;  ///< its place in `updates_`, during a commit
  };
  struct Slot {
    Causes causes;           ///< may still list forgotten events
    SetId set = kNo<SetId>;  ///< if it has been read since the last commit
  };
  /// What one commit does to one event.
  struct Update {
    EventId event;
    std::vector<SharedMaps::Change> removed;
    /// The groups of writes that carry it: the position of the first, times two, plus one if directly.
    std::vector<std::uint32_t> added;
  };

  [[nodiscard]] bool is_forgotten(Cause cause) const { return events_[cause.event].direct_slots == 0; }
  Update& update_of(EventId event);
  void collect_updates();
  MapId footprint_after(Update& update, MapId rest);
  void update_footprints();
  void own(MapId footprint, EventId event);
  void forget_sets();

  SharedMaps& maps_;
  Pacer pacer_;
  Interner<SlotId, std::uint32_t> slot_names_;
  IdVector<SlotId, Slot> slots_;
  IdVector<EventId, Event> events_;
  IdVector<MapId, EventId> owners_;  ///< the event that had a footprint last
  MapId footprints_ = kEmptyMap;

  IdVector<SetId, Causes> sets_;
  std::vector<SlotId> read_;
  std::vector<std::pair<SetId, SlotId>> writes_;
  std::vector<Update> updates_;  ///< the first `update_count_` are in use; the others keep their memory
  std::size_t update_count_ = 0;

  std::vector<std::pair<EventId, Event>> event_log_;
  std::vector<std::pair<SlotId, Causes>> slot_log_;
  std::vector<std::pair<EventId, EventId>> merges_;
};

}  // namespace causeq::walk
