#include "paths.hpp"

namespace causeq::temporal {
namespace {

/// Breadth first, over nodes with a place and a slot that the caller gives a meaning.
class Frontier {
 public:
  struct Item {
    Node node;
    net::PlaceId place{};
    std::uint32_t slot = 0;
  };

  Frontier(Item first, Budget& budget) : budget_(budget) { add(first, {}); }

  [[nodiscard]] bool has_next() const { return next_ < seen_.size(); }
  Item take() {
    const std::span<const std::uint32_t> key = seen_[id_at<ItemId>(next_++)];
    return {{StateId{key[0]}, GoalsId{key[1]}}, net::PlaceId{key[2]}, key[3]};
  }
  /// `hop` leads there from the item that was taken last.
  void add(Item item, const Hop& hop) {
    if (const std::size_t bytes = seen_.bytes_to_move(4); bytes != 0) budget_.claim(bytes);
    if (seen_.insert(std::array{index(item.node.state), index(item.node.owes), index(item.place), item.slot}).second)
      arrivals_.push_back({next_ - 1, hop}, budget_);
  }
  /// To the item that was taken last, and on by `last`.
  [[nodiscard]] Hops path(const std::optional<Hop>& last = std::nullopt) const {
    Hops hops;
    if (last) hops.push_back(*last);
    for (std::size_t at = next_ - 1; at != 0; at = arrivals_[at].from) hops.push_back(arrivals_[at].hop);
    return {hops.rbegin(), hops.rend()};
  }

 private:
  enum class ItemId : std::uint32_t {};
  struct Arrival {
    std::size_t from;
    Hop hop;
  };

  Budget& budget_;
  Interner<ItemId, std::uint32_t> seen_;
  Buffer<Arrival> arrivals_;
  std::size_t next_ = 0;
};

}  // namespace

std::optional<Hops> shortest_path(Product& product, Node from, const Quest& quest) {
  std::optional<Hop> last;
  for (Frontier frontier({from}, product.budget()); frontier.has_next();) {
    const Node node = frontier.take().node;
    if (quest.ends_at && quest.ends_at(node)) return frontier.path();
    product.for_each_hop(node, [&](const Hop& hop) {
      if (last || (quest.within != nullptr && !quest.within->has(hop.target))) return;
      if (quest.ends_with && quest.ends_with(hop)) last = hop;
      frontier.add({hop.target}, hop);
    });
    if (last) return frontier.path(last);
  }
  return std::nullopt;
}

net::Threads after(const FairGraph& base, StateId state, LabelId label, net::Thread thread) {
  const EventGraph::Event& event = *base.events.event(label);
  const std::uint32_t tokens = base.events.layout().count(base.events.state(state), thread.place);
  net::Threads places = net::after(base.net(), event.firing, thread, tokens);
  const auto goes_on = [&](net::Thread each) {
    return std::ranges::count(event.skipped, each.place, &net::Move::place) != 0;
  };
  return std::ranges::any_of(places, goes_on) ? net::Threads{} : places;
}

std::optional<Hops> path_to_turn(Product& product, const Component& component, Node from, net::Thread thread,
                                 IsDue is_due) {
  std::optional<Hop> last;
  for (Frontier frontier({from, thread.place, thread.slot}, product.budget()); frontier.has_next();) {
    const Frontier::Item item = frontier.take();
    const net::Thread here{item.place, item.slot, thread.transition};
    if (!is_due(item.node.state, here)) return frontier.path();
    product.for_each_hop(item.node, [&](const Hop& hop) {
      if (last || !component.has(hop.target)) return;
      const net::Threads places = after(product.base(), item.node.state, hop.label, here);
      if (places.empty()) last = hop;
      for (const net::Thread there : places) frontier.add({hop.target, there.place, there.slot}, hop);
    });
    if (last) return frontier.path(last);
  }
  return std::nullopt;
}

}  // namespace causeq::temporal
