#include "label_order.hpp"

#include <boost/dynamic_bitset.hpp>

namespace causeq::certify {
namespace {

using Bits = boost::dynamic_bitset<>;

/// For each action, a set of numbers.
class ActionTable {
 public:
  void add(LabelId action, std::size_t number) {
    if (index(action) >= rows_.size()) rows_.resize(index(action) + 1);
    if (number >= rows_[action].size()) rows_[action].resize(2 * number + 1);
    rows_[action].set(number);
  }
  [[nodiscard]] bool has(LabelId action, std::size_t number) const {
    return index(action) < rows_.size() && number < rows_[action].size() && rows_[action][number];
  }
  [[nodiscard]] bool is_empty(LabelId action) const { return index(action) >= rows_.size() || rows_[action].empty(); }

 private:
  IdVector<LabelId, Bits> rows_;
};

/// Whether two enabled events race, or both need the only token of a place and pass their causes on to all they leave.
bool are_ordered(const net::Net& net, const net::TokenGame& game, const Firing& a, const Firing& b) {
  bool ordered = false;
  for (const Move* one : a.moves()) {
    for (const Move* two : b.moves()) {
      net::for_each_prior_use(*one, [&](net::UseId prior) {
        net::for_each_use(*two, [&](net::UseId use) { ordered = ordered || use == prior; });
      });
      for (const net::Arc& arc : one->inputs) {
        const bool is_whole = &arc != one->inputs.data() || (!one->wiring && !two->wiring);
        const bool is_single = game.count(arc.place) == 1 && net[arc.place].slots != 0;
        ordered =
            ordered || (is_whole && is_single && std::ranges::count(two->inputs, arc.place, &net::Arc::place) != 0);
      }
    }
  }
  return ordered;
}

/// Follows what an event may be carried by, through silent events, to the visible events that it causes directly. All
/// else that those need can happen first, and so lies `beside` the event when that is enabled.
class Taints {
 public:
  Taints(const net::Net& net, const Structure& structure, FunctionRef<bool(PlaceId)> is_beside, Tau tau, Meter& meter)
      : net_(net), structure_(structure), is_beside_(is_beside), tau_(tau), meter_(meter) {}

  /// The labels of those events.
  std::vector<LabelId> effects_of(const Moves& moves) && {
    for (const Move* move : moves) taint_results(*move);
    while (!open_.empty()) {
      const Move& move = *open_.back();
      open_.pop_back();
      if (!is_possible(move)) continue;
      if (!move.is_offer()) happen(move);
      for (const Move* partner : move.is_offer() ? structure_.partners(move) : Moves()) {
        if (!is_possible(*partner)) continue;
        happen(move);
        happen(*partner);
      }
    }
    return std::move(effects_);
  }

 private:
  [[nodiscard]] bool may_be_marked(PlaceId place) const { return is_beside_(place) || places_.contains(place); }
  [[nodiscard]] bool is_possible(const Move& move) const {
    meter_.step(move.inputs.size());
    return std::ranges::all_of(move.inputs, [&](net::Arc arc) { return may_be_marked(arc.place); });
  }

  void happen(const Move& move) {
    if (!moves_.insert(&move).second) return;
    tau_ == Tau::kSilent&& move.label == kTau ? taint_results(move) : effects_.push_back(move.label);
  }

  void taint_results(const Move& move) {
    for (const net::Arc arc : move.outputs) taint(arc.place);
    structure_.for_each_racer(move, [&](const Move& racer) { open_.push_back(&racer); });
  }

  void taint(PlaceId id) {
    meter_.step();
    if (!places_.insert(id).second) return;
    const net::Place& place = net_[id];
    append(open_, structure_[id].takers);
    append(open_, structure_[id].askers);
    if (place.fork) {
      for (const net::Fork::Branch branch : place.fork->branches) taint(branch.place);
      if (place.fork->overflow != kNo<PlaceId>) taint(place.fork->overflow);
    }
    const auto may_come = [&](PlaceId input) { return may_be_marked(input); };
    if (place.join != kNo<net::JoinId> && std::ranges::all_of(net_.joins[place.join].inputs, may_come))
      taint(net_.joins[place.join].output);
  }

  const net::Net& net_;
  const Structure& structure_;
  FunctionRef<bool(PlaceId)> is_beside_;
  Tau tau_;
  Meter& meter_;
  std::unordered_set<PlaceId> places_;
  std::unordered_set<const Move*> moves_;
  Moves open_;
  std::vector<LabelId> effects_;
};

}  // namespace

bool add_states_with_label_order(const Claim& claim, Pair& pair, Meter& meter) {
  Both<ActionTable> beside;     // the places that are marked while an action is enabled
  Both<ActionTable> unordered;  // the actions of two enabled events that may be concurrent
  ActionTable linked;
  const auto watch = [&](Hand hand, Exploration& exploration) {
    exploration.on_marking = [&, hand](StateView, bool) {
      const net::TokenGame& game = exploration.game();
      for (const Firing& one : game.firings()) {
        const LabelId a = exploration.action_of(one.label());
        if (pair.alphabet.is_silent(a)) continue;
        meter.step((game.marked().size() + game.firings().size()) / 4);
        for (const net::Tokens tokens : game.marked()) beside[hand].add(a, index(tokens.place));
        for (const Firing& two : game.firings()) {
          const LabelId b = exploration.action_of(two.label());
          if (!unordered[hand].has(a, index(b)) && !are_ordered(claim.systems[hand]->net(), game, one, two))
            unordered[hand].add(a, index(b));
        }
      }
    };
  };
  bool is_whole = true;
  const auto link = [&](Hand hand, Exploration& exploration) {
    const net::Net& net = claim.systems[hand]->net();
    is_whole = is_whole && net.is_fully_expanded();
    if (!is_whole) return;
    const Structure structure(net, meter);
    IdVector<LabelId, Moves> labelled(net.labels.size());
    net.for_each_move([&](const Move& move) { labelled[move.label].push_back(&move); });
    for (std::size_t i = 0; i < labelled.size(); ++i) {
      const LabelId a = exploration.action_of(id_at<LabelId>(i));
      if (beside[hand].is_empty(a)) continue;
      const auto is_beside = [&](PlaceId place) { return beside[hand].has(a, index(place)); };
      Taints taints(net, structure, is_beside, pair.alphabet.tau(), meter);
      for (const LabelId b : std::move(taints).effects_of(labelled[id_at<LabelId>(i)]))
        linked.add(a, index(exploration.action_of(b)));
    }
  };
  pair.add_states(Keeps::kHistories, watch, link);

  // Two concurrent events also leave a state that has both, and the second again after the first.
  for (std::size_t i = 0; is_whole && i < pair.graph.state_count(); ++i) {
    const Hand hand = i < index(pair.start.right) ? Hand::kLeft : Hand::kRight;
    const std::span<const Edge> row = pair.graph.row(id_at<StateId>(i));
    for (const Edge first : row) {
      meter.step(1 + row.size() / 4);
      const auto follows = [&](Edge second) {
        return linked.has(first.label, index(second.label)) && unordered[hand].has(first.label, index(second.label)) &&
               !pair.graph.edges_with(first.target, second.label).empty();
      };
      if (std::ranges::any_of(row, follows)) return false;
    }
  }
  return is_whole;
}

}  // namespace causeq::certify
