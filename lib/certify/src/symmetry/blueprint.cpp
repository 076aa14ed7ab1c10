#include "causeq/certify/blueprint.hpp"

#include "../graphs/properties.hpp"
#include "../liveness/run_graph.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::certify {

class Blueprint::Draughtsman {
 public:
  Draughtsman(Blueprint& whole, System& system, Meter& meter)
      : whole_(whole),
        diagram_(whole.diagram),
        system_(system),
        net_(system.net()),
        part_(whole.parts.emplace_back(Part{&net_})),
        property_(std::get_if<Property>(&whole.claim_.criterion)),
        sees_slots_(whole.keeps_causes_ || whole.demands),
        meter_(meter) {}

  void draw() && {
    diagram_.begin_net();
    part_.move_at.resize(net_.move_count());
    net_.for_each_move([&](const Move& move) { part_.move_at[move.id] = &move; });
    draw_data();
    draw_places();
    part_.moves.assign(net_.move_count(), kNo<NodeId>);
    for (const Move* move : part_.move_at) {
      if (move != nullptr && part_.places[move->place()] != kNo<NodeId>) draw_move(*move);
    }
    draw_forks_and_joins();

    const NodeId start = diagram_.fix(diagram_.add(Sort::kMove));
    for (const net::Arc arc : net_.initial_tokens()) link(start, kPuts, part_.places[arc.place], arc.weight);
    for (std::size_t i = 0; i < net_.variables.size(); ++i)
      link(start, kSets, binding(id_at<VariableId>(i), net_.variables[i].initial));
  }

 private:
  using Sort = net::Diagram::Sort;
  using Traits = std::vector<net::Value>;
  enum Tie : std::uint8_t {
    kTakes,
    kPuts,
    kBecomes,
    kNeeds,
    kSets,
    kExpects,
    kReads,
    kWrites,
    kTests,
    kAssigns,
    kOffers,
    kLeaves,
    kShows,
    kServes,
    kStandsIn,
    kHas,
  };

  /// The kinds of links from values and closures are below these.
  void link(NodeId from, Tie tie, NodeId to, std::uint32_t amount = 0) {
    meter_.step();
    diagram_.link(from, (std::uint64_t{tie} + 1) << 32 | amount, to);
  }

  template <class Key>
  NodeId node_for(std::map<Key, NodeId>& known, const Key& key, Sort sort) {
    const auto [entry, is_new] = known.try_emplace(key);
    if (is_new) entry->second = diagram_.add(sort);
    return entry->second;
  }

  NodeId binding(VariableId variable, net::Value value) {
    const std::size_t before = bindings_.size();
    const NodeId node = node_for(bindings_, std::pair(variable, value), Sort::kPair);
    if (bindings_.size() == before) return node;
    link(node, kWrites, part_.data.variables[variable]);
    link(node, kHas,
         part_.data.shapes.draw(part_.data.shape_of[variable], net_.variables[index(variable)].type, value, *net_.store,
                                diagram_));
    return node;
  }

  /// The parts of the formula in focus that are of this kind, by the numbers of their atoms.
  [[nodiscard]] std::vector<std::uint32_t> atoms(TemporalFormula::Op op) const {
    std::vector<std::uint32_t> found;
    for (const TemporalFormula::PartId id : property_->formula.parts_of(whole_.focus_.conjunct)) {
      if (property_->formula.parts[id].op == op) found.push_back(property_->formula.parts[id].atom);
    }
    return found;
  }

  void draw_data() {
    net::DataDiagram& data = part_.data;
    if (whole_.demands) {
      for (const std::uint32_t atom : atoms(TemporalFormula::Op::kState))
        data.conditions.push_back(&property_->formula.conditions[atom]);
      sets_ = atoms(TemporalFormula::Op::kEvents);
    } else if (property_ != nullptr && property_->has_condition()) {
      data.conditions = {&property_->invariant};
    }
    data.is_used.resize(net_.variables.size());
    const auto use = [&](VariableId variable) { data.is_used[variable] = true; };
    for (const Invariant* condition : data.conditions) {
      if (condition->looks != Looks::kAtValues) throw Unfit("it does not cover `pending`, `enabled` and `idle`");
      for (const std::uint32_t variable : condition->variables) use(VariableId{variable});
    }
    for (const Move* move : part_.move_at) {
      if (move == nullptr || !move->data) continue;
      meter_.step(tuning::kWorkPerTabledMove);
      std::ranges::for_each(move->data->reads, use);
      net::for_each_change(*move, use);
      if (move->data->guard != net::kTrue) data.guards[move->data->guard];
      for (const net::UpdateId update : move->data->updates) data.updates[update];
    }
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      meter_.step(tuning::kWorkPerTabledMove);
      std::ranges::for_each(watched_by(net_, id_at<PlaceId>(i)), use);
      for (const net::GuardId ending : net_[id_at<PlaceId>(i)].outgoing.endings) {
        if (ending != net::kTrue) data.guards[ending];
      }
    }
    net_.source().draw(net_, data, diagram_);
  }

  /// The places from which a broadcast goes on. Each has one supplier, so they form no cycle.
  [[nodiscard]] IdVector<PlaceId, bool> within_broadcasts() const {
    IdVector<PlaceId, bool> within(net_.place_count());
    if (whole_.demands) return within;  // each event is a turn of its thread
    const IsSilent is_unseen = unseen_by(whole_.claim_.criterion, system_);
    const auto is_send = [&](const Move& move) {
      const auto is_mail = [&](net::Arc arc) { return net_[arc.place].role == net::Role::kMessage; };
      return !move.is_offer() && !move.wiring && !move.threading && move.flag == kNo<PlaceId> &&
             move.queued() == kNo<PlaceId> && std::ranges::any_of(move.outputs, is_mail) && is_unseen(move);
    };
    IdVector<PlaceId, std::size_t> supplies(net_.place_count());
    for (const net::Arc arc : net_.initial_tokens()) supplies[arc.place] += 2;
    for (const net::Join& join : net_.joins) supplies[join.output] += 2;
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      if (const net::Fork* const fork = net_[id_at<PlaceId>(i)].fork.get()) {
        for (const net::Fork::Branch branch : fork->branches) supplies[branch.place] += 2;
      }
    }
    net_.for_each_move([&](const Move& move) {
      meter_.step(tuning::kWorkPerTabledMove);
      for (const net::Arc& arc : move.outputs)
        supplies[arc.place] += &arc == move.outputs.data() && is_send(move) ? arc.weight : 2;
    });
    net_.for_each_move([&](const Move& move) {
      if (supplies[move.place()] == 1 && is_unrivalled(net_, move) && is_send(move)) within[move.place()] = true;
    });
    return within;
  }

  void find_inner_joins() {
    for (std::size_t i = 0; i < net_.joins.size() && !(whole_.keeps_causes_ && whole_.focus_.hand); ++i) {
      const net::Join& join = net_.joins[id_at<net::JoinId>(i)];
      const auto is_pending = [&](PlaceId input) { return net_[input].is_pending(); };
      if (net_[join.output].role != net::Role::kJoin || std::ranges::any_of(join.inputs, is_pending)) continue;
      part_.inner_joins.push_back(id_at<net::JoinId>(i));
      part_.leaves[join.output] = leaves_of(join);
    }
  }

  [[nodiscard]] std::vector<PlaceId> leaves_of(const net::Join& join) const {
    std::vector<PlaceId> leaves;
    for (const PlaceId input : join.inputs)
      append(leaves, part_.leaves.contains(input) ? part_.leaves.at(input) : std::vector{input});
    return leaves;
  }

  void draw_places() {
    const IdVector<PlaceId, bool> is_within = within_broadcasts();
    find_inner_joins();
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const auto id = id_at<PlaceId>(i);
      const net::Place& place = net_[id];
      const Traits traits{static_cast<net::Value>(place.role), place.fork ? 0 : place.slots,
                          std::ranges::count(place.outgoing.endings, net::kTrue) != 0 ? 1 : 0};
      part_.places.push_back(is_within[id] || part_.leaves.contains(id)
                                 ? kNo<NodeId>
                                 : diagram_.add(place.fork ? Sort::kFork : Sort::kPlace, traits, index(id)));
    }
    diagram_.fix(part_.places[net::kSink]);
    for (const Invariant* condition : part_.data.conditions) {
      for (const Invariant::Place& place : condition->places) diagram_.fix(part_.places[PlaceId{place.number}]);
    }
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const net::Place& place = net_[id_at<PlaceId>(i)];
      const NodeId node = part_.places[id_at<PlaceId>(i)];
      if (node == kNo<NodeId>) continue;
      if (place.queue != kNo<PlaceId>) link(node, kStandsIn, part_.places[place.queue]);
      for (const net::RegionId region : place.regions) link(node, kStandsIn, node_for(regions_, region, Sort::kRegion));
      for (const net::GuardId ending : place.outgoing.endings) {
        if (ending != net::kTrue) link(node, kTests, part_.data.guards.at(ending));
      }
    }
  }

  /// What the claim sees of a label.
  [[nodiscard]] Traits traits_of(LabelId label) const {
    if (property_ == nullptr) return {whole_.focus_.hand || label <= kTerminate ? net::Value{index(label)} : -1};
    Traits traits{label == kTerminate || (label == kTau && property_->kind == Property::Kind::kDivergenceFree)
                      ? net::Value{index(label)}
                      : -1};
    for (const EventPatterns* set : {&property_->events, &property_->causes, &property_->fairness.optional})
      traits.push_back(static_cast<net::Value>(count_in(*set, net_.labels, label)));
    for (const std::uint32_t set : sets_) traits.push_back(whole_.demands->is_in_set(label)[set] ? 1 : 0);
    return traits;
  }

  static void add_slots(const Move& move, Traits& traits) {
    const auto add = [&](const auto& slots) {
      traits.push_back(std::ssize(slots));
      append(traits, slots);
    };
    traits.push_back(move.wiring ? std::ssize(move.wiring->targets) : -1);
    if (move.wiring) {
      add(move.wiring->depends_on);
      std::ranges::for_each(move.wiring->targets, add);
    }
    if (!move.threading) return;
    add(move.threading->owners);
    add(move.threading->heirs);
  }

  void draw_move(const Move& move) {
    meter_.step(tuning::kWorkPerTabledMove);
    const auto [label, is_new] = label_traits_.try_emplace(move.label);
    if (is_new) label->second = traits_of(move.label);
    Traits traits = label->second;
    traits.push_back(move.fault() == nullptr ? 0 : move.fault()->is_beyond_limits ? 1 : 2);
    if (sees_slots_) add_slots(move, traits);
    const NodeId node = part_.moves[move.id] = diagram_.add(Sort::kMove, std::move(traits), index(move.id));

    for (const net::Arc arc : move.inputs) link(node, kTakes, part_.places[arc.place], arc.weight);
    std::vector<const Move*> row{&move};
    part_.add_rest_of_broadcast(move, row);
    for (const Move* each : row) {
      for (const net::Arc arc : each->outputs) {
        if (part_.places[arc.place] != kNo<NodeId>) link(node, kPuts, part_.places[arc.place], arc.weight);
      }
    }
    if (sees_slots_ && (move.wiring || move.threading) && !move.outputs.empty()) {
      link(node, kBecomes, part_.places[move.outputs.front().place]);
      note_slots_of(move.outputs.front().place);
    }
    if (move.flag != kNo<PlaceId>) link(node, move.sets_flag ? kSets : kNeeds, part_.places[move.flag]);
    if (move.is_offer()) link(node, kOffers, node_for(channels_, move.channel, Sort::kChannel), move.side);
    if (move.via != kNo<net::ScopeId>) link(node, kLeaves, node_for(scopes_, move.via, Sort::kScope));
    if (!whole_.focus_.hand && move.label > kTerminate) {
      const auto [known, is_first] = whole_.labels_.try_emplace(std::string(net_.labels.text(move.label)));
      if (is_first) known->second = diagram_.add(Sort::kLabel);
      link(node, kShows, known->second);
    }
    if (whole_.demands) draw_assumptions(move, node);
    if (move.variant != kNo<net::VariantId>) {
      const std::vector<VariableId>& selectors = net_[move.place()].outgoing.selectors;
      for (std::size_t i = 0; i < selectors.size(); ++i)
        link(node, kNeeds, binding(selectors[i], net_.valuation(move.variant)[i]));
    }
    if (move.data) draw_data_of(*move.data, node);
  }

  void draw_data_of(const net::Data& data, NodeId node) {
    if (data.guard != net::kTrue) link(node, kTests, part_.data.guards.at(data.guard));
    for (const net::UpdateId update : data.updates) link(node, kAssigns, part_.data.updates.at(update));
    for (const VariableId read : data.reads) link(node, kReads, part_.data.variables[read]);
    for (const VariableId written : data.writes) link(node, kWrites, part_.data.variables[written]);
    for (const auto& [variable, value, expected] : data.mirrorings) {
      link(node, kSets, binding(variable, value));
      for (const net::Value before : expected) link(node, kExpects, binding(variable, before));
    }
  }

  void draw_assumptions(const Move& move, NodeId node) {
    Demands& demands = *whole_.demands;
    for (const std::size_t number : demands.served_by(move.label, &move)) {
      const auto [known, is_new] = whole_.assumptions.try_emplace(number);
      if (is_new) {
        const Traits traits{demands.is_strong(number) ? 1 : 0,
                            std::ranges::count(demands.served_by(kTerminate, nullptr), number)};
        known->second = diagram_.add(Sort::kAssumption, traits, static_cast<net::Value>(number));
      }
      link(node, kServes, known->second);
    }
  }

  /// The slots of a token on `place` may carry different things, so it matters which a fork gives to each branch.
  void note_slots_of(PlaceId place) {
    if (!net_[place].fork || !splitting_.insert(place).second) return;
    for (const net::Fork::Branch branch : net_[place].fork->branches) note_slots_of(branch.place);
    if (net_[place].fork->overflow != kNo<PlaceId>) note_slots_of(net_[place].fork->overflow);
  }

  void draw_forks_and_joins() {
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const auto id = id_at<PlaceId>(i);
      const net::Fork* const fork = net_[id].fork.get();
      if (fork == nullptr) continue;
      const NodeId node = part_.places[id];
      for (const net::Fork::Branch branch : fork->branches)
        link(node, kPuts, part_.places[branch.place], splitting_.contains(id) ? branch.first_slot : 0);
      if (fork->region != kNo<net::RegionId>) link(node, kNeeds, node_for(regions_, fork->region, Sort::kRegion));
      if (fork->overflow != kNo<PlaceId>) link(node, kBecomes, part_.places[fork->overflow]);
    }
    for (const net::Join& join : net_.joins) {
      if (part_.leaves.contains(join.output)) continue;
      const NodeId node = diagram_.add(Sort::kJoin);
      for (const PlaceId leaf : leaves_of(join)) link(node, kTakes, part_.places[leaf]);
      link(node, kPuts, part_.places[join.output]);
    }
  }

  Blueprint& whole_;
  net::Diagram& diagram_;
  const System& system_;
  net::Net& net_;
  Part& part_;
  const Property* property_;
  bool sees_slots_;
  Meter& meter_;
  std::vector<std::uint32_t> sets_;  ///< of the conjunct
  std::map<LabelId, Traits> label_traits_;
  std::map<std::pair<VariableId, net::Value>, NodeId> bindings_;
  std::map<net::ChannelId, NodeId> channels_;
  std::map<net::ScopeId, NodeId> scopes_;
  std::map<net::RegionId, NodeId> regions_;
  std::set<PlaceId> splitting_;
};

void Blueprint::Part::add_rest_of_broadcast(const Move& first, std::vector<const Move*>& rest) const {
  for (const Move* move = &first; !move->outputs.empty();) {
    const net::Place& next = (*net)[move->outputs.front().place];
    if (next.role != net::Role::kThread || places[move->outputs.front().place] != kNo<NodeId>) break;
    move = rest.emplace_back(&next.outgoing.moves.front());
  }
}

Blueprint::Blueprint(Claim claim, Focus focus, Meter& meter)
    : diagram(meter.budget()), claim_(std::move(claim)), focus_(focus) {
  const auto* const property = std::get_if<Property>(&claim_.criterion);
  const Base base = property == nullptr ? claim_.bisimilarity().base : Base::kInterleaving;
  keeps_causes_ = base > Base::kInterleaving ||
                  (property != nullptr &&
                   (property->kind == Property::Kind::kExclusive || property->kind == Property::Kind::kIndependent));
  if (base == Base::kHhp) throw Unfit("undoing tells events apart that a symmetry takes for one");
  const bool is_formula = property != nullptr && property->kind == Property::Kind::kTemporal;
  assert(is_formula == (focus.conjunct != kNo<TemporalFormula::PartId>)&&(focus.hand || property == nullptr));
  if (is_formula) demands = std::make_unique<Demands>(claim_.systems.left->net(), *property);
  parts.reserve(kHands.size());
  for (const Hand hand : kHands) {
    if (focus.hand.value_or(hand) != hand) continue;
    System& system = *claim_.systems[hand];
    const net::Net& net = system.net();
    if (!net.is_fully_expanded()) throw Unfit("the net has grown");
    if (system.moves_in_steps() || net.has_contexts() || net.may_select || net.source().has_final_markings())
      throw Unfit("it does not cover steps, special arcs, selective queues and final markings");
    Draughtsman(*this, system, meter).draw();
  }
}

Blueprint::~Blueprint() = default;

bool Blueprint::is_for(const Claim& claim, Focus focus) const {
  const auto is_the_same = [&](Hand hand) { return claim.systems[hand] == claim_.systems[hand]; };
  return focus == focus_ && std::ranges::all_of(kHands, is_the_same) &&
         text_of(claim.criterion) == text_of(claim_.criterion);
}

}  // namespace causeq::certify
