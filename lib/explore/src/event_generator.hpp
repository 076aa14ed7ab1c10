// The edges of an `EventGraph`.
#pragma once

#include <deque>

#include "causeq/explore/event_graph.hpp"
#include "causeq/net/token_game.hpp"
#include "fitting.hpp"

namespace causeq {

class EventGenerator final : public PackedGenerator {
 public:
  using Event = EventGraph::Event;

  EventGenerator(net::Net& net, EventGraph::Options options, Budget& budget);

  /// Call before each run of a search. `budget` must last as long as that.
  void prepare(Budget& budget);
  bool expand(StateView state, Access access, Successors& out) override;
  [[nodiscard]] Work work_per_edge() const override;
  [[nodiscard]] std::optional<BitNet> compile(Budget& budget) override;

  /// The first state, in the layout of the net, and the moves that were skipped on the way there.
  [[nodiscard]] const State& initial() const { return initial_; }
  [[nodiscard]] std::span<const net::Move* const> first_moves() const { return first_moves_; }
  /// The first two stand for no event.
  [[nodiscard]] const IdVector<LabelId, Event, std::deque<Event>>& events() const { return events_; }
  [[nodiscard]] bool has_skipped() const { return has_skipped_; }

 private:
  /// A packed state that is being changed. It keeps only the places of the slice, and notes where tokens arrive.
  struct Draft : net::WithoutLoads<Draft> {
    const net::Layout* layout = nullptr;
    const certify::Slice* slice = nullptr;
    State state;
    std::vector<net::PlaceId> arrivals;
    std::vector<const net::Move*> skipped;

    [[nodiscard]] bool keeps(net::PlaceId place) const;
    [[nodiscard]] std::uint32_t count(net::PlaceId place) const { return layout->count(state, place); }
    void add(net::PlaceId place, std::uint32_t tokens);
    void remove(net::PlaceId place, std::uint32_t tokens) { layout->remove(state, place, tokens); }
    void set_count(net::PlaceId place, std::uint32_t tokens);
  };

  struct alignas(64) Worker {
    net::TokenGame game;
    Draft draft;
    std::vector<net::Value> values;
    std::vector<net::MoveId> key;
  };

  void add_edge(net::Rules& rules, Access access, Worker& worker, StateView state, const net::Firing& firing,
                Successors& out);
  void assign(Worker& worker, const net::Firing& firing) const;
  void skip_ahead(net::Rules& rules, Access access, Draft& draft);
  /// The move that a thread makes as soon as it is on `place`, if any.
  const net::Move* skipped_at(net::Rules& rules, Access access, net::PlaceId place);
  LabelId label_of(const net::Firing& firing, std::span<const net::Move* const> skipped, Access access,
                   std::vector<net::MoveId>& key);

  net::Net& net_;
  EventGraph::Options options_;
  Budget* budget_ = nullptr;
  std::vector<Worker> workers_;
  State initial_;
  std::vector<const net::Move*> first_moves_;

  // These grow only under exclusive access.
  IdVector<net::PlaceId, std::optional<const net::Move*>> skipped_;
  Interner<LabelId, net::MoveId> keys_;
  IdVector<LabelId, Event, std::deque<Event>> events_;
  IdVector<net::MoveId, LabelId> plain_;  ///< for a move that is an edge of the token game whenever it happens
  bool has_skipped_ = false;
};

}  // namespace causeq
