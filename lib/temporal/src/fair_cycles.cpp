#include "fair_cycles.hpp"

#include <set>

namespace causeq::temporal {
namespace {

/// A set that is emptied at no cost.
template <Id Key>
class Stamps {
 public:
  explicit Stamps(std::size_t size) : stamps_(size) {}

  void clear() {
    ++now_;
    members_.clear();
  }
  void add(Key key) {
    if (std::exchange(stamps_[key], now_) != now_) members_.push_back(key);
  }
  [[nodiscard]] bool has(Key key) const { return stamps_[key] == now_; }
  [[nodiscard]] std::span<const Key> members() const { return members_; }

 private:
  IdVector<Key, std::uint64_t> stamps_;
  std::uint64_t now_ = 1;
  std::vector<Key> members_;
};

/// Decides of one component after another whether a run can stay in it.
class Judge {
 public:
  Judge(Product& product, Enabled enabled)
      : product_(product),
        base_(product.base()),
        doubts_(enabled == Enabled::kSurely && base_.events.has_skipped()),
        taken_(base_.labels.size()),
        served_(base_.assumptions.size()),
        supplied_(doubts_ ? base_.net().place_count() : 0),
        emptied_(doubts_ ? base_.net().place_count() : 0) {}

  /// If not, it may add to `rest` those of the nodes among which a smaller component could still be fair.
  bool is_fair(const Component& component, std::vector<std::vector<Node>>& rest) {
    if (!survey(component)) return false;
    const StateId first = component.nodes.front().state;
    for (const net::Thread thread : due_threads(base_, first)) {
      if (is_starved(component, thread)) return false;
    }
    for (const Edge edge : base_.graph.row(first)) {
      for (const AssumptionId assumption : base_.labels[edge.label].serves) {
        if (!served_.has(assumption) && is_always_enabled(component, assumption)) return false;
      }
    }
    if (base_.assumptions.size() == 0) return true;
    std::vector<Node> left;
    std::ranges::copy_if(component.nodes, std::back_inserter(left),
                         [&](Node node) { return !owes_strongly(node.state); });
    if (left.size() == component.nodes.size()) return true;
    if (!left.empty()) rest.push_back(std::move(left));
    return false;
  }

 private:
  /// Notes what happens within `component`. Returns whether nothing is postponed all through it.
  bool survey(const Component& component) {
    taken_.clear();
    postponements_.clear();
    GoalsId last = kNo<GoalsId>;
    for (const Node node : component.nodes) {
      product_.for_each_hop(node, [&](const Hop& hop) {
        if ((hop.postponed == last && taken_.has(hop.label)) || !component.has(hop.target)) return;
        taken_.add(hop.label);
        postponements_.insert(last = hop.postponed);
      });
    }
    served_.clear();
    supplied_.clear();
    emptied_.clear();
    for (const LabelId label : taken_.members()) note(label);
    const Automaton& automaton = product_.automaton();
    return std::ranges::none_of(automaton[last], [&](GoalId until) {
      return std::ranges::all_of(postponements_,
                                 [&](GoalsId each) { return std::ranges::binary_search(automaton[each], until); });
    });
  }

  void note(LabelId label) {
    for (const AssumptionId assumption : base_.labels[label].serves) served_.add(assumption);
    if (!doubts_) return;
    const EventGraph::Event& event = *base_.events.event(label);
    for (const net::Move* move : event.firing.moves()) {
      for (const net::Arc arc : move->inputs) emptied_.add(arc.place);
    }
    for (const net::Move* move : event.skipped) {
      for (const net::Arc arc : move->outputs) supplied_.add(arc.place);
    }
  }

  /// Whether an event of a state is enabled however late the skipped moves of the component are made.
  [[nodiscard]] bool is_sure(LabelId label) const {
    const EventGraph::Event* const event = doubts_ ? base_.events.event(label) : nullptr;
    if (event == nullptr) return !doubts_;
    return std::ranges::none_of(event->firing.moves(), [&](const net::Move* move) {
      return std::ranges::any_of(move->inputs, [&](net::Arc arc) { return supplied_.has(arc.place); });
    });
  }

  /// Whether it is enabled at some time. That is so too if only its thread is late, and all else waits for it.
  [[nodiscard]] bool is_sure_to_come(LabelId label) const {
    if (is_sure(label) || base_.events.event(label) == nullptr) return is_sure(label);
    const net::Move& move = *base_.events.event(label)->firing.both[0];
    const auto stays = [&](net::Arc arc) { return !emptied_.has(arc.place) && !supplied_.has(arc.place); };
    return !move.is_offer() && move.variant == kNo<net::VariantId> && move.flag == kNo<net::PlaceId> &&
           (!move.data || move.data->guard == net::kTrue) &&
           std::all_of(move.inputs.begin() + 1, move.inputs.end(), stays);
  }

  [[nodiscard]] bool has_event(StateId state, FunctionRef<bool(LabelId, const FairGraph::Label&)> test) const {
    product_.count(base_.graph.row(state).size());
    return std::ranges::any_of(base_.graph.row(state),
                               [&](Edge edge) { return test(edge.label, base_.labels[edge.label]); });
  }

  /// The nodes reach each other, so a thread that could have no turn from some node on has none from the first.
  [[nodiscard]] bool is_starved(const Component& component, net::Thread thread) const {
    const auto is_due = [&](StateId state, net::Thread each) {
      return has_event(state, [&](LabelId id, const FairGraph::Label& label) {
        return label.is_due && std::ranges::count(label.threads, each) != 0 && is_sure(id);
      });
    };
    const Node first = component.nodes.front();
    bool is_carried = false;  // to another place, by the other threads of its token
    for (const LabelId label : taken_.members()) {
      const net::Threads places = after(base_, first.state, label, thread);
      if (places.empty() && base_.net()[thread.place].slots <= 1) return false;
      is_carried = is_carried || places != net::Threads{thread};
    }
    if (is_carried) return !path_to_turn(product_, component, first, thread, is_due);
    return std::ranges::all_of(component.nodes, [&](Node node) { return is_due(node.state, thread); });
  }

  [[nodiscard]] bool is_always_enabled(const Component& component, AssumptionId assumption) const {
    return std::ranges::all_of(component.nodes, [&](Node node) {
      return has_event(node.state, [&](LabelId id, const FairGraph::Label& label) {
        return std::ranges::count(label.serves, assumption) != 0 && is_sure(id);
      });
    });
  }

  [[nodiscard]] bool owes_strongly(StateId state) const {
    const auto is_unserved = [&](AssumptionId each) { return base_.assumptions.is_strong(each) && !served_.has(each); };
    return has_event(state, [&](LabelId id, const FairGraph::Label& label) {
      return std::ranges::any_of(label.serves, is_unserved) && is_sure_to_come(id);
    });
  }

  Product& product_;
  const FairGraph& base_;
  bool doubts_;  ///< whether an event of a state may be enabled only because a move was skipped
  Stamps<LabelId> taken_;
  Stamps<AssumptionId> served_;
  Stamps<net::PlaceId> supplied_;  ///< by skipped moves
  Stamps<net::PlaceId> emptied_;
  std::set<GoalsId> postponements_;
};

/// Goes through all nodes, breadth first. Returns one at which a run can end; or else lists those that may lie on an
/// accepted cycle.
std::optional<Node> find_ending(Product& product, Buffer<Node>& recurrent) {
  Budget& budget = product.budget();
  NodeMap<std::uint8_t> is_seen(product.base().graph.state_count(), 0, budget);
  IdVector<GoalsId, std::optional<bool>> is_transient;
  Buffer<Node> layer;
  Buffer<Node> next;
  is_seen[product.start()] = 1;
  for (layer.push_back(product.start(), budget); !layer.empty(); std::swap(layer, next)) {
    next.clear();
    for (const Node node : layer) {
      if (product.ending(node)) return node;
      if (index(node.owes) >= is_transient.size()) is_transient.resize(index(node.owes) + 1);
      std::optional<bool>& passes = is_transient[node.owes];
      if (!passes) passes = product.automaton().is_transient(node.owes);
      if (!*passes) recurrent.push_back(node, budget);
      product.for_each_hop(node, [&](const Hop& hop) {
        if (std::exchange(is_seen[hop.target], 1) == 0) next.push_back(hop.target, budget);
      });
    }
  }
  return std::nullopt;
}

/// Calls `visit` on a fair component among `nodes`, if there is one.
bool find_fair_component(Product& product, const Buffer<Node>& nodes, Enabled enabled,
                         FunctionRef<void(const Component&)> visit) {
  ComponentSearch search(product);
  Judge judge(product, enabled);
  std::vector<std::vector<Node>> rest;
  const auto is_fair = [&](const Component& component) {
    if (!judge.is_fair(component, rest)) return false;
    visit(component);
    return true;
  };
  bool is_found = search.any_of({nodes.data(), nodes.size()}, is_fair);
  while (!is_found && !rest.empty()) {
    const std::vector<Node> part = std::move(rest.back());
    rest.pop_back();
    is_found = search.any_of(part, is_fair);
  }
  return is_found;
}

}  // namespace

std::vector<net::Thread> due_threads(const FairGraph& base, StateId state) {
  std::vector<net::Thread> threads;
  for (const Edge edge : base.graph.row(state)) {
    if (!base.labels[edge.label].is_due) continue;
    for (const net::Thread thread : base.labels[edge.label].threads) {
      if (std::find(threads.rbegin(), threads.rend(), thread) == threads.rend()) threads.push_back(thread);
    }
  }
  return threads;
}

bool accepts_a_run(Product& product, Enabled enabled) {
  Buffer<Node> recurrent;
  return find_ending(product, recurrent) || find_fair_component(product, recurrent, enabled, [](const Component&) {});
}

std::optional<AcceptedRun> accepted_run(Product& product) {
  Buffer<Node> recurrent;
  const auto path_to = [&](std::function<bool(Node)> is_there) {
    return shortest_path(product, product.start(), {std::move(is_there)}).value();
  };
  if (const std::optional<Node> last = find_ending(product, recurrent))
    return AcceptedRun{path_to([&](Node node) { return node == *last; }), {}, product.ending(*last).value()};
  std::optional<AcceptedRun> run;
  find_fair_component(product, recurrent, Enabled::kHere, [&](const Component& component) {
    run = {path_to([&](Node node) { return component.has(node); }), {}, Outlasting::End::kLoops};
    run->loop = fair_loop(product, component, run->stem.empty() ? product.start() : run->stem.back().target);
  });
  return run;
}

}  // namespace causeq::temporal
