#include "causeq/data/decision_forest.hpp"

#include <utility>

#include "causeq/base/tuning.hpp"

namespace causeq::data {

bool DecisionForest::is_full() const {
  return cells_.size() * sizeof(std::uint32_t) + links_.size() * sizeof(Link) > tuning::kMostBytesOfDecisionForest;
}

DecisionForest::Tree DecisionForest::add_node(VariableId variable, const Type& type) {
  const auto first = static_cast<std::uint32_t>(cells_.size());
  const std::uint32_t offset = first + 2 - static_cast<std::uint32_t>(type.low);
  const bool is_wide = type.is_structured() || type.size() > tuning::kMostValuesOfDecisionArray || offset == kIsWide;
  cells_.insert(cells_.end(), {index(variable), is_wide ? kIsWide : offset});
  cells_.resize(cells_.size() + (is_wide ? 0 : type.size()));
  return Tree{2 * first};
}

void DecisionForest::set_child(Tree parent, std::span<const Value> values, Tree child) {
  const std::uint32_t* const node = &cells_[index(parent) / 2];
  const Value value = values[node[0]];
  if (node[1] != kIsWide) {
    cells_[cell_of(node, value)] = index(child);
    return;
  }
  if (2 * ++link_count_ > links_.size()) {
    for (const Link& link : std::exchange(links_, std::vector<Link>(2 * links_.size()))) {
      if (link.parent != Tree::kEmpty) links_[slot_of(link.parent, link.value)] = link;
    }
  }
  links_[slot_of(parent, value)] = {value, parent, child};
}

void DecisionForest::add(Tree& tree, const Trail& trail, std::span<const Variable> variables,
                         std::span<const Value> values, Result result) {
  Tree parent = Tree::kEmpty;
  const auto attach = [&](Tree child) {
    parent == Tree::kEmpty ? void(tree = child) : set_child(parent, values, child);
  };
  Tree node = tree;
  for (const VariableId variable : trail.variables()) {
    const Type& type = variables[index(variable)].type;
    assert(type.low <= values[index(variable)] && values[index(variable)] <= type.high);
    if (node == Tree::kEmpty) attach(node = add_node(variable, type));
    assert(is_inner(node) && cells_[index(node) / 2] == index(variable) &&
           "what it reads follows from what it has read");
    parent = std::exchange(node, child_of(node, values));
  }
  assert(node == Tree::kEmpty);
  attach(Tree{2 * result + 1});
}

}  // namespace causeq::data
