#include "causeq/data/decision_forest.hpp"

#include <utility>

#include "causeq/base/tuning.hpp"

namespace causeq::data {

bool DecisionForest::is_full() const {
  return cells_.size() * sizeof(std::uint32_t) + links_.size() * sizeof(Link) > tuning::kMostBytesOfDecisionForest;
}

DecisionForest::Tree DecisionForest::add_node(VariableId variable, const Type& type) {
  const auto first = static_cast<std::uint32_t>(cells_.size());
  const auto count = static_cast<std::uint32_t>(
      type.is_structured() || type.size() > tuning::kMostValuesOfDecisionArray ? 0 : type.size());
  cells_.insert(cells_.end(), {index(variable), static_cast<std::uint32_t>(type.low), count});
  cells_.resize(cells_.size() + count);
  return Tree{2 * first};
}

void DecisionForest::set_child(Tree parent, std::span<const Value> values, Tree child) {
  const Value value = values[cells_[index(parent) / 2 + kVariable]];
  if (const std::size_t cell = cell_of(index(parent) / 2, value); cell != 0) {
    cells_[cell] = index(child);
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
    if (node == Tree::kEmpty) attach(node = add_node(variable, variables[index(variable)].type));
    assert(is_inner(node) && cells_[index(node) / 2 + kVariable] == index(variable) &&
           "what it reads follows from what it has read");
    parent = std::exchange(node, child_of(node, values));
  }
  assert(node == Tree::kEmpty);
  attach(Tree{2 * result + 1});
}

}  // namespace causeq::data
