#include "causeq/witness/separation.hpp"

#include <array>

#include "causeq/base/containers.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/causal/steps.hpp"
#include "causeq/refine/weak.hpp"
#include "causeq/witness/strategy.hpp"
#include "split.hpp"
#include "weak_separation.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::Reach;

/// `single` is the reach if `label` is one move.
logic::Modality modality_in(const Alphabet& alphabet, LabelId label, Reach single, Abstraction abstraction) {
  if (label == kDivergence) return {.shape = logic::Shape::kDiverges};
  const Labels& actions = alphabet.actions;
  if (index(label) < actions.size()) {
    return modality_of(actions, label,
                       actions.is_step(label) && !alphabet.whole_steps ? reach_of_runs(abstraction) : single);
  }
  logic::Modality modality{logic::Shape::kPomset, reach_of_runs(abstraction)};
  for (const PomsetEvent& event : alphabet.pomsets[index(label) - actions.size()]) {
    logic::Pattern pattern{std::string(actions.text(event.action)), id_at<logic::Name>(modality.events.size())};
    for (const std::uint32_t cause : event.causes) pattern.caused_by.push_back(id_at<logic::Name>(cause));
    modality.events.push_back(std::move(pattern));
  }
  return modality;
}

/// A shortest run to an action that the other side never does, as a misspelt name or a lost branch leaves behind.
std::optional<FormulaId> run_to_lone_action(const Graph& graph, Both<StateId> starts, Abstraction abstraction,
                                            const Alphabet& alphabet, Formulas& formulas, Budget& budget) {
  Both<std::vector<bool>> does;
  parallel_for(kHands.size(), 1, [&](std::size_t i, std::size_t) {
    std::vector<bool>& labels = does[kHands[i]];
    labels.resize(alphabet.actions.size() + alphabet.pomsets.size());
    labels[index(kTau)] = abstraction != Abstraction::kStrong;
    const auto note_labels = [&](StateId state) {
      for (const Edge edge : graph.row(state)) labels[index(edge.label)] = true;
      return false;
    };
    std::ignore = shortest_path(graph, starts[kHands[i]], note_labels, budget);
  });
  for (const Hand hand : kHands) {
    if (std::ranges::equal(does[hand], does[other(hand)], std::less_equal<bool>{})) continue;
    const auto is_lone = [&](Edge edge) { return !does[other(hand)][index(edge.label)]; };
    const auto has_lone = [&](StateId state) { return std::ranges::any_of(graph.row(state), is_lone); };
    const std::vector<Edge> path = shortest_path(graph, starts[hand], has_lone, budget).value();
    const auto prefixed = [&](LabelId label, FormulaId body) {
      if (label == kTau && abstraction != Abstraction::kStrong) return body;
      return formulas.modal(modality_in(alphabet, label, reach_of_runs(abstraction), abstraction), body);
    };
    const StateId end = path.empty() ? starts[hand] : path.back().target;
    FormulaId formula = prefixed(std::ranges::find_if(graph.row(end), is_lone)->label, Formulas::kTrue);
    for (auto edge = path.rbegin(); edge != path.rend(); ++edge) formula = prefixed(edge->label, formula);
    return hand == Hand::kLeft ? formula : formulas.negation(formula);
  }
  return std::nullopt;
}

/// A position is a pair of blocks that one level has just parted. Its formula has the depth of that level, so it is
/// true of all the one block and false of all the other, and a single conjunct rebuts every answer into that block.
class BlockStrategy final : public Strategy {
 public:
  static constexpr PositionId kStart{0};

  BlockStrategy(const Graph& graph, Approximants& levels, Abstraction abstraction, const Alphabet& alphabet,
                Both<StateId> starts, Split opening)
      : graph_(graph), levels_(levels), abstraction_(abstraction), alphabet_(alphabet), opening_(opening) {
    keys_.intern({});
    pairs_.push_back({starts, Hand::kLeft});
  }

  Attack attack(PositionId position, Formulas&) override {
    const auto [states, attacking_side] = pairs_[position];
    const Split split = position == kStart ? opening_ : split_of(levels_, states, attacking_side);
    Attack attack{split.hand, modality_in(alphabet_, split.edge.label,
                                          split.at_root ? alphabet_.first_move : reach_of(abstraction_), abstraction_)};
    const StateId defender = states[other(split.hand)];
    const bool waits = attack.modality.reach == Reach::kUntil || split.edge.label == kDivergence;
    EdgePacer pacer(levels_.budget());
    for (const StateId source : waits ? levels_.region(defender, split.level) : std::vector{defender}) {
      pacer.step(1 + graph_.row(source).size());
      for (const Edge edge : graph_.edges_with(source, split.edge.label)) {
        rebut(attack.after, split.hand, split.edge.target, edge.target);
      }
      if (!waits) continue;
      for (const Edge edge : silent_edges(graph_.row(source))) {
        if (levels_.parted(defender, edge.target) > split.level) continue;
        rebut(split.edge.label == kDivergence ? attack.after : attack.before, split.hand, split.source, edge.target);
      }
    }
    if (waits && split.edge.label == kTau) rebut(attack.after, split.hand, split.edge.target, defender);
    make_set(attack.before.positions);
    make_set(attack.after.positions);
    return attack;
  }

 private:
  void rebut(Rebuttals& rebuttals, Hand hand, StateId attacker, StateId defender) {
    const Both<StateId> states =
        hand == Hand::kLeft ? Both<StateId>{attacker, defender} : Both<StateId>{defender, attacker};
    const std::uint32_t level = levels_.parted(attacker, defender);
    const auto [position, added] =
        keys_.insert(std::array{levels_.block(states.left, level), levels_.block(states.right, level)});
    if (added) pairs_.push_back({states, hand});
    rebuttals.positions.push_back(position);
  }

  const Graph& graph_;
  Approximants& levels_;
  Abstraction abstraction_;
  const Alphabet& alphabet_;
  Split opening_;
  Interner<PositionId, BlockId> keys_;
  struct Pair {
    Both<StateId> states;
    Hand attacking_side;  ///< of the first attack that led here
  };
  IdVector<PositionId, Pair> pairs_;
};

/// The ways to a formula for two states of one graph. Each gives nothing if it does not tell them apart.
class Separation {
 public:
  /// `kept` are the first levels of `graph` under `abstraction`, as in a `Comparison`.
  Separation(const Graph& graph, const std::optional<Splits>& kept, Both<StateId> starts, Abstraction abstraction,
             const Alphabet& alphabet, Formulas& formulas, Budget& budget)
      : graph_(graph),
        kept_(kept),
        starts_(starts),
        abstraction_(abstraction),
        alphabet_(alphabet),
        formulas_(formulas),
        budget_(budget) {}

  /// Of least depth, if that takes no more than linear memory or there is no other way.
  std::optional<FormulaId> find() {
    if (abstraction_ == Abstraction::kWeak) {
      const std::optional<FormulaId> formula = by_saturation();
      return formula ? formula : by_weak_splits(graph_, kept_);
    }
    try {
      return by_levels(graph_, kept_, abstraction_, few_weak_moves(graph_));
    } catch (const Approximants::TooLarge&) {
      const std::optional<FormulaId> formula = by_weak_splits(without_silent_loops(graph_, budget_), std::nullopt);
      return formula ? formula : by_levels(graph_, kept_, abstraction_);
    }
  }

  /// A weak formula of least depth. Also nothing if the weak moves are too many to list.
  std::optional<FormulaId> by_saturation() {
    const std::optional<Graph> moves = saturate(graph_, few_weak_moves(graph_), budget_);
    return moves ? by_levels(*moves, std::nullopt, Abstraction::kWeak) : std::nullopt;
  }

  /// Most differences show under branching bisimilarity too, whose quotient may be far smaller, and whose formulas the
  /// strong relations also preserve. That is of no use if the levels that were kept tell the starts apart.
  std::optional<FormulaId> past_silence() {
    if (kept_ && kept_->parted(starts_.left, starts_.right) != Splits::kNever) return std::nullopt;
    if (!alphabet_.pomsets.empty() || has_steps(graph_, alphabet_.actions) || !has_silent_edge(graph_)) {
      return std::nullopt;
    }
    const Quotient small = refine_to_quotient(graph_, Abstraction::kBranching, budget_);
    const Both<StateId> images{small.partition.image(starts_.left), small.partition.image(starts_.right)};
    if (images.left == images.right || 4 * small.graph.edge_count() > graph_.edge_count()) return std::nullopt;
    return Separation(small.graph, std::nullopt, images, Abstraction::kBranching, alphabet_, formulas_, budget_).find();
  }

 private:
  std::optional<FormulaId> by_levels(const Graph& moves, const std::optional<Splits>& kept, Abstraction abstraction,
                                     std::uint64_t most_entries = UINT64_MAX) {
    Approximants levels(moves, abstraction, kept, budget_);
    levels.limit_signatures(most_entries);
    const std::optional<Split> opening = first_split(levels, starts_, abstraction);
    if (!opening) return std::nullopt;
    BlockStrategy strategy(moves, levels, abstraction, alphabet_, starts_, *opening);
    return formula_of(strategy, BlockStrategy::kStart, formulas_, budget_);
  }

  std::optional<FormulaId> by_weak_splits(const Graph& graph, const std::optional<Splits>& kept) {
    const auto modality = [&](LabelId label) {
      return modality_in(alphabet_, label, Reach::kWeak, Abstraction::kWeak);
    };
    return separate_weakly(graph, kept, starts_, modality, formulas_, budget_);
  }

  const Graph& graph_;
  const std::optional<Splits>& kept_;
  Both<StateId> starts_;
  Abstraction abstraction_;
  const Alphabet& alphabet_;
  Formulas& formulas_;
  Budget& budget_;
};

}  // namespace

FormulaId separate_states(const Comparison& comparison, Abstraction abstraction, const Alphabet& alphabet,
                          Formulas& formulas, Budget& budget) {
  const Graph& graph = comparison.graph;
  const Both<StateId> starts{comparison.left, comparison.right};
  Separation separation(graph, comparison.levels, starts, abstraction, alphabet, formulas, budget);
  const std::uint64_t states = graph.state_count();
  const std::uint64_t edges =
      abstraction == Abstraction::kWeak ? states * states / tuning::kStatePairsPerWeakMove : graph.edge_count();
  std::optional<FormulaId> formula;
  if (edges >= tuning::kEdgesToPreferFastWitness)
    formula = run_to_lone_action(graph, starts, abstraction, alphabet, formulas, budget);
  if (!formula && edges >= tuning::kEdgesToTryBranchingWitness && abstraction == Abstraction::kStrong)
    formula = separation.past_silence();
  if (!formula) formula = separation.find();
  if (!formula) throw InternalError("no formula separates two states that were found to differ");
  if (!is_branching(abstraction) || states > tuning::kMostStatesToTryWeakWitness) return *formula;
  const std::optional<FormulaId> plainer = separation.by_saturation();
  return plainer && formulas.depth(*plainer) <= formulas.depth(*formula) ? *plainer : *formula;
}

}  // namespace causeq
