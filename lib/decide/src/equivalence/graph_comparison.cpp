#include "graph_comparison.hpp"

#include "causeq/causal/label_order.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/witness/separation.hpp"
#include "concurrency.hpp"
#include "in_rounds.hpp"

namespace causeq {
namespace {

using logic::Formulas;

/// Pairs of events are tried on graphs with up to this many edges.
constexpr std::uint64_t kPairTrialEdges = 1 << 18;
/// That trial saturates a quotient only if it has at most this many states.
constexpr std::size_t kPairTrialClasses = 1000;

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

Both<GraphView> views_of(const Both<LabelledGraph>& graphs) { return {view_of(graphs.left), view_of(graphs.right)}; }

/// For sides that are related under the base `interleaving`.
Outcome prove_by_label_order(const Query& query, WideMethods& wide) {
  if (query.options.shortcuts == Shortcuts::kNever) return Outcome::passed_on();
  const auto options = for_both([&](Hand hand) {
    return ExploreOptions{.reduce = query.view().reduce,
                          .reduce_as_with_causes = query.explored(Base::kInterleaving, hand).reduced};
  });
  Outcome outcome = explore_in_rounds(query, options, wide);
  if (outcome.is_settled()) return outcome;
  const auto sides =
      for_both([&](Hand hand) { return query.sides[hand]->explored_system(options[hand], query.budget); });
  return labels_tell_causes(sides, query.tau(), query.budget) ? Outcome::proved(Method::kLabelOrder)
                                                              : Outcome::passed_on();
}

}  // namespace

Outcome compare_large_graphs(const Query& query) {
  const std::optional<bool> related =
      compare_in_place(query.sides, query.relation.abstraction, query.view(), query.budget);
  if (!related) return Outcome::passed_on();
  if (*related) return Outcome::proved(Method::kStateGraphs);
  const auto separate = [query](Formulas& formulas, Budget& budget) {
    const Outcome here = compare_state_graphs(query.within(budget));
    if (!here.is_refuted()) throw InternalError("two graphs differ, but their quotients do not");
    return std::get<Outcome::Separator>(std::get<Outcome::Refutation>(here.evidence()).reason)(formulas, budget);
  };
  return Outcome::refuted(Method::kStateGraphs, Outcome::Refutation{separate});
}

Outcome compare_interleavings(const Query& query, WideMethods& wide) {
  Outcome outcome =
      first_to_settle({[&] { return compare_large_graphs(query); }, [&] { return compare_state_graphs(query); }});
  if (outcome.is_refuted() || query.whole_steps() || query.relation.base == Base::kInterleaving) return outcome;
  const auto is_concurrent = [&](Hand hand) { return may_be_concurrent(query, hand); };
  if (std::ranges::none_of(kHands, is_concurrent)) return Outcome::proved(Method::kSequential);
  return prove_by_label_order(query, wide);
}

Outcome compare_pairs_of_events(const Query& query) {
  const auto is_large = [&](Hand hand) {
    return query.lacks_states(Base::kHp, hand) || query.explored(Base::kHp, hand).size.transitions > kPairTrialEdges;
  };
  if (std::ranges::any_of(kHands, is_large)) return Outcome::passed_on();
  const Both<LabelledGraph> graphs =
      for_both([&](Hand hand) { return build_step_graph(query.causal_space(hand), query.tau(), 2, query.budget); });
  const Both<GraphView> pairs = views_of(graphs);
  // Where no two events are concurrent every run is a chain, and single events say it all.
  if (!has_steps(pairs.left.graph, pairs.left.labels) && !has_steps(pairs.right.graph, pairs.right.labels)) {
    return outcome_of(query, Method::kSequential, compare(pairs, query.relation.abstraction, query.budget));
  }
  const Comparison first = compare(pairs, without_saturation(query.relation.abstraction), query.budget).comparison;
  const bool is_costly = query.tau() == Tau::kSilent && first.graph.state_count() > kPairTrialClasses;
  if (first.equivalent || is_costly) return Outcome::passed_on();
  Outcome outcome = compare_step_graphs(query, pairs);
  return outcome.is_refuted() ? outcome : Outcome::passed_on();
}

Outcome compare_steps(const Query& query) {
  return compare_step_graphs(
      query, for_both([&](Hand hand) { return view_of(query.sides[hand]->steps(query.view(), query.budget)); }));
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

Outcome compare_histories(const Query& query) {
  Budget& budget = query.budget;
  const Abstraction abstraction = query.relation.abstraction;
  const auto spaces = for_both([&](Hand hand) -> const StateSpace* {
    query.grow(Base::kHp, hand, {});
    return &query.own_space(Base::kHp, hand);
  });
  const Both<Colours> colours = colour_actions(spaces, budget);
  const auto [left, right] =
      for_both([&](Hand hand) { return &query.sides[hand]->history(query.view(), colours[hand], budget); });
  Joint joint{.actions = spaces.left->labels(), .histories = left->labels};
  const std::vector<LabelId> map =
      joint.histories.merge(right->labels, merge_labels(joint.actions, spaces.right->labels()));
  joint.comparison = compare_graphs(left->graph, right->graph, map, without_saturation(abstraction), budget);

  if (!joint.comparison.equivalent && query.relation.base == Base::kPomset) {
    PomsetGraph runs =
        add_separating_pomsets(joint.comparison, joint.histories, joint.actions.size(), abstraction, budget);
    compare_again(joint, runs.graph, abstraction, budget);
    joint.pomsets = std::move(runs.pomsets);
    return outcome_of(query, Method::kPomsetGraphs, std::move(joint));
  }
  if (!joint.comparison.equivalent && abstraction == Abstraction::kWeak) {
    compare_again(joint, saturate_history(joint.comparison.graph, joint.histories, budget), Abstraction::kStrong,
                  budget);
  }
  return outcome_of(query, Method::kHistoryGraphs, std::move(joint));
}

}  // namespace causeq
