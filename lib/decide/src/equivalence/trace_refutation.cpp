#include "trace_refutation.hpp"

#include "../refinement/arena.hpp"
#include "causeq/base/parallel.hpp"

namespace causeq {
namespace {

/// Each side's runs in the other. Two large graphs take a thread each.
Both<GameResult> play_both(const Both<Arena>& arenas, Preorder runs, Budget& budget) {
  constexpr std::int64_t kEffortPerEdge = 4;
  const bool at_once = std::min(arenas.left.size(), arenas.right.size()) > Arena::kSmallEffort;
  Budget quiet(budget, UINT64_MAX);
  Both<GameResult> results;
  parallel_for(kHands.size(), at_once ? 1 : kHands.size(), [&](std::size_t begin, std::size_t end) {
    for (const Hand hand : std::span(kHands).subspan(begin, end - begin)) {
      results[hand] = arenas[hand].play(runs, kEffortPerEdge * arenas[hand].size(), at_once ? quiet : budget);
    }
  });
  return results;
}

}  // namespace

/// Between rounds only a quarter of the edges are looked at, and only if one side is complete, so that the attempts
/// cost two large equivalent systems next to nothing. The last attempt looks at all of them.
Outcome refute_by_a_trace(const Query& query, Attempt which) {
  const auto is_untouched = [&](Hand hand) {
    return query.sides[hand]->find_space({.reduce = query.view().reduce}) == nullptr;
  };
  const auto is_finished = [&](Hand hand) { return query.explored(Base::kInterleaving, hand).finished; };
  if (std::ranges::any_of(kHands, is_untouched) || std::ranges::all_of(kHands, is_finished))
    return Outcome::passed_on();
  const auto spaces = for_both([&](Hand hand) { return &query.plain_space(hand); });
  const Preorder runs{.tau = query.tau()};
  for (const Hand hand : kHands) {
    const StateSpace& leader = *spaces[hand];
    const StateSpace& follower = *spaces[other(hand)];
    const auto edges = static_cast<std::int64_t>(leader.graph().edge_count());
    const auto all_edges = edges + static_cast<std::int64_t>(follower.graph().edge_count());
    const std::int64_t effort = which == Attempt::kLast ? 4 * all_edges : follower.complete() ? edges / 4 : 0;
    if (effort < Arena::kSmallEffort && leader.state_count() > Arena::kSmallEffort) continue;
    const SeenSpace leading(leader, query.tau(), query.budget);
    const SeenSpace following(follower, query.tau(), query.budget);
    const Arena arena(hand, leading.view(), following.view());
    GameResult result = arena.play(runs, effort, query.budget);
    if (!result.attack_tree) continue;
    const Outcome outcome = Outcome::refuted(Method::kTraces, arena.refutation(runs, std::move(*result.attack_tree)));
    return which == Attempt::kLast ? outcome.after_limit() : outcome;
  }
  return Outcome::passed_on();
}

std::optional<Outcome::Refutation> plain_run(const Query& query, const Outcome::Refutation& refutation,
                                             Both<Refinements>& found) {
  constexpr std::ptrdiff_t kMostSilentEvents = 1000;
  const Preorder runs{.tau = query.tau()};
  std::optional<Outcome::Refutation> best;
  std::size_t shortest = SIZE_MAX;
  Both<LabelledGraph> quotients;
  const auto graphs = for_both([&](Hand hand) {
    return refutation.quotient ? view_of(quotients[hand] = refutation.quotient(hand, query.budget))
                               : query.small_graph(hand);
  });
  const auto arenas = for_both([&](Hand hand) { return Arena(hand, graphs[hand], graphs[other(hand)]); });
  Both<GameResult> results = play_both(arenas, runs, query.budget);
  for (const Hand hand : kHands) {
    GameResult& result = results[hand];
    if (result.is_settled) (result.attack_tree ? found[hand].failing : found[hand].finest).push_back(runs);
    if (!result.attack_tree || result.attack_tree->attacks.size() >= shortest) continue;
    // Under a strong relation the run spells out its silent events, which a formula can pass over.
    if (std::ranges::count(result.attack_tree->attacks, kTau, &AttackTree::Attack::move) > kMostSilentEvents) continue;
    shortest = result.attack_tree->attacks.size();
    best = arenas[hand].refutation(runs, std::move(*result.attack_tree));
  }
  return best;
}

}  // namespace causeq
