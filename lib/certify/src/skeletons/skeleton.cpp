// A skeleton has no copies of regions. Instead, each token is understood to know in which instance of each join it
// runs: it has that from the thread that made it, and a fork begins a new instance. So if joins wait for both threads
// of a communication, its arcs say to which they belong. Nothing says which channels an instance of a scope has for
// itself, so a scope with offers may be entered only once.
#include "../nets/structure.hpp"
#include "../seal.hpp"
#include "tables.hpp"

namespace causeq::certify {
namespace {

using enum Skeleton::Arc::Type;

class Translation {
 public:
  Translation(Draft& draft, Meter& meter)
      : draft_(draft),
        net_(draft.net),
        meter_(meter),
        structure_(net_, meter, draft.usage != nullptr ? Structure::Extent::kSoFar : Structure::Extent::kWhole) {
    std::vector<net::Tokens> marked;
    net_.layout().unpack(net_.initial(), marked, values_);
    for (std::size_t i = 0; i < net_.place_count(); ++i) add_place(id_at<PlaceId>(i));
    for (const net::Tokens tokens : marked) draft_.places[tokens.place].tokens = tokens.count;
    draft_.places.resize(net_.place_count() + net_.variables.size());
    if (draft_.usage == nullptr) {
      net_.for_each_move([&](const Move& move) { add_events(move); });
    } else {
      if (structure_.has_copies()) throw Unfit("a fork is entered again while it runs");
      for (const auto& [number, event] : draft_.usage->events()) add_event(event);
    }
    for (const net::Join& join : net_.joins) add_join(join);
    draft_.prune();
    find_awaited_places();
    for (Skeleton::Transition& transition : draft_.transitions) forget_roles(transition);
  }

  /// `hhp` tells the events of such a thread apart by more than the skeleton has.
  void require_sequential_threads() const {
    for (const Skeleton::Transition& transition : draft_.transitions) {
      for (const Move* move : moves_of(transition)) {
        if (move->wiring || move->variant != kNo<net::VariantId>)
          throw Unfit("under hhp, no choice may have a parallel branch, and no argument may read a variable", move);
      }
    }
  }

  void require_scopes_entered_once() {
    const auto suppliers = draft_.by_place(kPuts);
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const auto place = id_at<PlaceId>(i);
      const net::Fork* const fork = net_[place].fork.get();
      if (fork == nullptr || fork->region == kNo<net::RegionId> || suppliers[place].empty()) continue;
      const Move* offer = nullptr;
      bool is_entered = false;
      for (const PlaceId inside : net_.regions[fork->region]) {
        draft_.step(1 + structure_[inside].takers.size());
        is_entered = is_entered || draft_.places[inside].tokens != 0;
        for (const Move* move : structure_[inside].takers) offer = move->is_offer() ? move : offer;
      }
      if (offer != nullptr && (is_entered || !structure_.fire_at_most_once({&place, 1}, meter_)))
        throw Unfit("a `block`, `hide` or `rename` around a communication may be entered more than once", offer);
    }
  }

  /// Only now, since what is dead cannot have a fault.
  void add_variables_and_endings() {
    Tables tables(draft_, values_);
    std::erase_if(draft_.transitions, [&](Skeleton::Transition& transition) {
      const auto has_data = [](const Move* move) { return move->data || move->variant != kNo<net::VariantId>; };
      return std::ranges::any_of(moves_of(transition), has_data) && !tables.add_event(transition);
    });
    const auto suppliers = draft_.by_place(kPuts);
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const auto place = id_at<PlaceId>(i);
      if (!net_[place].lists_moves() || (draft_.places[place].tokens == 0 && suppliers[place].empty())) continue;
      for (const Move* move : structure_[place].takers) {
        if (move->is_offer() && move->data && draft_.usage == nullptr) tables.try_alone(*move);
      }
      for (const net::GuardId guard : net_[place].outgoing.endings) {
        Skeleton::Transition ending{draft_.kind({Draft::kEnding}), {{kTakes, 0, place}}, {}, true};
        if (tables.add_ending(ending, guard)) draft_.transitions.push_back(std::move(ending));
      }
    }
  }

 private:
  static std::span<const Move* const> moves_of(const Skeleton::Transition& transition) {
    return transition.origin.both[0] == nullptr ? std::span<const Move* const>() : transition.origin.moves();
  }

  void add(KindId kind, Skeleton::Arcs arcs, Firing origin = {}) {
    draft_.step(1 + arcs.size());
    tidy(arcs);
    draft_.transitions.push_back({kind, std::move(arcs), origin});
  }

  void add_place(PlaceId id) {
    draft_.step();
    const net::Place& place = net_[id];
    const bool is_queued = place.queue != kNo<PlaceId>;
    const bool is_counted = place.lists_moves() || place.role == net::Role::kMessage || place.role == net::Role::kFork;
    const std::uint32_t slots = place.fork && structure_.starts_together(id) ? 1 : place.slots;
    draft_.traits.push_back({place.role, slots, is_queued});
    draft_.places.push_back({.is_rigid = is_queued || !is_counted});
    if (!place.fork) return;
    Skeleton::Arcs arcs{{kTakes, 0, id}};
    for (const net::Fork::Branch branch : place.fork->branches)
      arcs.push_back({kPuts, slots == 1 ? 0 : 2 + branch.first_slot, branch.place});
    add(draft_.kind({Draft::kFork, slots}), std::move(arcs));
  }

  /// A wide join is a tree, which becomes one transition. The last input of its root has no slot.
  void add_join(const net::Join& root) {
    const auto is_inner = [&](const net::Join& join) {
      return net_[join.inputs.back()].slots != 0 && net_[join.output].join != kNo<net::JoinId>;
    };
    if (is_inner(root)) return;
    Skeleton::Arcs arcs{{kPuts, 0, root.output}};
    for (std::vector<PlaceId> inputs = root.inputs; !inputs.empty();) {
      const PlaceId input = inputs.back();
      inputs.pop_back();
      const std::vector<net::JoinId>& below = structure_[input].joins;
      if (below.size() == 1 && is_inner(net_.joins[below[0]])) {
        if (draft_.places[input].tokens != 0) throw Unfit("many branches of a join end before they have begun");
        append(inputs, net_.joins[below[0]].inputs);
      } else {
        arcs.push_back({kTakes, 0, input});
      }
    }
    add(draft_.kind({Draft::kJoin}), std::move(arcs));
  }

  void add_events(const Move& move) {
    if (!move.is_offer()) return add_event({{&move, nullptr}});
    if (move.side != 0) return;
    for (const Move* partner : structure_.partners(move)) {
      draft_.step();
      if (meet(move, *partner)) add_event({{&move, partner}});
    }
  }

  /// The role of an arc is the number of its move, or two more for an output that has a wiring.
  void add_event(const Firing& firing) {
    const bool is_shape = draft_.purpose == Draft::Purpose::kShape;
    std::vector<std::uint64_t> description{
        Draft::kEvent, index(is_shape ? firing.label() : draft_.kinds.actions.import(net_.labels, firing.label()))};
    Skeleton::Arcs arcs;
    for (std::uint32_t number = 0; number < firing.moves().size(); ++number) {
      const Move& move = *firing.both[number];
      for (const net::Arc arc : move.inputs) arcs.push_back({kTakes, number, arc.place, arc.weight});
      for (const net::Arc& arc : move.outputs)
        arcs.push_back(
            {kPuts, move.wiring && &arc == move.outputs.data() ? 2 + number : number, arc.place, arc.weight});
      if (move.flag != kNo<PlaceId>)
        arcs.push_back({kTests, move.sets_flag ? Draft::kIsUnmarked : Draft::kIsMarked, move.flag});
      if (move.queued() != kNo<PlaceId>) arcs.push_back({kTests, Draft::kQueues, net_[move.queued()].queue});
      if (!move.wiring) continue;
      draft_.traits[move.place()].is_wired = true;
      const auto describe = [&](const auto& slots) {
        description.push_back(slots.size());
        append(description, slots);
      };
      description.insert(description.end(), {number, move.wiring->targets.size()});
      describe(move.wiring->depends_on);
      std::ranges::for_each(move.wiring->targets, describe);
    }
    add(draft_.kinds.descriptions.intern(description), std::move(arcs), firing);
  }

  /// Backwards from the inputs of each join, as far as its fork.
  void find_awaited_places() {
    const auto suppliers = draft_.by_place(kPuts);
    std::vector<PlaceId> open;
    const auto add = [&](PlaceId place) {
      if (net_[place].role != net::Role::kMessage && !std::exchange(draft_.traits[place].is_awaited, true))
        open.push_back(place);
    };
    // The place that says that a join is pending stands for all that lies between its fork and its output.
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      if (net_[id_at<PlaceId>(i)].role == net::Role::kJoin && !net_[id_at<PlaceId>(i)].is_pending())
        add(id_at<PlaceId>(i));
    }
    for (std::size_t i = 0; i < open.size(); ++i) {
      for (const Skeleton::Transition* supplier : suppliers[open[i]]) {
        const std::span<const Move* const> moves = moves_of(*supplier);
        draft_.pass();
        for (const Move* move : moves) {
          if (std::ranges::count(move->outputs, open[i], &net::Arc::place) != 0) add(move->place());
        }
        if (!moves.empty()) continue;
        const PlaceId input = supplier->arcs.front().place;
        if (net_[input].role == net::Role::kJoin) {
          for (const Skeleton::Arc arc : arcs_of(*supplier, kTakes)) add(arc.place);
        } else if (const PlaceId first = net_[input].fork->branches.front().place;
                   first == open[i] || !net_[first].is_pending()) {
          add(input);
        }
      }
    }
  }

  /// If joins wait for at most one of its threads, a communication is like a receive.
  void forget_roles(Skeleton::Transition& transition) const {
    const auto is_awaited = [&](const Move* move) { return draft_.traits[move->place()].is_awaited; };
    const auto is_wired = [](const Move* move) { return move->wiring != nullptr; };
    const std::span<const Move* const> moves = moves_of(transition);
    if (moves.size() != 2 || std::ranges::all_of(moves, is_awaited) || std::ranges::any_of(moves, is_wired)) return;
    for (Skeleton::Arc& arc : transition.arcs) arc.role = arc.type == kTests ? arc.role : 0;
    tidy(transition.arcs);
  }

  Draft& draft_;
  const net::Net& net_;
  Meter& meter_;
  Structure structure_;
  std::vector<net::Value> values_;
};

}  // namespace

void tidy(Skeleton::Arcs& arcs) {
  std::ranges::sort(arcs);
  std::size_t kept = 0;
  for (const Skeleton::Arc arc : arcs) {
    Skeleton::Arc* const last = kept == 0 ? nullptr : &arcs[kept - 1];
    if (last != nullptr && last->type == arc.type && last->role == arc.role && last->place == arc.place) {
      last->weight = net::checked_count(std::uint64_t{last->weight} + arc.weight);
    } else {
      arcs[kept++] = arc;
    }
  }
  arcs.resize(kept);
}

void require_plain_net(const System& system) {
  if (system.moves_in_steps() || !system.has_causes() || system.net().source().has_final_markings())
    throw Unfit("it does not cover steps, special arcs, capacities and final markings");
}

std::unique_ptr<Draft> draft_of(System& system, const Usage* usage, Base base, Draft::Purpose purpose, Kinds& kinds,
                                Meter& meter) {
  require_plain_net(system);
  require(usage == nullptr || (usage->is_complete() && usage->is_of(system.net())), "not all states have been visited");
  auto draft = std::make_unique<Draft>(system.net(), usage, purpose, kinds, meter);
  Translation translation(*draft, meter);
  if (base == Base::kHhp) translation.require_sequential_threads();
  translation.require_scopes_entered_once();
  translation.add_variables_and_endings();
  return draft;
}

/// Places are numbered as they first occur.
std::vector<std::uint64_t> shape_of(System& system, Base base, Kinds& kinds, Meter& meter) {
  const std::unique_ptr<Draft> draft = draft_of(system, nullptr, base, Draft::Purpose::kShape, kinds, meter);
  draft->classify_places();
  std::vector<std::uint64_t> shape{draft->transitions.size()};
  std::unordered_map<PlaceId, std::size_t> numbers;
  const auto add = [&](PlaceId place) {
    const auto [entry, is_new] = numbers.try_emplace(place, numbers.size());
    shape.push_back(entry->second);
    if (is_new) shape.insert(shape.end(), {index(draft->places[place].kind), draft->places[place].tokens});
  };
  for (const Skeleton::Transition& transition : draft->transitions) {
    draft->pass(transition.arcs.size());
    shape.insert(shape.end(), {index(transition.kind), transition.arcs.size()});
    for (const Skeleton::Arc arc : transition.arcs) {
      shape.insert(shape.end(), {static_cast<std::uint64_t>(arc.type), arc.role, arc.weight});
      add(arc.place);
    }
  }
  for (std::size_t i = 0; i < draft->traits.size(); ++i) {
    if (draft->places.at(i).tokens != 0) add(id_at<PlaceId>(i));
  }
  return shape;
}

}  // namespace causeq::certify
