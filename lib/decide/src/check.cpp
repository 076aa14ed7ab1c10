#include "check.hpp"

#include <fmt/core.h>

#include "hereditary.hpp"
#include "refutation.hpp"
#include "separation.hpp"
#include "shortcuts.hpp"
#include "steps.hpp"
#include "witness.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;

/// Steps of two events are tried before larger ones and before histories, on graphs with up to this many edges.
/// They are cheap, they refute most pairs that differ, and they make the plainest witnesses.
constexpr std::uint64_t kPairTrialEdges = 1 << 18;
/// That trial saturates a quotient only if it has at most this many states.
constexpr std::size_t kPairTrialClasses = 1000;
/// On a system with cycles: how many answers the hereditary game may look at, and how many events deep.
constexpr std::size_t kBoundedGameEffort = 100'000;
constexpr std::size_t kDeepestBoundedGame = 64;

struct Joint {
  Labels labels;
  Comparison comparison;
};

Joint compare(Both<GraphView> graphs, Prefix prefix, Budget& budget) {
  Joint joint{graphs.left.labels};
  const std::vector<LabelId> map = merge_labels(joint.labels, graphs.right.labels);
  joint.comparison = compare_graphs(graphs.left.graph, graphs.right.graph, map, prefix, budget);
  return joint;
}

GraphView view_of(const LabelledGraph& system) { return {system.graph, system.labels}; }

bool has_cycle(const Graph& graph, Budget& budget) {
  Buffer<std::uint64_t> entering(graph.state_count(), 0, budget);
  for (const Edge edge : graph.edges) ++entering[index(edge.target)];
  std::vector<StateId> sorted;
  if (entering[index(kInitial)] == 0) sorted.push_back(kInitial);
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    for (const Edge edge : graph.row(sorted[i])) {
      if (--entering[index(edge.target)] == 0) sorted.push_back(edge.target);
    }
  }
  return sorted.size() != graph.state_count();
}

}  // namespace

void Check::run() {
  decision_.verdict = Verdict::kEquivalent;
  for (const Hand hand : kHands) {
    if (contest_.moves_in_steps(hand) && !contest_.whole_steps()) {
      const GraphView moves = contest_.cache(hand).graph(false, false, contest_.budget);
      if (has_steps(moves.graph, moves.labels)) return run_against_steps(hand);
    }
  }
  run_on_events();
}

void Check::run_on_events() {
  if (!explored() || !interleaving_holds()) return;
  if (contest_.whole_steps() || contest_.relation.base == Base::kInterleaving) return;
  if (causal_bases_hold() && contest_.relation.base == Base::kHhp) hereditary_holds();
}

/// One side is causal, and the other has steps, which say that events are concurrent but not what causes what.
void Check::run_against_steps(Hand stepping) {
  const Base base = contest_.relation.base;
  if (base > Base::kStep) {
    throw InputError(fmt::format(
        "the {} side moves in steps, which do not say what causes what, so it cannot be compared with a causal system "
        "under {}; use {}",
        name(stepping), name(contest_.relation), name(Relation{contest_.relation.prefix, Base::kStep})));
  }
  // A step that can be taken in parts is left out where the relation does not see steps of its width.
  const std::size_t seen_from = base == Base::kInterleaving ? kAnyWidth : contest_.silent() ? 2 : 0;
  const GraphView moves = contest_.cache(stepping).graph(false, false, contest_.budget);
  System system(without_divisible_steps(moves.graph, moves.labels, seen_from, contest_.budget));
  Side side(system);
  Check rest(contest_, wants_witness_, decision_);
  rest.contest_.sides[stepping] = &side;

  const GraphView remaining = side.cache().graph(false, contest_.silent(), contest_.budget);
  if (!has_steps(remaining.graph, remaining.labels)) return rest.run_on_events();
  rest.contest_.relation.base = Base::kStep;
  contest_.plain_space(other(stepping)).finish(contest_.budget);
  const LabelledGraph steps =
      build_step_graph(contest_.causal_space(other(stepping)), contest_.silent(), kAnyWidth, contest_.budget);
  rest.steps_hold(stepping == Hand::kLeft ? Both<GraphView>{remaining, view_of(steps)}
                                          : Both<GraphView>{view_of(steps), remaining});
}

bool Check::explored() {
  const std::optional<Refutation> refutation = explore_or_refute(contest_);
  if (!refutation) return true;
  const auto separate = [&](Formulas& formulas, Budget&) {
    const logic::Reach reach = contest_.silent() ? logic::Reach::kWeak : logic::Reach::kNext;
    FormulaId formula = Formulas::kTrue;
    for (auto label = refutation->run.rbegin(); label != refutation->run.rend(); ++label) {
      formula = formulas.modal(modality_of(refutation->labels, *label, reach), formula);
    }
    return refutation->hand == Hand::kLeft ? formula : formulas.negation(formula);
  };
  Budget grace(grace_after(contest_.budget));
  return differ(separate, refutation->limit ? grace : contest_.budget);
}

bool Check::interleaving_holds() {
  // Nothing else will be asked of systems that move in steps, so their quotients are not worth keeping.
  const auto graph = [&](Hand hand) {
    return contest_.whole_steps() ? contest_.cache(hand).graph(false, contest_.silent(), contest_.budget)
                                  : contest_.small_graph(hand);
  };
  const Joint joint = compare({graph(Hand::kLeft), graph(Hand::kRight)}, contest_.relation.prefix, contest_.budget);
  return holds_unless_different(joint.comparison, joint.labels);
}

bool Check::causal_bases_hold() {
  if (!may_be_concurrent(contest_, Hand::kLeft) && !may_be_concurrent(contest_, Hand::kRight)) return true;
  bool sequential = false;
  if (!pairs_hold(sequential)) return false;
  if (sequential) return true;
  if (contest_.relation.base != Base::kStep) return histories_hold();
  const auto steps = [&](Hand hand) {
    return build_step_graph(contest_.causal_space(hand), contest_.silent(), kAnyWidth, contest_.budget);
  };
  const Both<LabelledGraph> graphs{steps(Hand::kLeft), steps(Hand::kRight)};
  return steps_hold({view_of(graphs.left), view_of(graphs.right)});
}

bool Check::pairs_hold(bool& sequential) {
  Both<LabelledGraph> pairs;
  for (const Hand hand : kHands) {
    const StateSpace& space = contest_.causal_space(hand);
    if (space.graph().edge_count() > kPairTrialEdges) return true;
    pairs[hand] = build_step_graph(space, contest_.silent(), 2, contest_.budget);
  }
  sequential = !has_steps(pairs.left.graph, pairs.left.labels) && !has_steps(pairs.right.graph, pairs.right.labels);
  if (sequential) return true;
  const Prefix prefix = contest_.relation.prefix == Prefix::kWeak ? Prefix::kBranching : contest_.relation.prefix;
  const Comparison first = compare({view_of(pairs.left), view_of(pairs.right)}, prefix, contest_.budget).comparison;
  if (first.equivalent || (contest_.silent() && first.graph.state_count() > kPairTrialClasses)) return true;
  return steps_hold({view_of(pairs.left), view_of(pairs.right)});
}

bool Check::steps_hold(Both<GraphView> graphs) {
  const Prefix prefix = contest_.relation.prefix;
  Joint joint = compare(graphs, prefix, contest_.budget);
  // So far a step had to be answered as a single event is. That is stricter than the definition, which lets silent
  // events that decide something come first, so it can only prove the sides related.
  if (!joint.comparison.equivalent && reach_of(prefix) == logic::Reach::kUntil) {
    const Graph saturated = saturate_steps(joint.comparison.graph, joint.labels, contest_.budget);
    joint.comparison = compare_again(saturated, joint.comparison, prefix);
  }
  return holds_unless_different(joint.comparison, joint.labels);
}

bool Check::histories_hold() {
  Budget& budget = contest_.budget;
  const Both<const StateSpace*> spaces{&contest_.causal_space(Hand::kLeft), &contest_.causal_space(Hand::kRight)};
  const Both<Colours> colours = colour_actions(spaces, budget);
  const auto history = [&](Hand hand) -> const HistoryGraph& {
    return contest_.cache(hand).history(contest_.reduces(), contest_.silent(), colours[hand], budget);
  };
  const HistoryGraph& left = history(Hand::kLeft);
  const HistoryGraph& right = history(Hand::kRight);
  Labels actions = spaces.left->labels();
  HistoryLabels labels = left.labels;
  const std::vector<LabelId> map = labels.merge(right.labels, merge_labels(actions, spaces.right->labels()));

  const Prefix prefix = contest_.relation.prefix;
  Comparison comparison =
      compare_graphs(left.graph, right.graph, map, prefix == Prefix::kWeak ? Prefix::kBranching : prefix, budget);
  if (comparison.equivalent) return true;
  if (contest_.relation.base == Base::kPomset) return pomsets_hold(comparison, labels, actions);
  if (prefix == Prefix::kWeak) {
    comparison = compare_again(saturate_history(comparison.graph, labels, budget), comparison, Prefix::kStrong);
    if (comparison.equivalent) return true;
  }
  const auto separate = [&](Formulas& formulas, Budget& rest) {
    return separate_histories(comparison, prefix, {.actions = actions, .first_move = first_move()}, labels, formulas,
                              rest);
  };
  return differ(separate, budget);
}

bool Check::pomsets_hold(const Comparison& histories, const HistoryLabels& labels, const Labels& actions) {
  const Prefix prefix = contest_.relation.prefix;
  const PomsetGraph runs = add_separating_pomsets(histories, labels, actions.size(), prefix, contest_.budget);
  return holds_unless_different(compare_again(runs.graph, histories, prefix), actions, runs.pomsets);
}

bool Check::hereditary_holds() {
  if (contest_.relation.prefix != Prefix::kWeak) return hereditary_follows(contest_) || hereditary_game_is_won();
  // Undoing looks at the state just before an answer, as branching does. So even without concurrency weak-hp proves
  // nothing, and the proofs have to start from branching-hp.
  Contest branching = contest_;
  branching.relation = {Prefix::kBranching, Base::kHp};
  Decision finer;
  Check(branching, false, finer).run();
  return (finer.verdict == Verdict::kEquivalent && hereditary_follows(branching)) || hereditary_game_is_won();
}

bool Check::hereditary_game_is_won() {
  Budget& budget = contest_.budget;
  const bool cyclic =
      std::ranges::any_of(kHands, [&](Hand hand) { return has_cycle(contest_.plain_space(hand).graph(), budget); });
  logic::Configurations left(contest_.sides.left->system(), budget);
  logic::Configurations right(contest_.sides.right->system(), budget);
  std::size_t searched = 0;
  for (std::size_t bound = 2; !cyclic || bound <= kDeepestBoundedGame; bound += cyclic ? 1 + bound / 4 : bound) {
    HereditaryGame game({&left, &right}, contest_.relation.prefix, bound, budget);
    if (!game.solve(cyclic ? kBoundedGameEffort : SIZE_MAX)) break;
    if (game.attacker_wins()) {
      contest_.undo_depth = bound;
      return differ([&](Formulas& formulas, Budget&) { return game.witness(formulas); }, budget);
    }
    if (!game.met_bound()) return true;
    searched = bound;
  }
  decision_.verdict = Verdict::kUndecided;
  decision_.reason = fmt::format(
      "hhp is undecidable on systems with cycles; here {} holds, and undoing shows no difference to a depth of {} "
      "events",
      name(Relation{contest_.relation.prefix, Base::kHp}), searched);
  return false;
}

Comparison Check::compare_again(const Graph& graph, const Comparison& starts, Prefix prefix) const {
  return compare_graphs(reachable_part(graph, starts.left, contest_.budget),
                        reachable_part(graph, starts.right, contest_.budget), {}, prefix, contest_.budget);
}

logic::Reach Check::first_move() const {
  const bool has_steps = contest_.moves_in_steps(Hand::kLeft) || contest_.moves_in_steps(Hand::kRight);
  return has_steps ? logic::Reach::kNow : logic::Reach::kNext;
}

bool Check::holds_unless_different(const Comparison& comparison, const Labels& labels,
                                   std::span<const Pomset> pomsets) {
  const auto separate = [&](Formulas& formulas, Budget& budget) {
    const Alphabet alphabet{labels, pomsets, contest_.whole_steps(), first_move()};
    return separate_states(comparison, contest_.relation.prefix, alphabet, formulas, budget);
  };
  return comparison.equivalent || differ(separate, contest_.budget);
}

bool Check::differ(Separator separate, Budget& budget) {
  decision_.verdict = Verdict::kDifferent;
  if (!wants_witness_) return false;
  try {
    Formulas formulas;
    const FormulaId formula = separate(formulas, budget);
    decision_.witness = check_and_explain(
        {contest_.sides, contest_.relation, contest_.reduction, budget, contest_.undo_depth}, formulas, formula);
  } catch (const LimitReached& limit) {
    decision_.witness_note = fmt::format("the verdict is certain, but the search for a witness {}",
                                         limit.limit() == Limit::kInterrupt ? "was interrupted" : limit.what());
  }
  return false;
}

}  // namespace causeq
