#include "causeq/reduction/cone.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq::reduction {
namespace {

using net::Move;
using net::PlaceId;

/// A breadth-first search over places and moves.
class NetSearch {
 public:
  explicit NetSearch(Budget& budget) : pacer_(budget) {}

  void add(PlaceId place) {
    pacer_.step();
    if (seen_places_.insert(place).second) places_.push_back(place);
  }
  void add(const Move& move) {
    pacer_.step();
    if (seen_moves.insert(move.id).second) moves_.push_back(&move);
  }

  /// Stops when `on_move` returns false.
  void run(FunctionRef<void(PlaceId)> on_place, FunctionRef<bool(const Move&)> on_move) {
    std::size_t next_place = 0;
    for (std::size_t next = 0; next < moves_.size() && on_move(*moves_[next]); ++next) {
      while (next_place < places_.size()) on_place(places_[next_place++]);
    }
  }

  std::unordered_set<net::MoveId> seen_moves;

 private:
  Pacer pacer_;
  std::unordered_set<PlaceId> seen_places_;
  std::vector<PlaceId> places_;
  std::vector<const Move*> moves_;
};

/// Whether `place` leads to a join of more than a few threads, which may be a tree of joins.
bool awaits_many(const Dependencies& tables, PlaceId place) {
  const net::JoinId join = tables.net()[place].join;
  if (join == kNo<net::JoinId>) return false;
  const std::vector<PlaceId>& inputs = tables.net().joins[join].inputs;
  bool many = inputs.size() > tuning::kHubDegree;
  for (std::size_t i = 0; i < inputs.size() && !many; ++i) {
    tables.for_each_supplier(
        inputs[i], [](const Move&) {},
        [&](PlaceId supplier) {
          const net::JoinId inner = tables.net()[supplier].join;
          many = many || (inner != kNo<net::JoinId> && tables.net().joins[inner].inputs.size() > tuning::kHubDegree);
        });
  }
  return many;
}

/// Whether more than a few threads meet at `place`.
bool is_hub(const Dependencies& tables, PlaceId place) {
  const net::Place& hub = tables.net()[place];
  if (hub.fork && hub.fork->branches.size() > tuning::kHubDegree) return true;
  if (awaits_many(tables, place)) return true;
  return tables.takers[place].size() > tuning::kHubDegree ||
         tables.disturbers[Dependencies::watch_of(place)].size() > tuning::kHubDegree;
}

}  // namespace

Cone::Cone(const Dependencies& tables, std::span<const LabelId> actions, Kind kind, Budget& budget) : tables_(&tables) {
  NetSearch search(budget);
  for (const LabelId action : actions) {
    for (const net::MoveId id : tables.labelled(action)) search.add(tables.move(id));
  }
  const auto add_if_silent = [&](const Move& move) {
    if (move.label == kTau) search.add(move);
  };
  const auto on_place = [&](PlaceId place) {
    if (kind == Kind::kInfluence) {
      for (const net::MoveId taker : tables.takers[place]) add_if_silent(tables.move(taker));
    }
    tables.for_each_supplier(place, add_if_silent, [&](PlaceId supplier) { search.add(supplier); });
  };
  search.run(on_place, [&](const Move& move) {
    for (const net::Arc arc : move.inputs) search.add(arc.place);
    if (move.flag != kNo<PlaceId>) search.add(move.flag);
    tables.for_each_counterpart(move, add_if_silent);
    for (const net::VariableId selector : tables.net()[move.place()].outgoing.selectors) {
      for (const net::MoveId writer : tables.users[net::use_of(selector, net::Use::kWrite)])
        add_if_silent(tables.move(writer));
    }
    return true;
  });
  moves_ = std::move(search.seen_moves);
  budget.spend(moves_.size() * tuning::kWorkPerTabledMove);
}

std::vector<LabelId> nearby_actions(const Dependencies& tables, std::span<const Move* const> moves, std::size_t count,
                                    Budget& budget) {
  NetSearch search(budget);
  const auto add_move = [&](const Move& move) { search.add(move); };
  const auto add_place = [&](PlaceId place) {
    if (!is_hub(tables, place)) search.add(place);
  };
  const auto on_place = [&](PlaceId place) {
    const net::Place& here = tables.net()[place];
    for (const net::MoveId taker : tables.takers[place]) add_move(tables.move(taker));
    if (here.join != kNo<net::JoinId>) add_place(tables.net().joins[here.join].output);
    if (here.fork) {
      for (const net::Fork::Branch& branch : here.fork->branches) add_place(branch.place);
    }
    tables.for_each_supplier(place, add_move, add_place);
  };
  for (const Move* move : moves) add_move(*move);
  std::vector<LabelId> actions;
  search.run(on_place, [&](const Move& move) {
    if (move.label != kTau && std::ranges::count(actions, move.label) == 0) actions.push_back(move.label);
    for (const net::Arc arc : move.outputs) add_place(arc.place);
    tables.for_each_counterpart(move, add_move);
    for (const net::Arc arc : move.inputs) add_place(arc.place);
    return actions.size() < count;
  });
  return actions;
}

}  // namespace causeq::reduction
