#include "shortcuts.hpp"

#include <set>

#include "causeq/refine/refine.hpp"
#include "rows.hpp"
#include "steps.hpp"

namespace causeq {
namespace {

/// Whether `edge` leaves some action enabled that its source has too. `tau` counts only unless `silent`.
bool leaves_enabled(const Graph& graph, StateId source, Edge edge, bool silent) {
  StateId few = source;
  StateId many = edge.target;
  if (graph.row(few).size() > graph.row(many).size()) std::swap(few, many);
  return std::ranges::any_of(graph.row(few), [&](Edge other) {
    return other.label != kTerminate && !(silent && other.label == kTau) &&
           !edges_with(graph, many, other.label).empty();
  });
}

bool any_edge(const Graph& graph, Budget& budget, FunctionRef<bool(StateId, Edge)> test) {
  std::size_t work = 0;
  for (std::size_t i = 0; i < graph.state_count(); ++i) {
    for (const Edge edge : graph.row(id_at<StateId>(i))) {
      if (++work % 1024 == 0) budget.poll();
      if (test(id_at<StateId>(i), edge)) return true;
    }
  }
  return false;
}

Prefix unrooted(Prefix prefix) {
  if (!is_rooted(prefix)) return prefix;
  return observes_divergence(prefix) ? Prefix::kDivbranching : Prefix::kBranching;
}

bool is_sequential(const Contest& contest, Hand hand) {
  if (!may_be_concurrent(contest, hand)) return true;
  const LabelledGraph pairs = build_step_graph(contest.causal_space(hand), contest.silent(), 2, contest.budget);
  return !has_steps(pairs.graph, pairs.labels);
}

/// Whether each silent event that is concurrent with a visible one is inert before that one. Undoing the visible event
/// leaves such silent events behind, and they must not have decided anything.
bool silent_concurrency_is_inert(const Contest& contest, Hand hand) {
  if (!contest.silent()) return true;
  const Graph classes = minimise(contest.small_graph(hand).graph, unrooted(contest.relation.prefix), contest.budget);
  const auto decides_beside_visible = [&](StateId source, Edge edge) {
    return edge.label == kTau && edge.target != source && leaves_enabled(classes, source, edge, true);
  };
  if (!any_edge(classes, contest.budget, decides_beside_visible)) return true;

  // Labels alone cannot tell a choice from concurrency. The causes can, in a graph that has every silent event.
  LabelledGraph pairs =
      build_step_graph(contest.cache(hand).whole_space({.causes = true}, contest.budget), false, 2, contest.budget);
  return !any_edge(pairs.graph, contest.budget, [&](StateId, Edge edge) {
    return pairs.labels.is_step(edge.label) && pairs.labels.without_tau(edge.label) != kTau;
  });
}

/// Whether the pomset of a run settles its class. Then every isomorphism between two configurations relates them, and
/// isomorphisms survive undoing.
bool pomsets_settle_classes(const Contest& contest) {
  const Both<Colours> colours =
      colour_actions({&contest.causal_space(Hand::kLeft), &contest.causal_space(Hand::kRight)}, contest.budget);
  const HistoryGraph& history =
      contest.cache(Hand::kLeft).history(contest.reduces(), contest.silent(), colours.left, contest.budget);
  const Graph classes = minimise(history.graph, unrooted(contest.relation.prefix), contest.budget);
  for (std::size_t i = 0; i < classes.state_count(); ++i) {
    contest.budget.poll();
    std::set<std::pair<LabelId, std::vector<std::uint32_t>>> events;
    for (const Edge edge : classes.row(id_at<StateId>(i))) {
      const HistoryMove& move = history.labels[edge.label];
      if (edge == Edge{kTau, id_at<StateId>(i)}) continue;
      if ((contest.silent() && move.action == kTau) || !events.emplace(move.action, move.causes).second) return false;
    }
  }
  return true;
}

}  // namespace

bool may_be_concurrent(const Contest& contest, Hand hand) {
  if (contest.moves_in_steps(hand)) return false;
  const Graph& graph = contest.small_graph(hand).graph;
  return any_edge(graph, contest.budget, [&](StateId source, Edge edge) {
    return !(contest.silent() && edge.label == kTau) && leaves_enabled(graph, source, edge, contest.silent());
  });
}

bool hereditary_follows(const Contest& contest) {
  if (&contest.sides.left->system() == &contest.sides.right->system()) return true;
  // Sides that are hp bisimilar agree on whether they are sequential, so one of them is asked.
  const auto is_inert = [&](Hand hand) { return silent_concurrency_is_inert(contest, hand); };
  if (is_sequential(contest, Hand::kRight) && std::ranges::all_of(kHands, is_inert)) return true;
  return pomsets_settle_classes(contest);
}

}  // namespace causeq
