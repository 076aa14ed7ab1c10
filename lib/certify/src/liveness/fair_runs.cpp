// That no complete run makes a formula false: the product of a run graph and a tableau has no node at which such a run
// can end, and no component in which one can stay.
#include "../graphs/graphs.hpp"
#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "causeq/net/lookout.hpp"
#include "run_graph.hpp"
#include "tableau.hpp"

namespace causeq::certify {
namespace {

struct MayBeFalse : Rejected {
  MayBeFalse() : Rejected("a complete run may make the formula false") {}
};

/// Numbers distinct values.
template <class T>
class Numbering {
 public:
  std::uint32_t operator()(const T& value) {
    const auto [entry, is_new] = numbers_.try_emplace(value, static_cast<std::uint32_t>(values_.size()));
    if (is_new) values_.push_back(&entry->first);
    return entry->second;
  }
  [[nodiscard]] const T& operator[](std::uint32_t number) const { return *values_[number]; }

 private:
  std::map<T, std::uint32_t> numbers_;
  std::vector<const T*> values_;
};

/// A node is a state and what is asserted of it. An edge reads that state, and then an event.
class RunProduct {
 public:
  /// Throws Rejected if a run in which `conjunct` is false can end.
  RunProduct(const RunGraph& base, const TemporalFormula& formula, TemporalFormula::PartId conjunct, Demands& demands,
             Meter& meter)
      : base_(base),
        formula_(formula),
        demands_(demands),
        meter_(meter),
        tableau_(formula, meter),
        parts_(formula.parts_of(conjunct)),
        lookout_(base.system.net(), &meter.budget()),
        moment_of_(base.graph.state_count()) {
    nodes_.intern(std::array{index(kInitial), assertions_({{conjunct, false}})});
    for (std::size_t node = 0; node < nodes_.size(); ++node) add_node(id_at<StateId>(node));
  }

  [[nodiscard]] StateId state_of(StateId node) const { return StateId{nodes_[node][0]}; }
  [[nodiscard]] LabelId event_of(Edge edge) const { return LabelId{labels_[edge.label][0]}; }
  [[nodiscard]] const Tableau::Assertions& put_off_by(LabelId label) const { return assertions_[labels_[label][1]]; }

  Graph graph;

 private:
  using Steps = std::vector<std::pair<std::uint32_t, std::uint32_t>>;  ///< what is next, and what is put off

  void add_node(StateId node) {
    const StateId state = state_of(node);
    const std::uint32_t asserted = nodes_[node][1];
    const std::uint32_t moment = moment_at(state);
    bool is_assumed_to_go_on = false;
    bool is_due_to_go_on = false;
    bool fails_by_terminating = false;
    const auto stays_false = [&](std::uint32_t rest) {
      return tableau_.are_right_for_ever(assertions_[rest], moments_[moment]);
    };
    for (const Edge edge : base_.graph.row(state)) {
      meter_.step(tuning::kWorkToCertifyProductEdge);
      const RunGraph::Event& event = base_.events[edge.label];
      is_due_to_go_on |= event.is_due || !event.assumptions.empty();
      for (const std::size_t assumption : event.assumptions)
        is_assumed_to_go_on |= std::ranges::count(base_.events[kTerminate].assumptions, assumption) == 0;
      for (const auto& [next, put_off] : steps(asserted, moment, event.action)) {
        if (edge.label == kTerminate) {
          fails_by_terminating |= stays_false(next);
        } else {
          edges_.push_back({labels_.intern(std::array{index(edge.label), put_off}),
                            nodes_.intern(std::array{index(edge.target), next})});
        }
      }
    }
    if ((fails_by_terminating && !is_assumed_to_go_on) || (!is_due_to_go_on && stays_false(asserted)))
      throw MayBeFalse();
    add_row(graph, edges_, meter_);
  }

  std::uint32_t moment_at(StateId state) {
    if (moment_of_[state]) return *moment_of_[state];
    base_.states.size() == 0 ? lookout_.look_at(state)
                             : lookout_.look_at(base_.system.net().layout(), base_.states[state]);
    Tableau::Moment moment;
    for (const TemporalFormula::PartId id : parts_) {
      const TemporalFormula::Part& part = formula_.parts[id];
      if (part.op == TemporalFormula::Op::kState && lookout_.holds(formula_.conditions[part.atom])) moment.insert(id);
    }
    return moment_of_[state].emplace(moments_(moment));
  }

  const Steps& steps(std::uint32_t asserted, std::uint32_t moment, LabelId action) {
    const auto [key, is_new] = keys_.insert(std::array{asserted, moment, index(action)});
    if (!is_new) return steps_[key];
    Tableau::Moment at_event = moments_[moment];
    for (const TemporalFormula::PartId id : parts_) {
      const TemporalFormula::Part& part = formula_.parts[id];
      if (part.op == TemporalFormula::Op::kEvents && demands_.is_in_set(action)[part.atom]) at_event.insert(id);
    }
    Steps& result = steps_.emplace_back();
    for (const Tableau::Step& first : tableau_.steps(assertions_[asserted], moments_[moment])) {
      for (Tableau::Step second : tableau_.steps(first.next, at_event)) {
        std::erase_if(second.put_off, [&](Tableau::Assertion each) { return !first.put_off.contains(each); });
        result.emplace_back(assertions_(second.next), assertions_(second.put_off));
      }
    }
    make_set(result);
    return result;
  }

  const RunGraph& base_;
  const TemporalFormula& formula_;
  Demands& demands_;
  Meter& meter_;
  Tableau tableau_;
  std::vector<TemporalFormula::PartId> parts_;
  net::Lookout lookout_;
  IdVector<StateId, std::optional<std::uint32_t>> moment_of_;
  Numbering<Tableau::Moment> moments_;
  Numbering<Tableau::Assertions> assertions_;
  Interner<StateId, std::uint32_t> nodes_;
  Interner<LabelId, std::uint32_t> labels_;
  Interner<LabelId, std::uint32_t> keys_;
  IdVector<LabelId, Steps> steps_;
  std::vector<Edge> edges_;
};

/// Why no complete run can stay in one component. From some time on, the skipped moves that such a run has yet to make
/// are among those of the component. So an event is *sure* to be enabled in the run too if none of those supplies it.
class Stay {
 public:
  Stay(const RunGraph& base, const RunProduct& product, std::span<const StateId> nodes, const Demands& demands,
       Meter& meter)
      : base_(base),
        product_(product),
        nodes_(nodes),
        members_(nodes.begin(), nodes.end()),
        demands_(demands),
        meter_(meter) {
    std::set<LabelId> events;
    for (const StateId node : nodes) {
      for (const Edge edge : product.graph.row(node)) {
        meter.step(tuning::kWorkToCertifyProductEdge);
        if (members_.contains(edge.target) && labels_.insert(edge.label).second) events.insert(product.event_of(edge));
      }
    }
    for (const LabelId label : events) {
      const RunGraph::Event& event = base.events[label];
      for (const std::size_t assumption : event.assumptions) served_.insert(base.orbit_of(assumption));
      for (const Move* move : event.skipped) {
        for (const net::Arc arc : move->outputs) supplied_.insert(arc.place);
      }
      for (const Move* move : event.firing ? event.firing->moves() : std::span<const Move* const>()) {
        for (const net::Arc arc : move->inputs) taken_.insert(arc.place);
      }
    }
  }

  /// Whether none can stay in any part of it.
  [[nodiscard]] bool is_ruled_out() const {
    if (labels_.empty()) return true;
    for (const Tableau::Assertion assertion : product_.put_off_by(*labels_.begin())) {
      if (std::ranges::all_of(labels_, [&](LabelId label) { return product_.put_off_by(label).contains(assertion); }))
        return true;
    }
    for (const Edge edge : base_.graph.row(product_.state_of(nodes_.front()))) {
      const RunGraph::Event& event = base_.events[edge.label];
      if (std::ranges::any_of(event.threads, [&](net::Thread thread) { return is_starved(thread); }) ||
          std::ranges::any_of(event.assumptions, [&](std::size_t assumption) { return is_neglected(assumption); }))
        return true;
    }
    return false;
  }

  /// Whether `node` enables an event of a strong assumption that the component never serves. That event may also wait
  /// for its own thread, if all else that it needs stays as it is.
  [[nodiscard]] bool must_be_left(StateId node) const {
    return enables(node, [&](const RunGraph::Event& event) {
      const auto is_owed = [&](std::size_t each) {
        return demands_.is_strong(each) && !served_.contains(base_.orbit_of(each));
      };
      if (std::ranges::none_of(event.assumptions, is_owed)) return false;
      if (is_sure(event)) return true;
      if (!event.firing) return false;
      const Move& move = *event.firing->both[0];
      const auto changes = [&](net::Arc arc) { return taken_.contains(arc.place) || supplied_.contains(arc.place); };
      return !move.is_offer() && move.flag == kNo<PlaceId> && move.variant == kNo<net::VariantId> &&
             !(move.data && move.data->guard != net::kTrue) &&
             std::none_of(move.inputs.begin() + 1, move.inputs.end(), changes);
    });
  }

 private:
  [[nodiscard]] bool is_sure(const RunGraph::Event& event) const {
    if (!event.firing) return !base_.skips;
    const auto is_late = [&](net::Arc arc) { return supplied_.contains(arc.place); };
    return std::ranges::none_of(event.firing->moves(),
                                [&](const Move* move) { return std::ranges::any_of(move->inputs, is_late); });
  }

  [[nodiscard]] bool enables(StateId node, FunctionRef<bool(const RunGraph::Event&)> test) const {
    const std::span<const Edge> row = base_.graph.row(product_.state_of(node));
    meter_.step(1 + row.size());
    return std::ranges::any_of(row, [&](Edge edge) { return test(base_.events[edge.label]); });
  }

  /// Whether the assumption is enabled wherever it gets from the first node, and is never served.
  [[nodiscard]] bool is_neglected(std::size_t assumption) const {
    if (base_.symmetry == nullptr && served_.contains(assumption)) return false;
    Interner<StateId, std::size_t> seen;
    seen.intern(std::array<std::size_t, 2>{index(nodes_.front()), assumption});
    for (std::size_t i = 0; i < seen.size(); ++i) {
      const auto node = id_at<StateId>(seen[id_at<StateId>(i)][0]);
      const std::size_t here = seen[id_at<StateId>(i)][1];
      const auto serves = [&](const RunGraph::Event& event) {
        return std::ranges::count(event.assumptions, here) != 0;
      };
      if (!enables(node, [&](const RunGraph::Event& event) { return serves(event) && is_sure(event); })) return false;
      for (const Edge edge : product_.graph.row(node)) {
        meter_.step(tuning::kWorkToCertifyProductEdge);
        if (!members_.contains(edge.target)) continue;
        const RunGraph::Event& event = base_.events[product_.event_of(edge)];
        if (serves(event)) return false;
        seen.intern(std::array<std::size_t, 2>{index(edge.target), base_.renamed(event, here)});
      }
    }
    return true;
  }

  /// Whether the thread has a due event wherever it gets from the first node, and never moves. It gets to every node,
  /// so each run that stays here has such a thread.
  [[nodiscard]] bool is_starved(net::Thread thread) const {
    const net::Net& net = base_.system.net();
    Interner<StateId, std::uint32_t> seen;
    IdVector<StateId, net::Thread> threads;
    const auto reach = [&](StateId node, net::Thread each) {
      const std::uint32_t which = each.transition != nullptr ? index(each.transition->id) : each.slot;
      if (seen.insert(std::array{index(node), index(each.place), which}).second) threads.push_back(each);
    };
    reach(nodes_.front(), thread);
    for (std::size_t i = 0; i < seen.size(); ++i) {
      const StateId node{seen[id_at<StateId>(i)][0]};
      const net::Thread here = threads[id_at<StateId>(i)];
      const auto is_its = [&](const RunGraph::Event& event) {
        return event.is_due && std::ranges::count(event.threads, here) != 0 && is_sure(event);
      };
      if (!enables(node, is_its)) return false;
      const std::uint32_t tokens = net.layout().count(base_.states[product_.state_of(node)], here.place);
      for (const Edge edge : product_.graph.row(node)) {
        meter_.step(tuning::kWorkToCertifyProductEdge);
        if (!members_.contains(edge.target)) continue;
        const RunGraph::Event& event = base_.events[product_.event_of(edge)];
        const net::Threads places = net::after(net, event.firing.value(), here, tokens);
        const auto is_skipped = [&](net::Thread each) {
          return std::ranges::count(event.skipped, each.place, &Move::place) != 0;
        };
        if (places.empty() || std::ranges::any_of(places, is_skipped)) return false;
        for (const net::Thread there : places) reach(edge.target, base_.renamed(event, there));
      }
    }
    return true;
  }

  const RunGraph& base_;
  const RunProduct& product_;
  std::span<const StateId> nodes_;
  std::unordered_set<StateId> members_;
  const Demands& demands_;
  Meter& meter_;
  std::unordered_set<LabelId> labels_;  ///< of its edges
  std::set<std::uint64_t> served_;      ///< the orbits of assumptions
  std::set<PlaceId> supplied_;
  std::set<PlaceId> taken_;
};

/// Strikes out the nodes that no complete run visits again and again, until none is left.
void require_no_fair_cycle(const RunGraph& base, const RunProduct& product, const Demands& demands, Meter& meter) {
  IdVector<StateId, bool> is_left(product.graph.state_count(), true);
  while (std::ranges::count(is_left, true) != 0) {
    const auto strike = [&](std::span<const StateId> nodes) {
      if (!is_left[nodes.front()]) return;
      const Stay stay(base, product, nodes, demands, meter);
      const bool is_ruled_out = stay.is_ruled_out();
      for (const StateId node : nodes) is_left[node] = !is_ruled_out && !stay.must_be_left(node);
      if (std::ranges::all_of(nodes, [&](StateId node) -> bool { return is_left[node]; })) throw MayBeFalse();
    };
    for_each_component(
        product.graph, [&](StateId from, Edge edge) { return is_left[from] && is_left[edge.target]; }, strike, meter);
  }
}

}  // namespace

Verdict by_fair_runs(const Claim& claim, std::span<const FairRuns> graphs, Meter& meter) {
  const auto* const property = std::get_if<Property>(&claim.criterion);
  if (property == nullptr || property->kind != Property::Kind::kTemporal) return std::nullopt;
  return without_faults([&]() -> Verdict {
    System& system = *claim.systems.left;
    const std::vector<TemporalFormula::PartId> conjuncts = property->formula.conjuncts();
    std::set<TemporalFormula::PartId> open(conjuncts.begin(), conjuncts.end());
    Demands demands(system.net(), *property);
    bool has_seen_all = false;
    for (const FairRuns& evidence : graphs) {
      for (const TemporalFormula::PartId conjunct : evidence.conjuncts)
        require(open.erase(conjunct) != 0, "something is proved that is no open conjunct");
      const RunGraph base(system, *property, evidence, demands, meter);
      for (const TemporalFormula::PartId conjunct : evidence.conjuncts)
        require_no_fair_cycle(base, RunProduct(base, property->formula, conjunct, demands, meter), demands, meter);
      has_seen_all |= !evidence.slice;
    }
    require(open.empty() && !graphs.empty(), "a conjunct is not proved");
    system.net().for_each_move([&](const Move& move) {
      const auto has_it = [&](const FairRuns& evidence) { return evidence.slice && evidence.slice->has(move); };
      require(has_seen_all || std::ranges::any_of(graphs, has_it), "a move is in no slice, and may have a fault");
    });
    return Seal::on(claim);
  });
}

Verdict by_all_runs(const Claim& claim, std::unique_ptr<Reducer> reducer, Meter& meter) {
  const auto* const property = std::get_if<Property>(&claim.criterion);
  if (property == nullptr || property->kind != Property::Kind::kTemporal) return std::nullopt;
  return without_faults([&]() -> Verdict {
    Demands demands(claim.systems.left->net(), *property);
    const RunGraph base(*claim.systems.left, claim.criterion, std::move(reducer), demands, meter);
    for (const TemporalFormula::PartId conjunct : property->formula.conjuncts())
      require_no_fair_cycle(base, RunProduct(base, property->formula, conjunct, demands, meter), demands, meter);
    return Seal::on(claim);
  });
}

Verdict by_symmetric_runs(const Claim& claim, std::span<const std::unique_ptr<Representer>> representers,
                          Meter& meter) try {
  const auto* const property = std::get_if<Property>(&claim.criterion);
  if (property == nullptr || property->kind != Property::Kind::kTemporal) return std::nullopt;
  const std::vector<TemporalFormula::PartId> conjuncts = property->formula.conjuncts();
  require(conjuncts.size() == representers.size() && !conjuncts.empty(), "a conjunct is not proved");
  for (std::size_t i = 0; i < conjuncts.size(); ++i) {
    const Blueprint& blueprint = representers[i]->symmetry().blueprint();
    require(blueprint.is_for(claim, {Hand::kLeft, conjuncts[i]}), "a symmetry is for something else");
    Demands& demands = *blueprint.demands;
    const RunGraph base(*claim.systems.left, *property, {{conjuncts[i]}}, demands, meter, representers[i].get());
    require_no_fair_cycle(base, RunProduct(base, property->formula, conjuncts[i], demands, meter), demands, meter);
  }
  return Seal::on(claim);
} catch (const MayBeFalse&) {
  return std::nullopt;
}

}  // namespace causeq::certify
