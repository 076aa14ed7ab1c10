#include "weak_queries.hpp"

#include "causeq/graph/components.hpp"

namespace causeq {
namespace {

Buffer<Height> silent_heights(const Graph& graph, Budget& budget) {
  const Components components = strong_components(graph, Edges::kSilent, budget);
  assert(components.count == graph.state_count());
  Buffer<StateId> upwards(graph.state_count(), budget);
  for (std::size_t i = 0; i < upwards.size(); ++i) upwards[index(components.numbers[i])] = id_at<StateId>(i);
  Buffer<Height> heights(graph.state_count(), {.over_bottom = 0}, budget);
  EdgePacer pacer(budget);
  for (std::size_t i = 0; i < upwards.size(); ++i) {
    const StateId low = upwards[i];
    const StateId high = upwards[upwards.size() - 1 - i];
    pacer.step(1 + graph.row(low).size() + graph.row(high).size());
    for (const Edge edge : silent_edges(graph.row(low))) {
      assert(edge.target != low);
      std::uint32_t& own = heights[index(low)].over_bottom;
      own = std::max(own, heights[index(edge.target)].over_bottom + 1);
    }
    for (const Edge edge : silent_edges(graph.row(high))) {
      heights[index(edge.target)].lower_to({.under_top = heights[index(high)].under_top - 1});
    }
  }
  return heights;
}

Buffer<Height> floors_of_labels(const Graph& graph, const Buffer<Height>& heights, Budget& budget) {
  LabelId greatest = kTau;
  for (const Edge edge : graph.edges) greatest = std::max(greatest, edge.label);
  Buffer<Height> floors(index(greatest) + std::size_t{1}, {}, budget);
  EdgePacer pacer(budget);
  for (std::size_t state = 0; state < heights.size(); ++state) {
    for (const Edge edge : graph.row(id_at<StateId>(state))) {
      pacer.step();
      floors[index(edge.label)].lower_to(heights[state]);
    }
  }
  return floors;
}

}  // namespace

WeakQueries::SparseSets::SparseSets(std::size_t keys, Budget& budget) : slots_(keys, 0, budget), sets_(1, {}, budget) {}

inline MoveSet& WeakQueries::SparseSets::insert(std::uint32_t key, Budget& budget) {
  if (!has(key)) {
    slots_[key] = static_cast<std::uint32_t>(sets_.size());
    keys_.push_back(key, budget);
    sets_.push_back({}, budget);
  }
  return sets_[slots_[key]];
}

void WeakQueries::SparseSets::clear(Budget& budget) {
  for (const std::uint32_t key : keys_) slots_[key] = 0;
  keys_.clear();
  sets_.resize(1, budget);
}

WeakQueries::WeakQueries(const Graph& graph, Budget& budget)
    : graph_(graph),
      budget_(budget),
      pacer_(budget),
      heights_(silent_heights(graph, budget)),
      label_floors_(floors_of_labels(graph, heights_, budget)),
      block_floors_(graph.state_count(), {}, budget),
      blocks_(graph.state_count(), BlockId{0}, budget),
      by_label_(label_floors_.size(), budget),
      by_block_(graph.state_count(), budget),
      possible_{SparseSets(graph.state_count(), budget)},
      reached_{SparseSets(graph.state_count(), budget)} {
  if (!block_floors_.empty()) block_floors_[0] = {0, 0};
}

void WeakQueries::assign(StateId state, BlockId block) {
  blocks_[index(state)] = block;
  block_floors_[index(block)].lower_to(heights_[index(state)]);
}

void WeakQueries::pose(std::span<const WeakMove> moves) {
  assert(moves.size() <= MoveSet::kCapacity);
  for (SparseSets* sets : {&by_label_, &by_block_, &possible_.of_state, &reached_.of_state}) sets->clear(budget_);
  possible_.floor = reached_.floor = {};
  pacer_.step(1 + moves.size());
  for (std::size_t i = 0; i < moves.size(); ++i) {
    const auto [label, block] = moves[i];
    by_label_.insert(index(label), budget_).insert(i);
    by_block_.insert(index(block), budget_).insert(i);
    possible_.floor.lower_to(label == kTau ? block_floors_[index(block)] : label_floors_[index(label)]);
    if (label != kTau) reached_.floor.lower_to(block_floors_[index(block)]);
  }
}

/// Depth first. There is no silent cycle, so a state that is met again is finished.
template <class Own>
MoveSet WeakQueries::union_below(StateId root, Unions& unions, const Own& own) {
  SparseSets& sets = unions.of_state;
  const auto is_due = [&](StateId state) {
    return !sets.has(index(state)) && heights_[index(state)].may_reach(unions.floor);
  };
  if (is_due(root)) unions.stack.push_back({root, 0});
  while (!unions.stack.empty()) {
    auto& [state, next] = unions.stack.back();
    const std::span<const Edge> row = graph_.row(state);
    while (next < row.size() && row[next].label == kTau && !is_due(row[next].target)) ++next;
    if (next < row.size() && row[next].label == kTau) {
      unions.stack.push_back({row[next].target, 0});
      continue;
    }
    pacer_.step(1 + row.size());
    MoveSet all = own(state, row.subspan(next));
    for (const Edge edge : row.first(next)) all |= sets[index(edge.target)];
    sets.insert(index(state), budget_) = all;
    unions.stack.pop_back();
  }
  return sets[index(root)];
}

MoveSet WeakQueries::reached(StateId state) {
  return union_below(state, reached_, [&](StateId last, std::span<const Edge>) { return into(block(last)); });
}

MoveSet WeakQueries::possible(StateId state) {
  return union_below(state, possible_, [&](StateId source, std::span<const Edge> visible) {
    MoveSet moves = into(block(source)) & with_label(kTau);
    for (const Edge edge : visible) {
      if (by_label_.has(index(edge.label))) moves |= reached(edge.target) & with_label(edge.label);
    }
    return moves;
  });
}

}  // namespace causeq
