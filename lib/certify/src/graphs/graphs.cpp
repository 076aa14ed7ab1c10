#include "graphs.hpp"

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/representer.hpp"

namespace causeq::certify {

void Alphabet::use_ranks() {
  keys_.intern({});
  sights_.emplace_back();
  intern({.action = kTerminate});
}

LabelId Alphabet::intern(const Sight& sight) {
  boost::container::small_vector<std::uint64_t, 18> key{index(sight.action), sight.causes};
  append(key, sight.kept);
  const auto [label, is_new] = keys_.insert({key.data(), key.size()});
  if (is_new) sights_.push_back(sight);
  return label;
}

void add_row(Graph& graph, std::vector<Edge>& edges, Meter& meter) {
  meter.step(1 + edges.size());
  make_set(edges);
  if (graph.offsets.empty()) graph.offsets.push_back(0, meter.budget());
  for (const Edge edge : edges) graph.edges.push_back(edge, meter.budget());
  graph.offsets.push_back(graph.edges.size(), meter.budget());
  edges.clear();
}

Route route_for(const Claim& claim, Hand hand, Keeps keeps, net::Tracking tracking, Advisor& advisor) {
  Route route = advisor.route(hand, keeps, tracking);
  // Whoever keeps histories without flows reads them off the moves, which a symmetry renames.
  const bool reads_moves = keeps != Keeps::kOrder && tracking == net::Tracking::kCounts;
  require(!route.representer || (!reads_moves && route.representer->symmetry().blueprint().is_for(claim, {hand})),
          "a symmetry is for something else");
  return route;
}

Exploration::Exploration(System& system, Outlook outlook, Route route, Hand hand, Alphabet& alphabet, Meter& meter)
    : system_(system),
      has_flows_(outlook.tracking == net::Tracking::kCauses),
      route_(std::move(route)),
      rows_(system.net(), std::move(outlook), route_.reducer.get(), route_.representer.get(), meter),
      hand_(hand),
      alphabet_(alphabet),
      meter_(meter) {}

LabelId Exploration::action_of(LabelId own_label) {
  while (actions_.size() <= index(own_label)) {
    meter_.step(tuning::kWorkPerCheckedEdge);
    const LabelId exact = alphabet_.actions.import(system_.labels(), id_at<LabelId>(actions_.size()));
    actions_.push_back(alphabet_.tau() == Tau::kSilent ? alphabet_.actions.without_tau(exact) : exact);
  }
  return actions_[own_label];
}

LabelId Exploration::label_of(LabelId action, const Flow& flow) {
  if (!has_flows_) return action;
  std::vector<std::uint32_t> key{index(action)};
  flow.encode(key);
  const auto [label, is_new] = effect_keys_.insert(key);
  if (is_new) effects_.push_back({action, flow});
  return label;
}

/// A state that is not needed gets a loop that nothing on the other side can match. So a defender that gets there has
/// no answers, and an attacker has won.
StateId Exploration::add_to(Graph& graph) {
  const std::size_t first = graph.state_count();
  if (system_.stored_graph() != nullptr && !has_flows_ && !stops_at && !on_marking) {
    copy_stored(*system_.stored_graph(), graph);
    return id_at<StateId>(first);
  }
  Interner<StateId, Word> states;
  states.intern(system_.initial());
  State sink;
  const net::Tokens only{net::kSink, 1};
  system_.net().layout().pack({&only, 1}, {}, sink);

  std::vector<Edge> edges;
  const auto add = [&](LabelId own_label, const Flow& flow, StateView target) {
    const LabelId action = action_of(own_label);
    if (const std::size_t bytes = states.bytes_to_move(target.size()); bytes != 0) meter_.budget().claim(bytes);
    const StateId id = states.intern(action == kTerminate || (stops_at && stops_at(action)) ? sink : target);
    edges.push_back({label_of(action, flow), checked_id<StateId>(first + index(id))});
  };
  State state;
  for (std::size_t i = 0; i < states.size(); ++i) {
    state.assign(states[id_at<StateId>(i)].begin(), states[id_at<StateId>(i)].end());
    bool is_known = i < route_.rows;
    try {
      if (is_known) rows_.expand(state, add);
    } catch (const InputError&) {
      if (route_.rows == SIZE_MAX) throw;
      is_known = false;
    }
    if (!is_known) edges.assign(1, {label_of(alphabet_.unknown(hand_), {}), id_at<StateId>(first + i)});
    if (is_known && on_marking && state != sink) on_marking(state, edges.empty());
    add_row(graph, edges, meter_);
  }
  return id_at<StateId>(first);
}

void Exploration::copy_stored(const Graph& stored, Graph& graph) {
  const std::size_t first = graph.state_count();
  std::vector<Edge> edges;
  for (std::size_t i = 0; i < stored.state_count(); ++i) {
    for (const Edge edge : stored.row(id_at<StateId>(i)))
      edges.push_back({action_of(edge.label), checked_id<StateId>(first + index(edge.target))});
    add_row(graph, edges, meter_);
  }
}

/// Tarjan's algorithm.
void for_each_component(const Graph& graph, FunctionRef<bool(StateId, Edge)> follows,
                        FunctionRef<void(std::span<const StateId>)> visit, Meter& meter) {
  constexpr std::uint32_t kUnseen = UINT32_MAX - 1;
  constexpr std::uint32_t kDone = UINT32_MAX;
  struct Frame {
    StateId state;
    std::uint32_t position;  ///< in `open`
    std::uint32_t next_edge = 0;
  };
  IdVector<StateId, std::uint32_t> lowest(graph.state_count(), kUnseen);  // the lowest position that it reaches
  std::vector<StateId> open;
  std::vector<Frame> frames;
  const auto enter = [&](StateId state) {
    lowest[state] = static_cast<std::uint32_t>(open.size());
    frames.push_back({state, lowest[state]});
    open.push_back(state);
  };
  for (std::size_t root = 0; root < graph.state_count(); ++root) {
    if (lowest[id_at<StateId>(root)] == kUnseen) enter(id_at<StateId>(root));
    while (!frames.empty()) {
      meter.step();
      auto& [state, position, next_edge] = frames.back();
      if (next_edge < graph.row(state).size()) {
        const Edge edge = graph.row(state)[next_edge];
        const bool is_followed = follows(state, edge);
        if (is_followed && lowest[edge.target] == kUnseen) {
          enter(edge.target);  // and then this edge is looked at again
          continue;
        }
        if (is_followed) lowest[state] = std::min(lowest[state], lowest[edge.target]);
        ++next_edge;
        continue;
      }
      if (lowest[state] == position) {
        visit(std::span(open).subspan(position));
        for (; open.size() > position; open.pop_back()) lowest[open.back()] = kDone;
      }
      frames.pop_back();
    }
  }
}

IdVector<StateId, bool> on_silent_cycles(const Graph& graph, const Alphabet& alphabet, Meter& meter) {
  IdVector<StateId, bool> result(graph.state_count());
  const auto is_silent = [&](StateId, Edge edge) { return alphabet.is_silent(edge.label); };
  const auto note = [&](std::span<const StateId> members) {
    const auto is_loop = [&](Edge edge) { return alphabet.is_silent(edge.label) && edge.target == members[0]; };
    if (members.size() == 1 && std::ranges::none_of(graph.row(members[0]), is_loop)) return;
    for (const StateId member : members) result[member] = true;
  };
  for_each_component(graph, is_silent, note, meter);
  return result;
}

std::vector<StateId> silent_closure(const Graph& graph, const Alphabet& alphabet, StateId state, Meter& meter) {
  std::vector<StateId> states{state};
  std::unordered_set<StateId> others;
  for (std::size_t i = 0; i < states.size(); ++i) {
    meter.step(1 + graph.row(states[i]).size());
    for (const Edge edge : graph.row(states[i])) {
      if (alphabet.is_silent(edge.label) && edge.target != state && others.insert(edge.target).second)
        states.push_back(edge.target);
    }
  }
  return states;
}

}  // namespace causeq::certify
