// The rest of a side, with a *stand-in* for each subsystem.
//
// The stand-in for a machine is one thread that runs through it, and does at each port what the subsystem would do to
// the rest. That for one of a pair has a thread that ends in the exits, and one that can use any other port at any
// time, caused by nothing but its start. Their moves are visible, under labels that are the same on both sides.
#include "division.hpp"

namespace causeq::certify {
namespace {

class Surroundings final : public Bordered {
 public:
  Surroundings(const Division& division, Budget& budget) : Bordered(division, budget) {
    for (const std::unique_ptr<Cutout>& cutout : division.cutouts()) {
      for (const PlaceId fork : cutout->forks) started_by_[fork].push_back(cutout.get());
      for (const auto& [label, port] : cutout->moves) {
        if (port.move != nullptr && port.move->is_offer()) channel_labels_[port.move->channel][port.move->side] = label;
      }
    }
  }

 private:
  /// The threads of the stand-in for one of a pair.
  static constexpr StateId kEnding{0};
  static constexpr StateId kPorts{1};
  using Where = std::pair<const Cutout*, StateId>;

  // ---- Resources

  [[nodiscard]] bool is_free(PlaceId id) const {
    const net::Place& place = whole()[id];
    const PlaceId with = place.role == net::Role::kJoin ? pending_place(whole(), id) : place.queue;
    return !division().is_owned(resource(id)) && !division().is_owned(resource(with)) && !division().is_overheard(id);
  }

  [[nodiscard]] bool is_free(const Move& move) const {
    const auto is_place_free = [&](net::Arc arc) { return is_free(arc.place); };
    const auto is_owned = [&](auto id) { return division().is_owned(resource(id)); };
    if (move.is_offer() && (division().is_owned(resource(move.channel, move.side)) ||
                            std::ranges::any_of(whole()[move.place()].regions, is_owned)))
      return false;
    if (move.data &&
        (std::ranges::any_of(move.data->reads, is_owned) || std::ranges::any_of(move.data->writes, is_owned)))
      return false;
    return std::ranges::all_of(move.inputs, is_place_free) && std::ranges::all_of(move.outputs, is_place_free) &&
           !is_owned(move.flag) && !whole().labels.text(move.label).starts_with(division().marker);
  }

  // ---- The rest

  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens;
    for (const std::unique_ptr<Cutout>& cutout : division().cutouts()) {
      if (!cutout->starts_at_once) continue;
      for (const PlaceId place : start_of(net, *cutout)) tokens.push_back({place});
    }
    for (const auto& [place, count] : division().tokens_left(kNo<PlaceId>)) {
      if (count == 0) continue;
      if (!is_free(place)) throw Unfit("the rest starts within a subsystem");
      tokens.push_back({copy_of(net, place), static_cast<std::uint32_t>(count)});
    }
    net.breadth = std::max(net.breadth, tokens.size());
    return tokens;
  }

  std::vector<net::Fork::Branch> branches(net::Net& net, PlaceId fork) override {
    std::map<PlaceId, std::int64_t> left = division().tokens_left(fork);
    std::vector<net::Fork::Branch> result;
    for (const net::Fork::Branch branch : whole()[fork].fork->branches) {
      if (left[branch.place]-- <= 0) continue;
      if (!is_free(branch.place)) return {{trespasser(net)}};
      result.push_back({copy_of(net, branch.place), branch.first_slot});
    }
    // The stand-ins go before any branch that may end at once. All slots of the fork have the same causes.
    std::vector<net::Fork::Branch> stand_ins;
    for (const Cutout* cutout : started_by_[fork]) {
      for (const PlaceId place : start_of(net, *cutout)) stand_ins.push_back({place});
    }
    const bool has_join = !result.empty() && net[result.front().place].is_pending();
    result.insert(result.begin() + (has_join ? 1 : 0), stand_ins.begin(), stand_ins.end());
    return result;
  }

  void add_moves(net::Net& net, const Move& original, std::vector<Move>& out) override {
    const auto is_owned = [&](net::Arc arc) { return division().is_owned(resource(arc.place)); };
    const auto is_of_net = [&](net::Arc arc) { return whole()[arc.place].role == net::Role::kToken; };
    if (std::ranges::all_of(original.inputs, is_of_net) && std::ranges::any_of(original.inputs, is_owned)) return;
    if (!is_free(original)) return out.push_back(breach_by(net, original));
    out.push_back(copy_of(net, original));
    label_communication(net, original, out.back());
  }

  void amend(net::Net& net, PlaceId original, std::span<const net::InboxId> inboxes, net::Outgoing& outgoing) override {
    const auto is_owned = [&](auto id) { return division().is_owned(resource(id)); };
    const auto overhears = [&](net::InboxId inbox) { return std::ranges::any_of(whole()[inbox].messages, is_owned); };
    if (std::ranges::any_of(net::watched_by(whole(), original), is_owned) || std::ranges::any_of(inboxes, overhears))
      outgoing = {.moves = {breach_at(copy_of(net, original))}};
  }

  /// Nothing but the port offers on its side of a channel, so each communication there is an event of that port.
  void label_communication(net::Net& net, const Move& original, Move& move) const {
    const auto found = channel_labels_.find(original.channel);
    if (found != channel_labels_.end()) move.label = net.labels.action(found->second[0] + found->second[1]);
  }

  // ---- Stand-ins

  std::vector<PlaceId> start_of(net::Net& net, const Cutout& cutout) {
    std::vector<PlaceId> places;
    if (cutout.machine ? !has_ended({&cutout, kInitial}) : !cutout.moves.empty())
      places.push_back(place_of(net, {&cutout, cutout.machine ? kInitial : kEnding}));
    if (cutout.moves.size() > 1) places.push_back(place_of(net, {&cutout, kPorts}));
    return places;
  }

  [[nodiscard]] static bool has_ended(Where where) {
    const std::vector<Edge>& row = (*where.first->machine)[where.second];
    return row.size() == 1 && row.front().label == kTerminate;
  }

  /// It keeps each scope in use in which the subsystem has a port.
  PlaceId place_of(net::Net& net, Where where) {
    const auto [entry, is_new] = places_.try_emplace(where);
    if (!is_new) return entry->second;
    const Cutout& cutout = *where.first;
    const bool is_net = cutout.machine && whole()[cutout.entries.front().place].role == net::Role::kToken;
    entry->second = net.add_place(is_net ? net::Role::kToken : net::Role::kThread, 1, !cutout.forks.empty());
    states_.emplace(entry->second, where);
    if (!cutout.machine && where.second == kEnding) return entry->second;
    for (const net::RegionId scope : cutout.scopes) {
      if (!cutout.owned.contains(resource(scope))) net.add_to_region(copy_of(net, scope), entry->second);
    }
    return entry->second;
  }

  Move move_through(net::Net& net, const Port& port, PlaceId from, PlaceId to) {
    Move move = port.move != nullptr ? stand_in_for(net, *port.move) : own_move(kTau);
    move.inputs = {{from}};
    if (to != kNo<PlaceId>) move.outputs = {{to}};
    for (const net::Arc arc : port.inputs) move.inputs.push_back({copy_of(net, arc.place), arc.weight});
    for (const net::Arc arc : port.outputs) move.outputs.push_back({copy_of(net, arc.place), arc.weight});
    move.data = port.data;
    if (port.move != nullptr) label_communication(net, *port.move, move);
    return move;
  }

  std::vector<Move> own_moves(net::Net& net, PlaceId place) override {
    if (!states_.contains(place)) return Bordered::own_moves(net, place);
    const auto [cutout, state] = states_.at(place);
    return cutout->machine ? moves_of_machine(net, *cutout, state, place) : moves_of_pair(net, *cutout, state, place);
  }

  std::vector<Move> moves_of_machine(net::Net& net, const Cutout& cutout, StateId state, PlaceId place) {
    std::vector<Move> moves;
    for (const Edge edge : (*cutout.machine)[state]) {
      if (edge.label == kTerminate) continue;
      const auto port = cutout.ports.find(cutout.labels.text(edge.label));
      const PlaceId target = has_ended({&cutout, edge.target}) ? kNo<PlaceId> : place_of(net, {&cutout, edge.target});
      moves.push_back(move_through(net, port == cutout.ports.end() ? Port{} : port->second, place, target));
      if (port == cutout.ports.end()) moves.back().label = net.labels.import(cutout.labels, edge.label);
    }
    return moves;
  }

  std::vector<Move> moves_of_pair(net::Net& net, const Cutout& cutout, StateId thread, PlaceId place) {
    std::vector<Move> moves;
    for (const auto& [label, port] : cutout.moves) {
      if ((port.move == nullptr) != (thread == kEnding)) continue;
      Move& move = moves.emplace_back(move_through(net, port, place, thread == kEnding ? kNo<PlaceId> : place));
      if (!move.is_offer()) move.label = net.labels.action(label);
      if (thread == kPorts) move.wiring = std::make_shared<const net::Wiring>(net::Wiring{{0}, {{0}}});
    }
    return moves;
  }

  [[nodiscard]] bool can_end(PlaceId place) const override {
    if (!states_.contains(place)) return false;
    const auto [cutout, state] = states_.at(place);
    return cutout->machine ? std::ranges::count((*cutout->machine)[state], kTerminate, &Edge::label) != 0
                           : state == kPorts;
  }

  std::unordered_map<PlaceId, std::vector<const Cutout*>> started_by_;
  std::unordered_map<net::ChannelId, std::array<std::string, 2>> channel_labels_;
  std::map<Where, PlaceId> places_;
  std::unordered_map<PlaceId, Where> states_;
};

}  // namespace

std::unique_ptr<System> surroundings(const Division& division, Budget& budget) {
  return std::make_unique<System>(std::make_unique<Surroundings>(division, budget), budget);
}

}  // namespace causeq::certify
