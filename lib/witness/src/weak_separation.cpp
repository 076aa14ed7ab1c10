// A weak move may have as many answers as there are states. But `<<a>>F`, if false of one answer, is false of all that
// this reaches silently; and its negation is false of all that reach this one. So one conjunct rebuts many answers, and
// on a silent chain they are found by bisection.
#include "weak_separation.hpp"

#include <array>

#include "causeq/graph/closure.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/witness/strategy.hpp"

namespace causeq {
namespace {

/// The middle one, then those of the two halves, and so on.
std::vector<StateId> in_order_of_bisection(std::span<const StateId> states) {
  std::vector<StateId> order;
  std::vector<std::span<const StateId>> ranges{states};
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const std::span<const StateId> range = ranges[i];
    if (range.empty()) continue;
    order.push_back(range[range.size() / 2]);
    ranges.insert(ranges.end(), {range.first(range.size() / 2), range.subspan(range.size() / 2 + 1)});
  }
  return order;
}

/// A position is a pair of states that have parted.
class WeakStrategy final : public Strategy {
 public:
  WeakStrategy(const Graph& graph, const Splits& splits, FunctionRef<logic::Modality(LabelId)> modality_of_label,
               Budget& budget)
      : graph_(graph),
        backward_(reversed(graph, budget)),
        splits_(splits),
        modality_of_label_(modality_of_label),
        pacer_(budget),
        is_answered_(splits.births.size()),
        unrebutted_(graph.state_count()) {}

  PositionId position_of(Both<StateId> states, Hand preferred) {
    const auto [position, added] = keys_.insert(std::array{states.left, states.right});
    if (added) moves_.push_back(winning_move(states, preferred));
    return position;
  }

  Attack attack(PositionId position, logic::Formulas&) override {
    const Move move = moves_[position];
    Attack attack{move.hand, modality_of_label_(move.edge.label)};
    const std::vector<StateId> answers = ends_of(first_edges(move.defender), move.edge.label);
    // The later steps of a bisection tend to make the earlier ones needless, so a second pass tries them first.
    std::vector<StateId> order = rebut_all(move, in_order_of_bisection(answers));
    std::ranges::reverse(order);
    append(order, answers);
    for (const StateId answer : rebut_all(move, order)) attack.after.positions.push_back(position_after(move, answer));
    return attack;
  }

 private:
  struct Move {
    Hand hand;
    Edge edge;  ///< a weak move of that side
    StateId defender;
  };

  PositionId position_after(const Move& move, StateId answer) {
    return position_of(for_both([&](Hand hand) { return hand == move.hand ? move.edge.target : answer; }), move.hand);
  }

  /// Those of `answers` that no conjunct for an earlier one rebuts.
  std::vector<StateId> rebut_all(const Move& move, std::span<const StateId> answers) {
    for (const StateId answer : answers) unrebutted_[index(answer)] = true;
    std::vector<StateId> chosen;
    for (const StateId answer : answers) {
      if (!unrebutted_[index(answer)]) continue;
      chosen.push_back(answer);
      const PositionId position = position_after(move, answer);
      rebut_onwards(answer, moves_[position].hand == move.hand ? graph_ : backward_);
    }
    return chosen;
  }

  void rebut_onwards(StateId answer, const Graph& onwards) {
    std::vector<StateId> rebutted{answer};
    const auto is_new = [&](StateId state) {
      pacer_.step();
      if (!unrebutted_[index(state)]) return false;
      unrebutted_[index(state)] = false;
      return true;
    };
    close_under(rebutted, is_new, [&](StateId state, const auto& add) {
      for (const Edge edge : silent_edges(onwards.row(state))) add(edge.target);
      return true;
    });
  }

  void close_silently(std::vector<StateId>& states) {
    marks_.close_by(states, [&](StateId state, const auto& add) {
      pacer_.step(1 + graph_.row(state).size());
      for (const Edge edge : silent_edges(graph_.row(state))) add(edge.target);
      return true;
    });
  }

  /// The weak moves of `state` without their last silent edges: by label, and then the nearer ones first. The only
  /// silent one stays where it is.
  std::vector<Edge> first_edges(StateId state) {
    std::vector<StateId> sources{state};
    close_silently(sources);
    std::vector<LabelId> labels;
    for (const StateId source : sources) {
      for (const Edge edge : graph_.row(source).subspan(silent_edges(graph_.row(source)).size())) {
        if (index(edge.label) >= targets_.size()) targets_.resize(index(edge.label) + std::size_t{1});
        if (targets_[edge.label].empty()) labels.push_back(edge.label);
        targets_[edge.label].push_back(edge.target);
      }
    }
    std::ranges::sort(labels);
    std::vector<Edge> edges{{kTau, state}};
    for (const LabelId label : labels) {
      for (const StateId target : targets_[label]) edges.push_back({label, target});
      targets_[label].clear();
    }
    return edges;
  }

  /// The nearer ones first.
  std::vector<StateId> ends_of(std::span<const Edge> edges, LabelId label) {
    std::vector<StateId> ends;
    for (const Edge edge : with_key(edges, label, &Edge::label)) ends.push_back(edge.target);
    close_silently(ends);
    return ends;
  }

  /// One that has no answer at all, if there is such a move. Otherwise visible ones come first.
  Move winning_move(Both<StateId> states, Hand preferred) {
    const auto edges = for_both([&](Hand hand) { return first_edges(states[hand]); });
    const std::array hands{preferred, other(preferred)};
    const auto with_label = [&](Hand hand, LabelId label) { return with_key<Edge>(edges[hand], label, &Edge::label); };
    for (const Hand hand : hands) {
      const auto is_lone = [&](Edge edge) { return with_label(other(hand), edge.label).empty(); };
      const auto lone = std::ranges::find_if(edges[hand], is_lone);
      if (lone != edges[hand].end()) return {hand, *lone, states[other(hand)]};
    }
    const std::uint32_t level = splits_.parted(states.left, states.right) - 1;
    for (std::span<const Edge> rest = edges.left; !rest.empty();) {
      const LabelId label = rest.back().label;
      rest = rest.first(rest.size() - with_label(Hand::kLeft, label).size());
      if (std::ranges::equal(with_label(Hand::kLeft, label), with_label(Hand::kRight, label))) continue;
      const auto ends = for_both([&](Hand hand) { return ends_of(edges[hand], label); });
      for (const Hand hand : hands) {
        const StateId end = unmatched(ends[hand], ends[other(hand)], level);
        if (end != kNo<StateId>) return {hand, {label, end}, states[other(hand)]};
      }
    }
    throw InternalError("two states have parted, but have the same weak moves");
  }

  /// The first of `ends` that shares its block of `level` with none of `answers`, or `kNo`.
  [[nodiscard]] StateId unmatched(std::span<const StateId> ends, std::span<const StateId> answers,
                                  std::uint32_t level) {
    const auto mark_of = [&](StateId state) { return is_answered_[index(splits_.block(state, level))]; };
    for (const StateId answer : answers) mark_of(answer) = true;
    const auto found = std::ranges::find_if_not(ends, mark_of);
    for (const StateId answer : answers) mark_of(answer) = false;
    return found == ends.end() ? kNo<StateId> : *found;
  }

  const Graph& graph_;
  Graph backward_;
  const Splits& splits_;
  FunctionRef<logic::Modality(LabelId)> modality_of_label_;
  EdgePacer pacer_;
  StateMarks marks_;
  std::vector<bool> is_answered_;  ///< for each block; false between calls of `unmatched`
  std::vector<bool> unrebutted_;   ///< the answers to the attack that is being made; false between attacks
  IdVector<LabelId, std::vector<StateId>> targets_;  ///< empty between calls of `first_edges`
  Interner<PositionId, StateId> keys_;
  IdVector<PositionId, Move> moves_;
};

}  // namespace

std::optional<logic::FormulaId> separate_weakly(const Graph& graph, const std::optional<Splits>& kept,
                                                Both<StateId> starts,
                                                FunctionRef<logic::Modality(LabelId)> modality_of_label,
                                                logic::Formulas& formulas, Budget& budget) {
  const bool is_on_record = kept && kept->parted(starts.left, starts.right) != Splits::kNever;
  const Splits splits = is_on_record ? kept->copy(budget) : weak_splits(graph, starts, budget);
  if (splits.parted(starts.left, starts.right) == Splits::kNever) return std::nullopt;
  WeakStrategy strategy(graph, splits, modality_of_label, budget);
  return formula_of(strategy, strategy.position_of(starts, Hand::kLeft), formulas, budget);
}

}  // namespace causeq
