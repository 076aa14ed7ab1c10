// A *subsystem* is a set of places, with the moves that they list. Its *ports* are those moves that take from or put on
// other places, or have a partner there. *Opened*, it has each port as a visible action that never waits for the rest.
//
// Theorem. Let nothing but its own moves take from a subsystem or put tokens there, let it share no variable that is
// written, and let only messages cross its border. Let it be bisimilar, when opened, to a state machine: under
// hp, or under `interleaving` if no more is asked. Then the net is bisimilar to itself with one thread in place of the
// subsystem that runs through the machine, and does at each port what the subsystem would do to the rest.
//
// Proof. The defender copies the events of the rest, and answers those of the subsystem by its strategy for the
// machine. Only ports change or wait for what is outside, and they are matched one for one. Causes cross the border
// only at ports, and the strategy keeps the order among those and the visible events.
#include <map>

#include "../nets/structure.hpp"
#include "../seal.hpp"
#include "causeq/certify/premises.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/net/subnet.hpp"

namespace causeq::certify {
namespace {

/// What a port does to the rest.
struct Port {
  const Move* move;  ///< one that does it
  net::Arcs inputs;
  net::Arcs outputs;
};

struct Subsystem {
  std::vector<PlaceId> places;  ///< sorted
  std::size_t known_places;     ///< any later place that it gets to is in a copy of one of its regions
  std::size_t known_channels;
  std::vector<net::Arc> tokens;
  std::map<std::string, Port, std::less<>> ports;  ///< by their labels
  LabelledGraph machine;

  [[nodiscard]] bool has(PlaceId place) const {
    return index(place) >= known_places || std::ranges::binary_search(places, place);
  }
};

class Opened final : public net::Subnet {
 public:
  Opened(net::Net& whole, const Structure& structure, Subsystem& subsystem, Budget& budget)
      : Subnet(whole, budget), structure_(structure), subsystem_(subsystem) {}

 private:
  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens = subsystem_.tokens;
    for (net::Arc& arc : tokens) arc.place = copy_of(net, arc.place);
    return tokens;
  }

  [[nodiscard]] bool is_always_pending(PlaceId message) const override { return !subsystem_.has(message); }

  void add_moves(net::Net& net, const Move& original, std::vector<Move>& out) override {
    Port port{&original};
    Move inner = original;
    for (const auto& [all, outer] :
         {std::pair(&inner.inputs, &port.inputs), std::pair(&inner.outputs, &port.outputs)}) {
      const auto rest =
          std::stable_partition(all->begin(), all->end(), [&](net::Arc arc) { return subsystem_.has(arc.place); });
      outer->assign(rest, all->end());
      all->erase(rest, all->end());
    }
    const bool has_arcs_outside = !port.inputs.empty() || !port.outputs.empty();
    const auto is_outside = [&](const Move* partner) { return !subsystem_.has(partner->place()); };
    const bool has_partner_outside = original.is_offer() && index(original.channel) < subsystem_.known_channels &&
                                     std::ranges::any_of(structure_.partners(original), is_outside);
    if (!has_arcs_outside) out.push_back(copy_of(net, original));
    if (original.is_offer() ? !has_partner_outside : !has_arcs_outside) return;

    Move& move = out.emplace_back(own_move(net.labels.action(label_of(port))));
    for (const net::Arc arc : inner.inputs) move.inputs.push_back({copy_of(net, arc.place), arc.weight});
    for (const net::Arc arc : inner.outputs) move.outputs.push_back({copy_of(net, arc.place), arc.weight});
    if (inner.flag != kNo<PlaceId>) move.flag = copy_of(net, inner.flag);
    std::tie(move.sets_flag, move.data, move.wiring) = std::tie(inner.sets_flag, inner.data, inner.wiring);
  }

  /// Ports that do the same have one label, which the net does not have.
  const std::string& label_of(const Port& port) {
    const Move& move = *port.move;
    std::vector<std::size_t> key{index(move.label), index(move.channel), move.side, index(move.via),
                                 port.inputs.size()};
    for (const net::Arcs* arcs : {&port.inputs, &port.outputs}) {
      for (const net::Arc arc : *arcs) key.insert(key.end(), {index(arc.place), arc.weight});
    }
    const auto [entry, is_new] = labels_.try_emplace(std::move(key), "port" + std::to_string(labels_.size()));
    if (!is_new) return entry->second;
    while (whole().labels.find(entry->second) != kNo<LabelId>) entry->second += '_';
    return subsystem_.ports.emplace(entry->second, port).first->first;
  }

  const Structure& structure_;
  Subsystem& subsystem_;
  std::map<std::vector<std::size_t>, std::string> labels_;
};

class Replaced final : public net::Subnet {
 public:
  Replaced(net::Net& whole, const std::deque<Subsystem>& subsystems, const IdVector<PlaceId, bool>& is_replaced,
           Budget& budget)
      : Subnet(whole, budget), subsystems_(subsystems), is_replaced_(is_replaced) {}

 private:
  using Where = std::pair<const Subsystem*, StateId>;

  [[nodiscard]] bool stays(PlaceId place) const { return index(place) >= is_replaced_.size() || !is_replaced_[place]; }

  PlaceId place_of(net::Net& net, Where where) {
    const auto [entry, is_new] = places_.try_emplace(where);
    if (is_new) states_.emplace(entry->second = net.add_place(net::Role::kThread, 1), where);
    return entry->second;
  }

  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens;
    for (const net::Arc arc : whole().initial_tokens()) {
      if (stays(arc.place)) tokens.push_back({copy_of(net, arc.place), arc.weight});
    }
    for (const Subsystem& subsystem : subsystems_) tokens.push_back({place_of(net, {&subsystem, kInitial})});
    net.breadth += subsystems_.size();
    return tokens;
  }

  std::vector<net::Fork::Branch> branches(net::Net& net, PlaceId fork) override {
    std::vector<net::Fork::Branch> result;
    for (const net::Fork::Branch branch : whole()[fork].fork->branches) {
      if (stays(branch.place)) result.push_back({copy_of(net, branch.place), branch.first_slot});
    }
    return result;
  }

  std::vector<Move> own_moves(net::Net& net, PlaceId place) override {
    const auto [subsystem, state] = states_.at(place);
    std::vector<Move> moves;
    for (const Edge edge : subsystem->machine.graph.row(state)) {
      if (edge.label == kTerminate) continue;
      const auto found = subsystem->ports.find(subsystem->machine.labels.text(edge.label));
      const Port port = found == subsystem->ports.end() ? Port{} : found->second;
      Move& move =
          moves.emplace_back(port.move != nullptr ? stand_in_for(net, *port.move)
                                                  : own_move(net.labels.import(subsystem->machine.labels, edge.label)));
      move.inputs = {{place}};
      move.outputs = {{place_of(net, {subsystem, edge.target})}};
      for (const net::Arc arc : port.inputs) move.inputs.push_back({copy_of(net, arc.place), arc.weight});
      for (const net::Arc arc : port.outputs) move.outputs.push_back({copy_of(net, arc.place), arc.weight});
    }
    return moves;
  }

  [[nodiscard]] bool can_end(PlaceId place) const override {
    const auto [subsystem, state] = states_.at(place);
    return !subsystem->machine.graph.edges_with(state, kTerminate).empty();
  }

  const std::deque<Subsystem>& subsystems_;
  const IdVector<PlaceId, bool>& is_replaced_;
  std::map<Where, PlaceId> places_;
  std::unordered_map<PlaceId, Where> states_;
};

}  // namespace

/// The subsystems of one side.
class BySubsystems::Division {
 public:
  Division(net::Net& net, Meter& meter)
      : net_(net),
        meter_(meter),
        structure_(net, meter),
        known_channels_(net.channel_count),
        tokens_(net.place_count()),
        is_replaced_(net.place_count()) {
    std::vector<net::Tokens> marked;
    std::vector<net::Value> values;
    net.layout().unpack(net.initial(), marked, values);
    for (const net::Tokens each : marked) tokens_[each.place] = each.count;
  }

  System& open(std::vector<PlaceId> places) {
    opened_.reset();
    make_set(places);
    candidate_ = {std::move(places), tokens_.size(), known_channels_};
    for (const PlaceId place : candidate_.places) {
      require(index(place) < tokens_.size() && !is_replaced_[place], "two subsystems share a place");
      check(place);
      if (tokens_[place] != 0) candidate_.tokens.push_back({place, tokens_[place]});
    }
    return opened_.emplace(std::make_unique<Opened>(net_, structure_, candidate_, meter_.budget()), meter_.budget());
  }

  void replace(System& machine, Relation relation, const Certificate& premise) {
    require(opened_ && premise.covers({Question::kEquivalence, {&*opened_, &machine}, relation}),
            "a certificate is for another premise");
    require(machine.stored_graph() != nullptr && !machine.labels().has_steps(),
            "a machine is no graph of single events");
    opened_.reset();
    const Graph& graph = *machine.stored_graph();
    const auto copy_row = [&](StateId state, std::vector<Edge>& row) { append(row, graph.row(state)); };
    candidate_.machine = {graph_from_rows(graph.state_count(), copy_row, meter_.budget()), machine.labels()};
    for (const PlaceId place : candidate_.places) is_replaced_[place] = true;
    subsystems_.push_back(std::move(candidate_));
  }

  std::unique_ptr<System> replaced() {
    opened_.reset();
    return std::make_unique<System>(std::make_unique<Replaced>(net_, subsystems_, is_replaced_, meter_.budget()),
                                    meter_.budget());
  }

 private:
  /// Whether it fires only at the start, and into no copy of its region.
  [[nodiscard]] bool is_spent(PlaceId fork) const {
    meter_.step();
    const Structure::OfPlace& suppliers = structure_[fork];
    return net_[fork].fork->overflow == kNo<PlaceId> && suppliers.senders.empty() && suppliers.joins.empty() &&
           std::ranges::all_of(suppliers.forks, [&](PlaceId outer) { return is_spent(outer); });
  }

  void check(PlaceId id) const {
    const auto inside = [&](PlaceId place) {
      meter_.step();
      if (!candidate_.has(place)) throw Unfit("more than messages and communications cross its border");
    };
    const net::Place& place = net_[id];
    const Structure::OfPlace& links = structure_[id];
    for (const Moves* moves : {&links.takers, &links.senders, &links.askers}) {
      for (const Move* move : *moves) inside(move->place());
    }
    structure_.for_each_sharer(id, inside);
    for (const PlaceId fork : links.forks) {
      if (!is_spent(fork)) inside(fork);
    }
    for (const net::JoinId join : links.joins) std::ranges::for_each(net_.joins[join].inputs, inside);
    if (place.join != kNo<net::JoinId>) inside(net_.joins[place.join].output);
    if (place.fork) std::ranges::for_each(place.fork->branches, inside, &net::Fork::Branch::place);
    if (place.fork && place.fork->overflow != kNo<PlaceId>) inside(place.fork->overflow);
    if (place.queue != kNo<PlaceId>) inside(place.queue);

    for (const Move* move : links.takers) {
      if (move->flag != kNo<PlaceId>) inside(move->flag);
      if (move->queued() != kNo<PlaceId> && candidate_.has(net_[move->queued()].queue)) inside(move->queued());
      // A communication within the subsystem is no port.
      const auto is_inside = [&](const Move* partner) { return candidate_.has(partner->place()); };
      const bool may_be_port = !move->is_offer() || std::ranges::none_of(structure_.partners(*move), is_inside);
      for (const net::Arcs* arcs : {&move->inputs, &move->outputs}) {
        for (const net::Arc arc : *arcs) {
          const net::Role role = net_[arc.place].role;
          if (!may_be_port || (role != net::Role::kMessage && role != net::Role::kToken)) inside(arc.place);
        }
      }
    }
  }

  net::Net& net_;
  Meter& meter_;
  Structure structure_;
  std::size_t known_channels_;
  IdVector<PlaceId, std::uint32_t> tokens_;  ///< at the start
  IdVector<PlaceId, bool> is_replaced_;
  Subsystem candidate_{};
  std::optional<System> opened_;
  std::deque<Subsystem> subsystems_;
};

BySubsystems::BySubsystems(Claim claim, Meter& meter) : claim_(std::move(claim)), meter_(meter) {
  require(claim_.question != Question::kProperty, "a property is not a relation");
  if (claim_.bisimilarity().base == Base::kHhp) throw Unfit("undoing can tell a subsystem from its state machine");
  for (const Hand hand : kHands) {
    System& system = *claim_.systems[hand];
    if (system.moves_in_steps() || !system.has_causes() || system.net().source().has_final_markings())
      throw Unfit("it does not cover steps, special arcs, capacities and final markings");
    divisions_[hand] = std::make_unique<Division>(system.net(), meter_);
  }
}

BySubsystems::~BySubsystems() = default;

Relation BySubsystems::relation() const {
  const Relation asked = claim_.bisimilarity();
  return {asked.abstraction == Abstraction::kWeak ? Abstraction::kBranching : asked.abstraction,
          asked.base == Base::kInterleaving ? Base::kInterleaving : Base::kHp};
}

System& BySubsystems::open(Hand hand, std::vector<PlaceId> places) {
  require(replaced_.left == nullptr, "a subsystem is opened too late");
  last_ = divisions_[hand].get();
  return last_->open(std::move(places));
}

void BySubsystems::replace(System& machine, const Certificate& premise) {
  require(last_ != nullptr, "no subsystem is open");
  last_->replace(machine, relation(), premise);
}

Claim BySubsystems::premise() {
  if (replaced_.left == nullptr) replaced_ = for_both([&](Hand hand) { return divisions_[hand]->replaced(); });
  return {claim_.question, {replaced_.left.get(), replaced_.right.get()}, claim_.criterion};
}

Certificate BySubsystems::conclude(const Certificate& premise) {
  require(premise.covers(this->premise()), "a certificate is for another premise");
  return Seal::on(claim_);
}

}  // namespace causeq::certify
