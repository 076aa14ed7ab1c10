// Witnesses for hp. The labels of a history graph speak of ranks and of relevance; the logic knows only names, "caused
// by" and "concurrent with". So each rank gets a name, and where two sides disagree on whether an event is relevant,
// the formula spells out the run that shows it.
#include <array>
#include <set>

#include "causeq/witness/separation.hpp"
#include "causeq/witness/strategy.hpp"
#include "split.hpp"

namespace causeq {
namespace {

using logic::FormulaId;
using logic::Formulas;
using logic::Name;
using logic::Reach;

/// The name of each rank of a node.
using Names = std::vector<Name>;

/// For each name, the names of the events that cause it.
using Order = std::map<Name, std::set<Name>>;

struct Node {
  StateId state;
  Names names;

  friend auto operator<=>(const Node&, const Node&) = default;
};

struct Position {
  Both<StateId> states;
  Names names;
  Order order;
  Hand attacking_side = Hand::kLeft;  ///< of the first attack that led here
};

class HistoryStrategy final : public Strategy {
 public:
  static constexpr PositionId kStart{0};

  HistoryStrategy(const Comparison& comparison, Approximants& levels, Abstraction abstraction, const Alphabet& alphabet,
                  const HistoryLabels& labels, Split opening, Budget& budget)
      : graph_(comparison.graph),
        levels_(levels),
        abstraction_(abstraction),
        alphabet_(alphabet),
        labels_(labels),
        opening_(opening),
        budget_(budget) {
    keys_.intern({});
    positions_.push_back({{comparison.left, comparison.right}});
  }

  Attack attack(PositionId id, Formulas& formulas) override {
    const Position position = positions_[id];
    const Split split = id == kStart ? opening_ : split_of(levels_, position.states, position.attacking_side);
    Round round = begin_round(position, split, formulas);
    const Node defender{position.states[other(split.hand)], position.names};
    const bool waits = round.attack.modality.reach == Reach::kUntil || split.edge.label == kDivergence;
    round.attack.after_silence = waits && split.source != position.states[split.hand];
    for (const Node& node : waits ? silent_closure(defender) : std::vector{defender}) answer_from(node, waits, round);
    return std::move(round.attack);
  }

 private:
  /// One attack while its rebuttals are collected.
  struct Round {
    Formulas& formulas;
    Split split;
    LabelId action;
    Node before;
    Node after;
    Name fresh;
    Order order;  ///< with the attacker's event, named `fresh`
    Attack attack;
  };

  [[nodiscard]] bool is_silent(LabelId action) const { return abstraction_ != Abstraction::kStrong && action == kTau; }

  [[nodiscard]] Node moved(const Node& node, Edge edge, Name fresh) const {
    return {edge.target, labels_.carry(edge.label, node.names, fresh)};
  }

  /// The names of all causes of the event of `label`.
  [[nodiscard]] std::set<Name> causes(LabelId label, const Names& names, const Order& order) const {
    std::set<Name> result;
    for (const std::uint32_t rank : labels_[label].causes) {
      result.insert(names[rank]);
      result.insert(order.at(names[rank]).begin(), order.at(names[rank]).end());
    }
    return result;
  }

  Round begin_round(const Position& position, const Split& split, Formulas& formulas) const {
    const Node before{split.source, position.names};
    Round round{formulas, split, kTau, before, before, unused_name(position.names), position.order, {split.hand}};
    if (split.edge.label == kDivergence) {
      round.attack.modality.shape = logic::Shape::kDiverges;
      return round;
    }
    round.action = labels_[split.edge.label].action;
    round.after = moved(before, split.edge, round.fresh);
    round.order[round.fresh] = causes(split.edge.label, position.names, position.order);
    round.attack.modality =
        modality_of(alphabet_.actions, round.action, split.at_root ? alphabet_.first_move : reach_of(abstraction_));
    if (!is_silent(round.action)) round.attack.modality.events[0].name = round.fresh;
    return round;
  }

  [[nodiscard]] std::vector<Node> silent_closure(const Node& start) const {
    std::vector<Node> nodes{start};
    close_under(nodes, [&](const Node& node, const auto& add) {
      budget_.poll();
      for (const Edge edge : graph_.row(node.state)) {
        if (labels_[edge.label].action == kTau) add(moved(node, edge, kNo<Name>));
      }
      return true;
    });
    std::ranges::sort(nodes);
    return nodes;
  }

  /// Rebuts every answer that the defender can give from `node`.
  void answer_from(const Node& node, bool waits, Round& round) {
    if (waits) budget_.poll();
    const std::span<const Edge> row = graph_.row(node.state);
    if (round.split.edge.label == kDivergence) {
      const auto diverges = [&](Edge edge) { return levels_.is_divergence(node.state, edge); };
      if (std::ranges::any_of(row, diverges)) rebut(round.attack.after, round.before, node, round);
      return;
    }
    const auto has_action = [&](Edge edge) { return labels_[edge.label].action == round.action; };
    const bool may_stay = waits && is_silent(round.action);
    if (!may_stay && std::ranges::none_of(row, has_action)) return;
    if (node.names != round.before.names || levels_.parted(round.before.state, node.state) <= round.split.level) {
      return rebut(round.attack.before, round.before, node, round);
    }
    if (may_stay) rebut(round.attack.after, round.after, node, round);
    for (const Edge edge : row) {
      if (has_action(edge) && !exclude_by_causes(edge.label, round)) {
        rebut(round.attack.after, round.after, moved(node, edge, round.fresh), round);
      }
    }
  }

  /// If the event of `answer` has other causes than the attacker's, makes sure that the modality says so.
  bool exclude_by_causes(LabelId answer, Round& round) const {
    const std::set<Name>& ours = round.order.at(round.fresh);
    const std::set<Name> theirs = causes(answer, round.before.names, round.order);
    if (ours == theirs) return false;
    logic::Pattern& event = round.attack.modality.events[0];
    const auto only_ours = [&](Name name) { return ours.contains(name) && !theirs.contains(name); };
    const auto only_theirs = [&](Name name) { return theirs.contains(name) && !ours.contains(name); };
    if (std::ranges::any_of(event.caused_by, only_ours) || std::ranges::any_of(event.concurrent_with, only_theirs)) {
      return true;
    }
    const auto name_of = [&](std::uint32_t rank) { return round.before.names[rank]; };
    const std::vector<std::uint32_t>& direct = labels_[round.split.edge.label].causes;
    if (const auto rank = std::ranges::find_if(direct, only_ours, name_of); rank != direct.end()) {
      event.caused_by.push_back(name_of(*rank));
    } else {
      event.concurrent_with.push_back(name_of(*std::ranges::find_if(labels_[answer].causes, only_theirs, name_of)));
    }
    return true;
  }

  void rebut(Rebuttals& rebuttals, const Node& attacker, const Node& defender, Round& round) {
    if (attacker.names == defender.names) {
      Both<StateId> states{attacker.state, defender.state};
      if (round.split.hand == Hand::kRight) std::swap(states.left, states.right);
      rebuttals.positions.push_back(intern(states, attacker.names, round.order, round.split.hand));
    } else if (const auto formula = relevant_only_in(attacker, defender, round)) {
      rebuttals.formulas.push_back(*formula);
    } else {
      rebuttals.formulas.push_back(round.formulas.negation(relevant_only_in(defender, attacker, round).value()));
    }
  }

  PositionId intern(Both<StateId> states, const Names& names, const Order& order, Hand attacking_side) {
    Position position{states, names, {}, attacking_side};
    std::vector<std::uint32_t> key{index(states.left), index(states.right)};
    for (const Name name : names) {
      std::set<Name>& below = position.order[name];
      std::ranges::copy_if(names, std::inserter(below, below.end()),
                           [&](Name n) { return order.at(name).contains(n); });
      key.insert(key.end(), {index(name), static_cast<std::uint32_t>(below.size())});
      for (const Name cause : below) key.push_back(index(cause));
    }
    const auto [id, added] = keys_.insert(key);
    if (added) positions_.push_back(std::move(position));
    return id;
  }

  /// The labels of a shortest path from `state` to an event that `rank` is a direct cause of.
  [[nodiscard]] std::vector<LabelId> path_to_effect(StateId state, std::uint32_t rank) const {
    Interner<PositionId, std::uint32_t> seen;
    std::vector<std::pair<std::size_t, LabelId>> parents{{0, kTau}};
    seen.intern(std::array{index(state), rank});
    for (std::size_t i = 0; i < seen.size(); ++i) {
      budget_.poll();
      const std::span<const std::uint32_t> key = seen[id_at<PositionId>(i)];
      const std::uint32_t at = key[1];
      for (const Edge edge : graph_.row(id_at<StateId>(key[0]))) {
        const HistoryMove& move = labels_[edge.label];
        if (std::ranges::count(move.causes, at) != 0) {
          std::vector<LabelId> path{edge.label};
          for (; i != 0; i = parents[i].first) path.push_back(parents[i].second);
          return {path.rbegin(), path.rend()};
        }
        const auto kept = std::ranges::find(move.kept, at);
        if (edge.label != kTau && kept == move.kept.end()) continue;
        const auto next = edge.label == kTau ? at : static_cast<std::uint32_t>(kept - move.kept.begin());
        if (seen.insert(std::array{index(edge.target), next}).second) parents.emplace_back(i, edge.label);
      }
    }
    throw InternalError("a relevant event causes nothing");
  }

  /// If some event x is relevant in `holder` only: "an event can happen that x causes, but nothing between them does".
  [[nodiscard]] std::optional<FormulaId> relevant_only_in(const Node& holder, const Node& other, Round& round) const {
    const auto found =
        std::ranges::find_if(holder.names, [&](Name n) { return std::ranges::count(other.names, n) == 0; });
    if (found == holder.names.end()) return std::nullopt;
    const Name x = *found;
    const auto follows_x = [&](Name name) { return round.order.at(name).contains(x); };
    Names between;
    std::ranges::copy_if(other.names, std::back_inserter(between), follows_x);
    std::vector<char> from_x;  // for each rank, whether its event is x or follows it
    for (const Name name : holder.names) from_x.push_back(name == x || follows_x(name) ? 1 : 0);

    std::vector<logic::Modality> run;
    for (const LabelId label : path_to_effect(holder.state, found - holder.names.begin())) {
      const HistoryMove& move = labels_[label];
      const bool follows = std::ranges::any_of(move.causes, [&](std::uint32_t rank) { return from_x[rank] != 0; });
      from_x = labels_.carry<char>(label, from_x, follows ? 1 : 0);
      if (is_silent(move.action)) continue;
      run.push_back(modality_of(alphabet_.actions, move.action, reach_of_runs(abstraction_)));
      logic::Pattern& event = run.back().events[0];
      if (follows) {
        event.name = id_at<Name>(index(round.order.rbegin()->first) + run.size());
        between.push_back(event.name);
      } else {
        event.concurrent_with = {x};
      }
    }
    between.pop_back();  // the last event itself
    run.back().events[0].caused_by = {x};
    run.back().events[0].concurrent_with = between;
    FormulaId formula = Formulas::kTrue;
    for (; !run.empty(); run.pop_back()) formula = round.formulas.modal(std::move(run.back()), formula);
    return formula;
  }

  const Graph& graph_;
  Approximants& levels_;
  Abstraction abstraction_;
  const Alphabet& alphabet_;
  const HistoryLabels& labels_;
  Split opening_;
  Budget& budget_;
  Interner<PositionId, std::uint32_t> keys_;
  IdVector<PositionId, Position> positions_;
};

}  // namespace

FormulaId separate_histories(const Comparison& comparison, Abstraction abstraction, const Alphabet& alphabet,
                             const HistoryLabels& labels, Formulas& formulas, Budget& budget) {
  Approximants levels(comparison.graph, abstraction, comparison.levels, budget);
  const std::optional<Split> opening = first_split(levels, {comparison.left, comparison.right}, abstraction);
  if (!opening) throw InternalError("no formula separates two histories that were found to differ");
  HistoryStrategy strategy(comparison, levels, abstraction, alphabet, labels, *opening, budget);
  return formula_of(strategy, HistoryStrategy::kStart, formulas, budget);
}

}  // namespace causeq
