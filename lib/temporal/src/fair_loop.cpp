// A short cycle through a fair component. It goes to the nearest place that meets each demand, unless it has met that
// on the way already.
#include "causeq/base/containers.hpp"
#include "fair_cycles.hpp"

namespace causeq::temporal {
namespace {

class Tour {
 public:
  Tour(Product& product, const Component& component, Node start)
      : product_(product), base_(product.base()), component_(component), start_(start) {}

  Hops make() && {
    for (const net::Thread thread : due_threads(base_, start_.state)) give_a_turn(thread);
    for (const AssumptionId assumption : enabled_in(start_.state)) {
      const auto is_disabled = [&](Node node) { return std::ranges::count(enabled_in(node.state), assumption) == 0; };
      if (!base_.assumptions.is_strong(assumption)) meet({is_disabled, serves(assumption)});
    }
    meet({.ends_with = [](const Hop&) { return true; }});
    const std::span<const GoalId> postponed = product_.automaton()[hops_.front().postponed];
    for (const GoalId until : std::vector(postponed.begin(), postponed.end())) {
      meet({.ends_with = [&](const Hop& hop) {
        return !std::ranges::binary_search(product_.automaton()[hop.postponed], until);
      }});
    }
    // Each detour may enable further strong assumptions, and so may the way back.
    for (std::size_t seen = 0; seen < hops_.size() || here() != start_; ++seen) {
      if (seen == hops_.size()) go({.ends_at = [&](Node node) { return node == start_; }});
      for (const AssumptionId assumption : enabled_in(hops_[seen].target.state)) {
        if (base_.assumptions.is_strong(assumption)) meet({.ends_with = serves(assumption)});
      }
    }
    return std::move(hops_);
  }

 private:
  [[nodiscard]] Node here() const { return hops_.empty() ? start_ : hops_.back().target; }

  [[nodiscard]] std::vector<AssumptionId> enabled_in(StateId state) const {
    std::vector<AssumptionId> enabled;
    for (const Edge edge : base_.graph.row(state)) append(enabled, base_.labels[edge.label].serves);
    make_set(enabled);
    return enabled;
  }

  [[nodiscard]] std::function<bool(const Hop&)> serves(AssumptionId assumption) const {
    return [this, assumption](const Hop& hop) {
      return std::ranges::count(base_.labels[hop.label].serves, assumption) != 0;
    };
  }

  void go(Quest quest) {
    quest.within = &component_;
    append(hops_, shortest_path(product_, here(), quest).value());
  }

  void meet(Quest quest) {
    const auto has_met = [&](const Hop& hop) {
      return quest.ends_with(hop) || (quest.ends_at && quest.ends_at(hop.target));
    };
    product_.count(hops_.size());
    if (std::ranges::none_of(hops_, has_met)) go(std::move(quest));
  }

  void give_a_turn(net::Thread thread) {
    const auto is_due = [&](StateId state, net::Thread each) {
      return std::ranges::any_of(base_.graph.row(state), [&](Edge edge) {
        return base_.labels[edge.label].is_due && std::ranges::count(base_.labels[edge.label].threads, each) != 0;
      });
    };
    for (StateId state = start_.state; const Hop& hop : hops_) {
      product_.count(base_.graph.row(state).size());
      if (!is_due(state, thread)) return;
      const net::Threads places = after(base_, std::exchange(state, hop.target.state), hop.label, thread);
      if (places.empty()) return;
      thread = places.front();
    }
    append(hops_, path_to_turn(product_, component_, here(), thread, is_due).value());
  }

  Product& product_;
  const FairGraph& base_;
  const Component& component_;
  Node start_;
  Hops hops_;
};

}  // namespace

Hops fair_loop(Product& product, const Component& component, Node start) {
  return Tour(product, component, start).make();
}

}  // namespace causeq::temporal
