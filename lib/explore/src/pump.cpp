#include "pump.hpp"

#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

struct Unpacked {
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
};

/// The places in which `later` has more than `earlier`; none unless it covers it.
std::vector<net::PlaceId> surplus(const net::Net& net, const Unpacked& earlier, const Unpacked& later) {
  if (earlier.values != later.values) return {};
  std::vector<net::PlaceId> places;
  auto old = earlier.marked.begin();
  for (const net::Tokens now : later.marked) {
    const std::uint32_t before = old != earlier.marked.end() && old->place == now.place ? (old++)->count : 0;
    if (now.count == before || net[now.place].role == net::Role::kQueue) continue;
    if (now.count < before || net[now.place].role == net::Role::kFlag || now.place == net::kSink) return {};
    if (net[now.place].role != net::Role::kJoin) places.push_back(now.place);
  }
  return old == earlier.marked.end() ? places : std::vector<net::PlaceId>{};
}

/// The queues and the places in contexts that are not the same in both.
std::vector<net::PlaceId> non_monotonic_changes(const net::Net& net, const Unpacked& earlier, const Unpacked& later) {
  const auto before = [](net::Tokens a, net::Tokens b) {
    return std::tie(a.place, a.count) < std::tie(b.place, b.count);
  };
  std::vector<net::PlaceId> places;
  for (const net::Tokens now : later.marked) {
    const bool is_non_monotonic = net[now.place].role == net::Role::kQueue || net[now.place].in_context;
    if (is_non_monotonic && !std::ranges::binary_search(earlier.marked, now, before)) places.push_back(now.place);
  }
  return places;
}

/// Whether `move` might behave differently once one of `places` has grown.
bool is_sensitive_to(const net::Net& net, const net::Move& move, std::span<const net::PlaceId> places) {
  return std::ranges::any_of(places, [&](net::PlaceId place) {
    return (move.dequeues != kNo<net::PlaceId> && net[move.dequeues].queue == place) ||
           (move.context && move.context->limits(place));
  });
}

/// Numbering is breadth first, so the first edge into a state comes from its parent.
Buffer<StateId> parents(const Graph& graph, Budget& budget) {
  Buffer<StateId> parent(1, kNo<StateId>, budget);
  EdgePacer pacer(budget);
  for (std::size_t state = 0; state < graph.state_count() && parent.size() < tuning::kMostPumpStates; ++state) {
    for (const Edge edge : graph.row(id_at<StateId>(state))) {
      pacer.step();
      while (index(edge.target) >= parent.size()) parent.push_back(id_at<StateId>(state), budget);
    }
  }
  return parent;
}

}  // namespace

std::optional<Pump> find_pump(const net::Net& net, const net::Layout& layout, const Search& search, Edges edges,
                              EventsOf events_of, Budget& budget) {
  Pacer pacer(budget);
  const Buffer<StateId> parent = parents(search.graph(), budget);
  // Silent edges stand first in their rows.
  const auto edge_into = [&](StateId state) {
    return *std::ranges::find(search.graph().row(parent[index(state)]), state, &Edge::target);
  };
  std::size_t replayed = 0;
  const auto leaves_alone = [&](std::span<const net::PlaceId> places, StateId start, StateId end) {
    for (StateId at = end; at != start && !places.empty(); at = parent[index(at)]) {
      if (++replayed > tuning::kMostPumpReplays) return false;
      for (const net::FiredEvent& event : events_of(parent[index(at)], edge_into(at))) {
        if (is_sensitive_to(net, *event.firing.both[0], places)) return false;
      }
    }
    return true;
  };
  Unpacked later;
  Unpacked earlier;
  std::size_t words = 0;
  // Tries each of the first states, to find the shortest run, and later ones at growing intervals.
  for (std::size_t end = 1; end < parent.size() && words < tuning::kMostPumpTokens; end += 1 + end / 64) {
    layout.unpack(search.state(id_at<StateId>(end)), later.marked, later.values);
    std::vector<Edge> round;
    for (auto start = id_at<StateId>(end); start != kInitial && words < tuning::kMostPumpTokens;) {
      round.push_back(edge_into(start));
      if (edges == Edges::kSilent && round.back().label != kTau) break;
      start = parent[index(start)];
      layout.unpack(search.state(start), earlier.marked, earlier.values);
      words += 1 + earlier.marked.size();
      pacer.step(1 + earlier.marked.size());
      const std::vector<net::PlaceId> places = surplus(net, earlier, later);
      if (places.empty() || !leaves_alone(non_monotonic_changes(net, earlier, later), start, id_at<StateId>(end)))
        continue;
      return Pump{
          start, id_at<StateId>(end), {round.rbegin(), round.rend()}, net.source().describe_growth(net, places)};
    }
  }
  return std::nullopt;
}

}  // namespace causeq
