#include "graph_comparison.hpp"

#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/methods/stepping.hpp"
#include "causeq/witness/separation.hpp"
#include "concurrency.hpp"
#include "exploring.hpp"

namespace causeq {
namespace {

using logic::Formulas;

/// A comparison, with the meaning of its labels.
struct Joint {
  Labels actions;
  Comparison comparison;
  std::vector<Pomset> pomsets;
  HistoryLabels histories;
};

Joint compare(Both<GraphView> graphs, Abstraction abstraction, Budget& budget) {
  Joint joint{graphs.left.labels};
  const std::vector<LabelId> map = merge_labels(joint.actions, graphs.right.labels);
  joint.comparison = compare_graphs(graphs.left.graph, graphs.right.graph, map, abstraction, budget);
  budget.spend((graphs.left.graph.edge_count() + graphs.right.graph.edge_count()) * tuning::kWorkPerRefinedEdge);
  return joint;
}

/// Compares the two starts anew, in a graph that has more edges.
void compare_again(Joint& joint, const Graph& graph, Abstraction abstraction, Budget& budget) {
  joint.comparison = compare_graphs(reachable_part(graph, joint.comparison.left, budget),
                                    reachable_part(graph, joint.comparison.right, budget), {}, abstraction, budget);
}

/// Most pairs that are weakly related are related under branching too, which needs no saturation.
Abstraction without_saturation(Abstraction abstraction) {
  return abstraction == Abstraction::kWeak ? Abstraction::kBranching : abstraction;
}

logic::Reach first_move(const Query& query) {
  const bool has_steps = query.moves_in_steps(Hand::kLeft) || query.moves_in_steps(Hand::kRight);
  return has_steps ? logic::Reach::kNow : logic::Reach::kNext;
}

Outcome outcome_of(const Query& query, Method method, Joint compared) {
  if (compared.comparison.equivalent) return Outcome::proved(method);
  const auto joint = std::make_shared<const Joint>(std::move(compared));
  const auto separate = [joint, method, abstraction = query.relation.abstraction, whole_steps = query.whole_steps(),
                         first = first_move(query)](Formulas& formulas, Budget& budget) {
    const Alphabet alphabet{joint->actions, joint->pomsets, whole_steps, first};
    return method == Method::kHistoryGraphs
               ? separate_histories(joint->comparison, abstraction, alphabet, joint->histories, formulas, budget)
               : separate_states(joint->comparison, abstraction, alphabet, formulas, budget);
  };
  Outcome::Refutation refutation{separate};
  if (method == Method::kStateGraphs && query.whole_steps() && query.tau() == Tau::kSilent) {
    refutation.quotient = [joint](Hand hand, Budget& budget) {
      const Comparison& both = joint->comparison;
      return LabelledGraph{reachable_part(both.graph, hand == Hand::kLeft ? both.left : both.right, budget),
                           joint->actions};
    };
  }
  return Outcome::refuted(method, std::move(refutation));
}

Outcome compare_state_graphs(const Query& query) {
  // No other relation will be asked of systems that move in steps, so a quotient of each is not worth keeping.
  const auto graphs = for_both([&](Hand hand) {
    return query.whole_steps() ? query.sides[hand]->graph({.tau = query.tau()}, query.budget) : query.small_graph(hand);
  });
  return outcome_of(query, Method::kStateGraphs, compare(graphs, query.relation.abstraction, query.budget));
}

Outcome compare_step_graphs(const Query& query, Both<GraphView> graphs) {
  const Abstraction abstraction = query.relation.abstraction;
  Joint joint = compare(graphs, abstraction, query.budget);
  // So far a step had to be answered as a single event is. That is stricter than the definition, which lets silent
  // events that decide something come first, so it can only prove the sides related.
  if (!joint.comparison.equivalent && is_branching(abstraction)) {
    compare_again(joint, saturate_steps(joint.comparison.graph, joint.actions, query.budget), abstraction,
                  query.budget);
  }
  return outcome_of(query, Method::kStepGraphs, std::move(joint));
}

/// As `compare_state_graphs`, but a graph that is kept elsewhere is brought here only for a witness.
Outcome compare_any_state_graphs(const Query& query) {
  const std::optional<bool> related =
      compare_in_place(query.sides, query.relation.abstraction, query.view(), query.budget);
  if (!related) return compare_state_graphs(query);
  if (*related) return Outcome::proved(Method::kStateGraphs);
  const auto separate = [query](Formulas& formulas, Budget& budget) {
    const Outcome here = compare_state_graphs(query.within(budget));
    if (!here.is_refuted()) throw InternalError("two graphs differ, but their quotients do not");
    return std::get<Outcome::Separator>(std::get<Outcome::Refutation>(here.evidence()).reason)(formulas, budget);
  };
  return Outcome::refuted(Method::kStateGraphs, Outcome::Refutation{separate});
}

/// The search for pomsets cannot be put aside, so it starts again with room for more positions.
Task<PomsetGraph> separating_pomsets(Query query, const Joint& joint) {
  for (std::uint64_t positions = tuning::kPositionsOfFirstPomsetSearch;; positions *= tuning::kRoundGrowth) {
    Budget bounded(query.budget, positions);
    try {
      co_return add_separating_pomsets(joint.comparison, joint.histories, joint.actions.size(),
                                       query.relation.abstraction, bounded);
    } catch (const LimitReached& limit) {
      if (limit.limit() != Limit::kStates || bounded.limits().max_states != positions) throw;
    }
    co_yield Pause{};
  }
}

}  // namespace

Task<std::optional<Outcome>> compare_interleavings(Query query) {
  co_await explore(query, Base::kInterleaving);
  Outcome outcome = compare_any_state_graphs(query);
  if (outcome.is_refuted() || query.whole_steps() || query.relation.base == Base::kInterleaving) co_return outcome;
  const auto is_concurrent = [&](Hand hand) { return may_be_concurrent(query, hand); };
  if (std::ranges::none_of(kHands, is_concurrent)) co_return Outcome::proved(Method::kSequential);
  query.findings.note_proof(Base::kInterleaving);
  co_return std::nullopt;
}

std::optional<Outcome> compare_pairs_of_events(const Query& query) {
  const auto is_large = [&](Hand hand) {
    return query.lacks_states(Base::kHp, hand) ||
           query.explored(Base::kHp, hand).size.transitions > tuning::kMostEdgesForPairs;
  };
  if (std::ranges::any_of(kHands, is_large)) return std::nullopt;
  const Both<LabelledGraph> graphs =
      for_both([&](Hand hand) { return build_step_graph(query.causal_space(hand), query.tau(), 2, query.budget); });
  const Both<GraphView> pairs{view_of(graphs.left), view_of(graphs.right)};
  // Where no two events are concurrent every run is a chain, and single events say it all.
  if (!has_steps(pairs.left.graph, pairs.left.labels) && !has_steps(pairs.right.graph, pairs.right.labels)) {
    return outcome_of(query, Method::kSequential, compare(pairs, query.relation.abstraction, query.budget));
  }
  const Comparison first = compare(pairs, without_saturation(query.relation.abstraction), query.budget).comparison;
  const bool is_costly = query.tau() == Tau::kSilent && first.graph.state_count() > tuning::kMostClassesForPairs;
  if (first.equivalent || is_costly) return std::nullopt;
  const Outcome outcome = compare_step_graphs(query, pairs);
  return outcome.is_refuted() ? std::optional(outcome) : std::nullopt;
}

Task<Outcome> compare_steps(Query query) {
  // A side that moves in steps is its own step graph, unless it is taken for a causal one because it has no steps.
  const std::optional<Hand> stepping = side_with_steps(query, query.tau());
  // A witness without steps is checked on the states.
  co_await explore(query, Base::kInterleaving);
  Both<std::optional<GraphView>> graphs;
  for (const Hand hand : kHands) {
    if (hand != stepping) co_await build_steps(query, hand);
    graphs[hand].emplace(hand == stepping ? query.sides[hand]->graph({.tau = query.tau()}, query.budget)
                                          : view_of(query.sides[hand]->steps(query.view(), query.budget)));
  }
  co_return compare_step_graphs(query, {*graphs.left, *graphs.right});
}

Task<Outcome> compare_histories(Query query) {
  Budget& budget = query.budget;
  const Abstraction abstraction = query.relation.abstraction;
  const auto spaces = for_both([&](Hand hand) -> const StateSpace* { return &query.own_space(Base::kHp, hand); });
  const Both<Colours> colours = colour_actions(spaces, budget);
  for (const Hand hand : kHands) co_await build_history(query, hand, colours[hand]);
  const HistoryGraph& left = query.sides.left->history(query.view(), colours.left, budget);
  const HistoryGraph& right = query.sides.right->history(query.view(), colours.right, budget);
  Joint joint{.actions = spaces.left->labels(), .histories = left.labels};
  const std::vector<LabelId> map =
      joint.histories.merge(right.labels, merge_labels(joint.actions, spaces.right->labels()));
  joint.comparison = compare_graphs(left.graph, right.graph, map, without_saturation(abstraction), budget);

  if (!joint.comparison.equivalent && query.relation.base == Base::kPomset) {
    PomsetGraph runs = co_await separating_pomsets(query, joint);
    compare_again(joint, runs.graph, abstraction, budget);
    joint.pomsets = std::move(runs.pomsets);
    co_return outcome_of(query, Method::kPomsetGraphs, std::move(joint));
  }
  if (!joint.comparison.equivalent && abstraction == Abstraction::kWeak) {
    compare_again(joint, saturate_history(joint.comparison.graph, joint.histories, budget), Abstraction::kStrong,
                  budget);
  }
  co_return outcome_of(query, Method::kHistoryGraphs, std::move(joint));
}

}  // namespace causeq
