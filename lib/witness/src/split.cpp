#include "split.hpp"

namespace causeq {
namespace {

/// A move as a signature sees it, and one edge that makes it.
struct SignedMove {
  std::pair<LabelId, BlockId> key;
  StateId source;
  Edge edge;
};

enum class Answer : std::uint8_t { kAfterInertEdges, kAtOnce };

/// Sorted by key, and one for each.
std::vector<SignedMove> signature(Approximants& levels, StateId state, std::uint32_t level, Answer answer) {
  const bool at_once = answer == Answer::kAtOnce;
  const std::pair inert(kTau, levels.block(state, level));
  std::vector<SignedMove> moves;
  EdgePacer pacer(levels.budget());
  for (const StateId source : at_once ? std::vector{state} : levels.region(state, level)) {
    for (Edge edge : levels.graph().row(source)) {
      pacer.step();
      if (levels.is_divergence(source, edge) && !at_once) edge.label = kDivergence;
      const std::pair key(edge.label, levels.block(edge.target, level));
      if (at_once || !levels.branching() || key != inert) moves.push_back({key, source, edge});
    }
  }
  std::ranges::stable_sort(moves, {}, &SignedMove::key);
  const auto is_same = [](const SignedMove& one, const SignedMove& two) { return one.key == two.key; };
  moves.erase(std::unique(moves.begin(), moves.end(), is_same), moves.end());
  return moves;
}

/// The best move that parts `states` at `level + 1`, if any does.
std::optional<Split> find_split(Approximants& levels, Both<StateId> states, std::uint32_t level, Hand preferred,
                                Answer answer) {
  const auto moves = for_both([&](Hand hand) { return signature(levels, states[hand], level, answer); });
  std::optional<Split> best;
  std::size_t least_cost = SIZE_MAX;
  for (const Hand hand : {preferred, other(preferred)}) {
    const std::span<const SignedMove> defence = moves[other(hand)];
    for (const SignedMove& move : moves[hand]) {
      if (std::ranges::binary_search(defence, move.key, {}, &SignedMove::key)) continue;
      const auto label_of = [](const SignedMove& reply) { return reply.edge.label; };
      const std::size_t answers = with_key(defence, move.edge.label, label_of).size();
      // Among equals, a visible action says more to a reader than `tau` or termination.
      const std::size_t cost = 2 * answers + (move.edge.label <= kTerminate ? 1 : 0);
      // The order of the moves is that of their blocks, whose numbers depend on the threads and so must not break ties.
      if (cost > least_cost || (cost == least_cost && (hand != best->hand || move.edge > best->edge))) continue;
      least_cost = cost;
      best = Split{hand, move.source, move.edge, level, answer == Answer::kAtOnce};
    }
  }
  return best;
}

}  // namespace

Split split_of(Approximants& levels, Both<StateId> states, Hand preferred) {
  const std::uint32_t level = levels.parted(states.left, states.right) - 1;
  return find_split(levels, states, level, preferred, Answer::kAfterInertEdges).value();
}

std::optional<Split> first_split(Approximants& levels, Both<StateId> starts, Abstraction abstraction) {
  if (levels.parted(starts.left, starts.right) != Splits::kNever) return split_of(levels, starts, Hand::kLeft);
  do {
    if (!levels.is_unsettled(starts.left) && !levels.is_unsettled(starts.right)) continue;
    std::optional<Split> split = find_split(levels, starts, levels.top(), Hand::kLeft, Answer::kAfterInertEdges);
    if (!split && is_rooted(abstraction))
      split = find_split(levels, starts, levels.top(), Hand::kLeft, Answer::kAtOnce);
    if (split) return split;
  } while (levels.refine());
  return std::nullopt;
}

}  // namespace causeq
