// A run of each side, matched event by event, which can be taken back. Each change costs what it touches.
//
// A slot carries a matched event *directly* unless it carries a later one that this causes. The *footprint* of an event
// says which slots of both sides carry it, and how.
//
// Lemma. Two joint runs with the same markings and the same set of footprints have the same future: any two later
// events have the same causes after the one just if they have after the other.
//
// Proof. An event is a direct cause of another if some slot that this depends on carries it, and none indirectly. That,
// and its next footprint, follow from its footprint alone. An event that no slot carries directly is never one again.
#pragma once

#include "../nets/structure.hpp"
#include "causeq/certify/evidence.hpp"

namespace causeq::certify {

class JointRun {
 public:
  /// A set of matched events. Each member is the number of one times two, plus one if it is direct.
  enum class SetId : std::uint32_t {};
  /// A point of the tree of all the runs that have been made.
  enum class PointId : std::uint32_t {};

  JointRun(Both<net::Net*> nets, Meter& meter);

  [[nodiscard]] const net::Marking& marking(Hand hand) const { return sides_[hand].marking; }
  [[nodiscard]] bool terminates(Hand hand);
  /// Of an enabled event, at a point.
  [[nodiscard]] SetId direct_causes(Hand hand, const net::FiredEvent& event);

  /// At a point: fires two enabled events that have the same direct causes.
  void fire_matched(const Both<net::FiredEvent>& events);
  /// After those, or at the very start: fires an enabled event that is not matched.
  void fire(Hand hand, const Firing& firing, const net::Choice& choice = {});
  /// Makes a new point, and calls `on_place` on each place that has gained tokens or is a queue that has changed, and
  /// `on_variable` on each variable with a new value.
  PointId commit(FunctionRef<void(Hand, PlaceId)> on_place, FunctionRef<void(Hand, VariableId)> on_variable);

  /// By the lemma.
  [[nodiscard]] bool has_same_future_as(PointId other);
  /// To the point before this one, which is forgotten unless `is_kept`.
  void go_back(bool is_kept);

 private:
  enum class CellId : std::uint32_t {};

  /// A place with its count, or a variable with its value.
  struct Cell {
    net::Value number = 0;
    boost::container::small_vector<SetId, 2> slots;
  };
  struct Change {
    CellId cell;
    Cell before;
    Cell after;
  };
  struct Point {
    PointId parent;
    std::uint32_t depth;
    std::vector<Change> changes;
  };
  struct Side {
    net::Rules rules;
    std::size_t first_cell;  ///< its variables come first
    net::Marking marking{net::Tracking::kCauses};
    std::vector<VariableId> used;
  };
  /// How many sets have an event, of those that some slot carries.
  struct Carriers {
    std::uint32_t all = 0;
    std::uint32_t direct = 0;
  };
  using Cells = std::unordered_map<CellId, const Cell*>;

  [[nodiscard]] CellId cell_of(Hand hand, VariableId variable) const;
  [[nodiscard]] CellId cell_of(Hand hand, PlaceId place) const;
  [[nodiscard]] std::pair<Hand, std::size_t> owner_of(CellId cell) const;
  void set(CellId id, const Cell& cell);
  void count(const Cell& cell, int by);
  void collect_changes(Hand hand, std::vector<Change>& changes);
  SetId unite(std::vector<SetId> parts);
  SetId carried_into(Hand hand, const net::FiredEvent& event);
  [[nodiscard]] bool has_same_footprints(const Cells& others);

  Meter& meter_;
  Both<Side> sides_;
  IdVector<CellId, Cell> cells_;
  Interner<SetId, std::uint32_t> sets_;
  std::vector<std::uint32_t> slots_with_;  ///< each set
  std::vector<Carriers> carriers_;         ///< of each event
  std::unordered_map<SetId, SetId> direct_parts_;
  SetId event_{};  ///< what the matched event since the last point carries
  IdVector<PointId, Point> points_;
  PointId now_ = kNo<PointId>;
};

}  // namespace causeq::certify
