#include "pair.hpp"

#include <bit>
#include <set>

#include "../seal.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::certify {

Outlook outlook_of(Tau tau, Keeps keeps, net::Tracking tracking) {
  return {[tau](const Move& move) { return tau == Tau::kSilent && move.label == kTau; }, keeps, tracking};
}

CausalGraph causal_graph(System& system, Outlook outlook, Route route, Hand hand, Alphabet& alphabet, Meter& meter) {
  require(system.has_causes(), "it speaks of causes in a net that has none");
  Exploration exploration(system, std::move(outlook), std::move(route), hand, alphabet, meter);
  CausalGraph result;
  exploration.add_to(result.graph);
  result.effects = exploration.effects();
  return result;
}

Pair::Pair(const Claim& claim, Advisor& advisor, Meter& meter, Extent extent)
    : alphabet(tau_under(claim.bisimilarity().abstraction)),
      claim_(claim),
      advisor_(advisor),
      meter_(meter),
      extent_(extent) {}

Route Pair::route(Hand hand, Keeps keeps, net::Tracking tracking) {
  Route advised = route_for(claim_, hand, keeps, tracking, advisor_);
  if (extent_ == Extent::kWhole) advised.rows = SIZE_MAX;
  return advised;
}

void Pair::set_start(Hand hand, StateId state) {
  start[hand] = state;
  first[hand].assign(graph.row(state).begin(), graph.row(state).end());
}

void Pair::add_states(Keeps keeps, Hook prepare, Hook finish) {
  for (const Hand hand : kHands) {
    Exploration exploration(*claim_.systems[hand], outlook_of(alphabet.tau(), keeps),
                            route(hand, keeps, net::Tracking::kCounts), hand, alphabet, meter_);
    prepare(hand, exploration);
    set_start(hand, exploration.add_to(graph));
    has_used_mail_[hand] = exploration.has_used_mail();
    finish(hand, exploration);
  }
}

CausalGraph Pair::with_causes(Hand hand) {
  return causal_graph(*claim_.systems[hand], outlook_of(alphabet.tau(), Keeps::kHistories, net::Tracking::kCauses),
                      route(hand, Keeps::kHistories, net::Tracking::kCauses), hand, alphabet, meter_);
}

/// A move that is a whole step causes the next, and so joins no other.
void Pair::add_steps() {
  const auto is_visible = [&](LabelId action) { return !alphabet.is_silent(action) && !alphabet.is_unknown(action); };
  for (const Hand hand : kHands)
    set_start(hand, certify::add_steps(with_causes(hand), is_visible, SIZE_MAX, alphabet.actions, graph, meter_));
}

void Pair::add_histories() {
  alphabet.use_ranks();
  for (const Hand hand : kHands)
    set_start(hand, certify::add_histories(with_causes(hand), advisor_, alphabet, graph, meter_));
}

// Theorem (Groote and Vaandrager). Call a silent edge within a block *inert*, and a strongly connected component of
// such edges *bottom* if none leaves it. Let each bottom component have all the other edges that its block has, by
// label and block of the target. Then the partition is a branching bisimulation. It preserves divergence if an inert
// cycle counts as such an edge too. Without silent edges, it is a strong one.
//
// Proof. Each state answers an edge of its block by going to a bottom component first.
void Pair::take_quotient(Abstraction abstraction) {
  assert(abstraction == plain(abstraction) && tau_under(abstraction) == alphabet.tau());
  const Partition partition = advisor_.partition(graph, abstraction);
  const auto is_a_block = [&](BlockId block) { return index(block) < partition.block_count; };
  require(partition.blocks.size() == graph.state_count() && std::ranges::all_of(partition.blocks, is_a_block),
          "a partition is not one of the graph");
  const auto is_inert = [&](StateId source, Edge edge) {
    return edge.label == kTau && alphabet.tau() == Tau::kSilent && partition[edge.target] == partition[source];
  };

  // The first component of a block is a bottom one, and gives it its row.
  Graph blocks;
  IdVector<StateId, StateId> row_of(partition.block_count, kNo<StateId>);
  IdVector<StateId, bool> is_done(graph.state_count());
  std::vector<Edge> edges;
  const auto check = [&](std::span<const StateId> members) {
    const StateId block = partition.image(members[0]);
    bool is_bottom = true;
    edges.clear();
    for (const StateId member : members) {
      for (const Edge edge : graph.row(member)) {
        const bool stays = is_inert(member, edge);
        is_bottom = is_bottom && !(stays && is_done[edge.target]);
        if (!stays || (!is_done[edge.target] && observes_divergence(abstraction)))
          edges.push_back({edge.label, partition.image(edge.target)});
      }
    }
    for (const StateId member : members) is_done[member] = true;
    if (row_of[block] == kNo<StateId>) {
      row_of[block] = id_at<StateId>(blocks.state_count());
      return add_row(blocks, edges, meter_);
    }
    make_set(edges);
    const std::span<const Edge> row = blocks.row(row_of[block]);
    const auto is_in_row = [&](Edge edge) { return std::ranges::binary_search(row, edge); };
    require(std::ranges::all_of(edges, is_in_row) && (!is_bottom || edges.size() == row.size()),
            "two states of one block cannot answer each other");
  };
  for_each_component(graph, is_inert, check, meter_);

  for (Edge& edge : blocks.edges) edge.target = row_of[edge.target];
  for (std::size_t i = 0; i < blocks.state_count(); ++i) {
    meter_.step(1 + blocks.offsets[i + 1] - blocks.offsets[i]);
    std::sort(blocks.edges.begin() + blocks.offsets[i], blocks.edges.begin() + blocks.offsets[i + 1]);
  }
  graph = std::move(blocks);
  for (const Hand hand : kHands) {
    start[hand] = row_of[partition.image(start[hand])];
    for (Edge& edge : first[hand]) edge.target = row_of[partition.image(edge.target)];
    make_set(first[hand]);
  }
}

bool Pair::starts_agree(Abstraction abstraction) const {
  // The root condition is about single events.
  const bool has_only_events = claim_.has_whole_steps() || alphabet.has_ranks();
  const auto events = for_both([&](Hand hand) {
    std::vector<Edge> edges = first[hand];
    std::erase_if(edges, [&](Edge edge) { return !has_only_events && alphabet.actions.is_step(edge.label); });
    return edges;
  });
  return start.left == start.right && (!is_rooted(abstraction) || events.left == events.right);
}

// Theorem (Milner). Weak bisimilarity is strong bisimilarity of the weak moves. Likewise, `step` lets silent events
// come before and after the answer to a step, and so is branching bisimilarity once the steps are weak moves.
bool Pair::are_bisimilar(Abstraction abstraction) {
  const bool has_lenient_steps =
      is_branching(abstraction) && !claim_.has_whole_steps() && !alphabet.has_ranks() && alphabet.actions.has_steps();
  if (starts_agree(abstraction) || (abstraction != Abstraction::kWeak && !has_lenient_steps))
    return starts_agree(abstraction);
  saturate(has_lenient_steps);
  if (!has_lenient_steps) alphabet.make_tau_visible();
  take_quotient(has_lenient_steps ? plain(abstraction) : Abstraction::kStrong);
  return starts_agree(abstraction);
}

void Pair::saturate(bool steps_only) {
  Graph saturated;
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    std::vector<Edge> moves{{kTau, id_at<StateId>(i)}};
    std::unordered_set<std::uint64_t> seen{i};
    for (std::size_t at = 0; at < moves.size(); ++at) {
      const Edge move = moves[at];
      for (const Edge edge : graph.row(move.target)) {
        meter_.step(tuning::kWorkPerRefinedEdge);
        if (!alphabet.is_silent(move.label) && !alphabet.is_silent(edge.label)) continue;
        const LabelId label = in_a_row(move.label, edge.label);
        if (seen.insert(std::uint64_t{index(label)} << 32 | index(edge.target)).second)
          moves.push_back({label, edge.target});
      }
    }
    if (steps_only) {
      std::erase_if(moves, [&](Edge move) { return !alphabet.actions.is_step(move.label); });
      append(moves, graph.row(id_at<StateId>(i)));
    }
    add_row(saturated, moves, meter_);
  }
  graph = std::move(saturated);
}

/// The label of two edges, of which one is silent.
LabelId Pair::in_a_row(LabelId one, LabelId two) {
  if (one == kTau || two == kTau) return one == kTau ? two : one;
  const Sight before = alphabet[one];
  Sight both = alphabet[two];
  for (std::uint8_t& rank : both.kept) rank = rank == Sight::kFresh ? rank : before.kept[rank];
  if (!alphabet.is_silent(one)) return alphabet.intern({before.action, before.causes, both.kept});
  for (Sight::Ranks rest = std::exchange(both.causes, 0); rest != 0; rest &= rest - 1)
    both.causes |= Sight::Ranks{1} << before.kept[static_cast<std::size_t>(std::countr_zero(rest))];
  return alphabet.intern(both);
}

// Theorem. If a and b are concurrent events, some state has both, and b again after a. So has its block, since inert
// events disable neither. A receive that commutes may leave a few silent events to do before b is enabled again.
bool Pair::may_be_concurrent(Hand hand, Edges edges) {
  if (claim_.systems[hand]->moves_in_steps()) return false;
  if (alphabet.has_unknown(hand)) return true;
  const bool looks_ahead = has_used_mail_[hand];
  bool has_long_cycle = false;
  const auto is_silent = [&](StateId, Edge edge) { return alphabet.is_silent(edge.label); };
  const auto note = [&](std::span<const StateId> members) { has_long_cycle = has_long_cycle || members.size() > 1; };
  if (looks_ahead) for_each_component(graph, is_silent, note, meter_);
  if (has_long_cycle) return true;

  std::vector<StateId> states{start[hand]};
  IdVector<StateId, bool> is_reached(graph.state_count());
  is_reached[start[hand]] = true;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const StateId state = states[i];
    std::vector<LabelId> offered;
    for (const Edge edge : graph.row(state)) {
      if (!alphabet.is_silent(edge.label) && edge.label != kTerminate) offered.push_back(alphabet.action(edge.label));
      if (!is_reached[edge.target]) states.push_back(edge.target);
      is_reached[edge.target] = true;
    }
    make_set(offered);
    std::set<std::pair<LabelId, LabelId>> in_both_orders;
    for (const Edge edge : graph.row(state)) {
      const LabelId a = alphabet.action(edge.label);
      const bool is_first = edges == Edges::kVisible ? !alphabet.is_silent(edge.label)
                                                     : alphabet.is_silent(edge.label) && edge.target != state;
      if (!is_first) continue;
      for (const StateId after :
           looks_ahead ? silent_closure(graph, alphabet, edge.target, meter_) : std::vector{edge.target}) {
        meter_.step(1 + graph.row(after).size());
        for (const Edge later : graph.row(after)) {
          const LabelId b = alphabet.action(later.label);
          if (!std::ranges::binary_search(offered, b)) continue;
          in_both_orders.emplace(a, b);
          if (edges != Edges::kVisible || in_both_orders.contains({b, a})) return true;
        }
      }
    }
  }
  return false;
}

}  // namespace causeq::certify
