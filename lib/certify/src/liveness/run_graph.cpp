#include "run_graph.hpp"

#include <set>

#include "../graphs/graphs.hpp"
#include "../graphs/properties.hpp"
#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq::certify {
namespace {

/// What some conjuncts see.
struct Seen {
  Seen(const TemporalFormula& formula, std::span<const TemporalFormula::PartId> conjuncts) {
    for (const TemporalFormula::PartId conjunct : conjuncts) {
      for (const TemporalFormula::PartId id : formula.parts_of(conjunct)) {
        const TemporalFormula::Part& part = formula.parts[id];
        if (part.op == TemporalFormula::Op::kEvents) sets.insert(part.atom);
        if (part.op != TemporalFormula::Op::kState) continue;
        conditions.push_back(&formula.conditions[part.atom]);
        looks = std::max(looks, conditions.back()->looks);
      }
    }
  }

  [[nodiscard]] bool has(LabelId action, Demands& demands) const {
    return std::ranges::any_of(sets, [&](std::uint32_t set) -> bool { return demands.is_in_set(action)[set]; });
  }
  [[nodiscard]] bool has(const net::Net& net, const Move& move, Demands& demands) const {
    return has(move.label, demands) || looks == Looks::kAtThreads || (looks == Looks::kAtMail && moves_mail(net, move));
  }

  std::set<std::uint32_t> sets;
  std::vector<const Invariant*> conditions;
  Looks looks = Looks::kAtValues;
};

// Theorem (slices). Let no move outside a slice take or give its tokens, be a partner of its moves or write its
// variables, and let its moves need nothing outside it. Then a complete run of the net, without the other moves, is a
// complete run of the slice under the assumptions whose events all lie in it. It meets the faults of those moves too.
//
// Proof. The other moves do not change what the slice enables. If the net terminates, so can each thread of the slice.
// A thread or a transition of the slice has all its events there, and all that give it a turn.
void require_closed(const net::Net& net, const Slice& slice, const Seen& seen, Demands& demands, Meter& meter) {
  constexpr const char* kOpen = "something outside a slice can influence it";
  require(net.is_fully_expanded() && !net.has_contexts() && !net.may_select && !net.source().has_final_markings() &&
              slice.places.size() == net.place_count() && slice.variables.size() == net.variables.size() &&
              seen.looks == Looks::kAtValues && !seen.has(kTerminate, demands),
          "this net has no slices for this formula");
  const auto has_place = [&](PlaceId place) -> bool { return slice.places[place]; };
  const auto has_variable = [&](VariableId variable) -> bool { return slice.variables[variable]; };
  for (const Invariant* condition : seen.conditions) {
    for (const std::uint32_t variable : condition->variables) require(has_variable(VariableId{variable}), kOpen);
    for (const Invariant::Place& place : condition->places) require(has_place(PlaceId{place.number}), kOpen);
  }
  std::unordered_map<net::ChannelId, bool> channels;
  net.for_each_move([&](const Move& move) {
    meter.step();
    const bool is_inside = slice.has(move);
    for (const net::Arc arc : move.inputs) require(has_place(arc.place) == is_inside, kOpen);
    if (move.is_offer()) require(channels.try_emplace(move.channel, is_inside).first->second == is_inside, kOpen);
    if (!is_inside) {
      require(std::ranges::none_of(move.outputs, has_place, &net::Arc::place) && !seen.has(move.label, demands), kOpen);
      return net::for_each_change(move, [&](VariableId variable) { require(!has_variable(variable), kOpen); });
    }
    require(move.flag == kNo<PlaceId> || has_place(move.flag), kOpen);
    require(!move.data || (std::ranges::all_of(move.data->reads, has_variable) &&
                           std::ranges::all_of(move.data->mirrorings, has_variable, &net::Mirroring::variable)),
            kOpen);
  });
  for (std::size_t i = 0; i < net.place_count(); ++i) {
    const auto id = id_at<PlaceId>(i);
    const net::Place& place = net[id];
    require(place.queue == kNo<PlaceId> || has_place(place.queue) == has_place(id), kOpen);
    if (has_place(id)) require(std::ranges::all_of(watched_by(net, id), has_variable), kOpen);
    if (place.fork && !has_place(id))
      require(std::ranges::none_of(place.fork->branches, has_place, &net::Fork::Branch::place), kOpen);
  }
  for (const net::Join& join : net.joins)
    require(!has_place(join.output) || std::ranges::all_of(join.inputs, has_place), kOpen);
}

/// Makes the rows, by the firing rule.
class Walker {
 public:
  Walker(RunGraph& result, const FairRuns& evidence, const Seen& seen, Demands& demands, Representer* representer,
         Meter& meter)
      : result_(result),
        net_(result.system.net()),
        evidence_(evidence),
        seen_(seen),
        demands_(demands),
        representer_(representer),
        meter_(meter),
        rules_(net_, Access::kExclusive, meter.budget()) {}

  void run() && {
    std::vector<net::Tokens> marked;
    net_.layout().unpack(net_.initial(), marked, initial_values_);
    marking_.load(net_, marked, initial_values_);
    std::vector<PlaceId> places;
    places.reserve(marked.size());
    for (const net::Tokens tokens : marked) places.push_back(tokens.place);
    settle(places);
    std::vector<Edge> edges;
    for (std::size_t i = 0; i < result_.states.size(); ++i) {
      const auto source = id_at<StateId>(i);
      const State state(result_.states[source].begin(), result_.states[source].end());
      game_.open(rules_, net_.layout(), state);
      for (const Firing& firing : game_.firings()) {
        meter_.step(tuning::kWorkPerCheckedEdge + game_.marked().size() + game_.values().size() / 4);
        marking_.load(net_, game_.marked(), game_.values());
        marking_.fire(rules_, firing, {});
        const StateId target = settle(marking_.arrivals());
        edges.push_back({label_of(firing), target});
      }
      if (game_.terminates(net_)) edges.push_back({kTerminate, source});
      add_row(result_.graph, edges, meter_);
    }
  }

 private:
  [[nodiscard]] bool keeps(PlaceId place) const {
    require(!evidence_.slice || index(place) < evidence_.slice->places.size(), "a slice has grown");
    return !evidence_.slice || evidence_.slice->places[place];
  }

  const Move* skipped_at(PlaceId place) {
    const auto [known, is_new] = skipped_at_.try_emplace(place, nullptr);
    if (!is_new || !evidence_.skips || net_[place].role != net::Role::kThread || !keeps(place)) return known->second;
    const net::Outgoing& thread = rules_.expanded(place).outgoing;
    if (thread.moves.size() != 1 || !thread.inboxes.empty() || !thread.endings.empty()) return nullptr;
    const Move& move = thread.moves.front();
    const auto is_fork_or_join = [&](net::Arc arc) {
      return net_[arc.place].role == net::Role::kFork || net_[arc.place].role == net::Role::kJoin;
    };
    const bool is_free = !move.is_offer() && move.inputs.size() == 1 && !move.data && move.flag == kNo<PlaceId> &&
                         net_[place].slots == 1 && std::ranges::none_of(move.outputs, is_fork_or_join);
    const bool is_unseen = demands_.is_due(move.label) && demands_.served_by(move.label, &move).empty() &&
                           !seen_.has(net_, move, demands_);
    return known->second = is_free && is_unseen ? &move : nullptr;
  }

  /// Lets the threads that have come to `places` make their skipped moves, and stores what the slice has of the
  /// marking.
  StateId settle(std::span<const PlaceId> places) {
    skipped_.clear();
    // They may be the arrivals of the marking, to which each event adds.
    for (const PlaceId place : std::vector(places.begin(), places.end())) {
      std::set<const Move*> made;
      for (const Move* move = skipped_at(place); move != nullptr && marking_.count(move->place()) != 0;) {
        if (made.size() == tuning::kMostMovesSkippedByThread || !made.insert(move).second) break;
        marking_.fire(rules_, {{move, nullptr}}, {});
        skipped_.push_back(move);
        move = move->outputs.empty() ? nullptr : skipped_at(move->outputs.front().place);
      }
    }
    tokens_.assign(marking_.marked().begin(), marking_.marked().end());
    std::erase_if(tokens_, [&](net::Tokens tokens) { return !keeps(tokens.place); });
    values_.assign(marking_.values().begin(), marking_.values().end());
    for (std::size_t i = 0; evidence_.slice && i < values_.size(); ++i) {
      if (!evidence_.slice->variables[id_at<VariableId>(i)]) values_[i] = initial_values_[i];
    }
    net_.layout().pack(tokens_, values_, target_);
    if (representer_ != nullptr) {
      meter_.step(representer_->symmetry().work_per_state());
      permutation_ = representer_->represent({0, rules_, net_.layout(), target_});
    }
    if (const std::size_t bytes = result_.states.bytes_to_move(target_.size()); bytes != 0)
      meter_.budget().claim(bytes);
    return result_.states.intern(target_);
  }

  LabelId label_of(const Firing& firing) {
    std::vector<net::MoveId> key{firing.both[0]->id, firing.both[1] != nullptr ? firing.both[1]->id : kNo<net::MoveId>};
    for (const Move* move : skipped_) key.push_back(move->id);
    for (const std::uint32_t id : permutation_) key.push_back(net::MoveId{id});
    const auto [number, is_new] = keys_.insert(key);
    if (is_new) result_.events.push_back({firing.label(), firing, skipped_, permutation_});
    return id_at<LabelId>(index(number) + index(kTerminate) + 1);
  }

  RunGraph& result_;
  net::Net& net_;
  const FairRuns& evidence_;
  const Seen& seen_;
  Demands& demands_;
  Representer* representer_;
  Meter& meter_;
  net::Rules rules_;
  net::TokenGame game_;
  net::Marking marking_{net::Tracking::kCounts};
  std::vector<net::Value> initial_values_;
  std::unordered_map<PlaceId, const Move*> skipped_at_;
  Interner<LabelId, net::MoveId> keys_;
  std::vector<const Move*> skipped_;
  Permutation permutation_;
  std::vector<net::Tokens> tokens_;
  std::vector<net::Value> values_;
  State target_;
};

}  // namespace

const Demands::OfLabel& Demands::of(LabelId action) {
  const auto [known, is_new] = labels_.try_emplace(action);
  OfLabel& label = known->second;
  if (!is_new) return label;
  const auto is_in = [&](const EventPatterns& set) { return count_in(set, net_.labels, action) != 0; };
  for (const EventPatterns& set : property_.formula.sets) label.is_in_set.push_back(is_in(set));
  label.is_due = !is_in(property_.fairness.optional);
  for (std::size_t i = 0; i < property_.fairness.assumptions.size(); ++i) {
    if (is_in(property_.fairness.assumptions[i].events)) label.assumptions.push_back(i);
  }
  return label;
}

std::vector<std::size_t> Demands::served_by(LabelId action, const Move* move) {
  std::vector<std::size_t> served = of(action).assumptions;
  if (move == nullptr || !property_.fairness.delivery) return served;
  for (const net::Arc arc : move->inputs) {
    if (net_[arc.place].role != net::Role::kMessage) continue;
    const std::size_t number = letters_.try_emplace(net_.source().letter(arc.place), letters_.size()).first->second;
    served.push_back(property_.fairness.assumptions.size() + number);
  }
  return served;
}

RunGraph::RunGraph(System& explored, const Property& property, const FairRuns& evidence, Demands& demands, Meter& meter,
                   Representer* representer)
    : system(explored), symmetry(representer != nullptr ? &representer->symmetry() : nullptr), skips(evidence.skips) {
  assert(representer == nullptr || (!evidence.slice && !evidence.skips));
  const net::Net& net = system.net();
  const Seen seen(property.formula, evidence.conjuncts);
  const Graph* const stored = system.stored_graph();
  require(!system.moves_in_steps() || (!evidence.slice && !evidence.skips), "a system of one thread is reduced");
  std::set<std::size_t> outside;
  if (evidence.slice) {
    require_closed(net, *evidence.slice, seen, demands, meter);
    net.for_each_move([&](const Move& move) {
      if (evidence.slice->has(move)) return;
      for (const std::size_t assumption : demands.served_by(move.label, &move)) outside.insert(assumption);
    });
  }
  while (events.size() < (stored != nullptr ? net.labels.size() : index(kTerminate) + 1))
    events.push_back({id_at<LabelId>(events.size())});
  if (stored != nullptr) {
    graph = copy_of(*stored, meter.budget());
  } else {
    Walker(*this, evidence, seen, demands, representer, meter).run();
  }
  for (Event& event : events) {
    event.is_due = demands.is_due(event.action);
    event.assumptions = demands.served_by(event.action, event.firing ? event.firing->both[0] : nullptr);
    std::erase_if(event.assumptions, [&](std::size_t assumption) { return outside.contains(assumption); });
    if (event.firing) event.threads = threads_of(net, *event.firing);
  }
}

RunGraph::RunGraph(System& explored, const Criterion& formula, std::unique_ptr<Reducer> reducer, Demands& demands,
                   Meter& meter)
    : system(explored) {
  require(!system.moves_in_steps(), "a system of one thread is reduced");
  const std::vector<Invariant>& conditions = std::get<Property>(formula).formula.conditions;
  const bool may_drop_mail =
      std::ranges::count(conditions, Looks::kAtValues, &Invariant::looks) == std::ssize(conditions);
  const Outlook outlook{unseen_by(formula, system), may_drop_mail ? Keeps::kOrder : Keeps::kHistories,
                        net::Tracking::kCounts};
  Alphabet alphabet(Tau::kVisible);
  Exploration exploration(system, outlook, {std::move(reducer)}, Hand::kLeft, alphabet, meter);
  exploration.on_marking = [&](StateView state, bool) {
    if (states.size() < graph.state_count()) states.intern({});  // the state after termination
    states.intern(state);
  };
  exploration.add_to(graph);
  while (events.size() < alphabet.actions.size()) {
    const LabelId action = system.labels().find(alphabet.actions.text(id_at<LabelId>(events.size())));
    events.push_back({.action = action, .is_due = demands.is_due(action)});
  }
}

net::Thread RunGraph::renamed(const Event& event, net::Thread thread) const {
  if (symmetry == nullptr) return thread;
  if (thread.transition == nullptr) return {symmetry->image(0, thread.place, event.permutation), thread.slot};
  const Move* const transition = symmetry->image(0, Firing{{thread.transition, nullptr}}, event.permutation).both[0];
  return {transition->place(), 0, transition};
}

/// One that only termination serves has no node, and keeps its name.
std::size_t RunGraph::renamed(const Event& event, std::size_t assumption) const {
  if (symmetry == nullptr || !symmetry->blueprint().assumptions.contains(assumption)) return assumption;
  return static_cast<std::size_t>(symmetry->image(symmetry->blueprint().assumptions.at(assumption), event.permutation));
}

std::uint64_t RunGraph::orbit_of(std::size_t assumption) const {
  if (symmetry == nullptr || !symmetry->blueprint().assumptions.contains(assumption)) return assumption;
  return symmetry->coordinates().nodes[symmetry->blueprint().assumptions.at(assumption)].orbit;
}

}  // namespace causeq::certify
