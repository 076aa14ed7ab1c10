// Remembers the results of functions of the variables, by the values that each has read on its way there.
//
// A function has a decision tree. An inner node names the variable that it reads next, given the values so far. So one
// evaluation serves all states that agree on what it has looked at.
#pragma once

#include <cassert>
#include <optional>
#include <span>

#include "causeq/base/hash.hpp"
#include "causeq/data/type.hpp"

namespace causeq::data {

/// The variables that an evaluation has read, in the order in which it first did.
class Trail {
 public:
  void note(VariableId variable) {
    if (index(variable) >= is_noted_.size()) is_noted_.resize(index(variable) + 1);
    if (is_noted_[variable]) return;
    is_noted_[variable] = true;
    variables_.push_back(variable);
  }
  void clear() {
    for (const VariableId variable : variables_) is_noted_[variable] = false;
    variables_.clear();
  }
  [[nodiscard]] std::span<const VariableId> variables() const { return variables_; }

 private:
  std::vector<VariableId> variables_;
  IdVector<VariableId, bool> is_noted_;
};

/// For one thread.
class DecisionForest {
 public:
  /// The tree of a function. It starts empty.
  enum class Tree : std::uint32_t { kEmpty };
  using Result = std::uint32_t;  ///< of at most 31 bits

  [[nodiscard]] std::optional<Result> find(Tree tree, std::span<const Value> values) const {
    while (is_inner(tree)) tree = child_of(tree, values);
    return tree == Tree::kEmpty ? std::nullopt : std::optional(index(tree) / 2);
  }

  /// Adds the result of an evaluation that `find` did not know, and that has read `trail`. The types of `variables`
  /// only tell which values to expect.
  void add(Tree& tree, const Trail& trail, std::span<const Variable> variables, std::span<const Value> values,
           Result result);

  /// Then it is time to start a new one.
  [[nodiscard]] bool is_full() const;

 private:
  // A leaf is odd: twice its result, and one. An inner node is twice the position of its cells. These come first, and
  // then the children for a short range of values. Those for other values are in `links_`.
  enum Cell : std::uint8_t { kVariable, kLeastValue, kValueCount, kChildren };

  struct Link {
    Value value = 0;
    Tree parent = Tree::kEmpty;
    Tree child = Tree::kEmpty;
  };

  static bool is_inner(Tree tree) { return index(tree) % 2 == 0 && tree != Tree::kEmpty; }
  /// The cell of the child for `value`, or 0 if it has none.
  [[nodiscard]] std::size_t cell_of(std::size_t node, Value value) const {
    const std::uint64_t offset = static_cast<std::uint64_t>(value) -
                                 static_cast<std::uint64_t>(static_cast<std::int32_t>(cells_[node + kLeastValue]));
    return offset < cells_[node + kValueCount] ? node + kChildren + offset : 0;
  }
  [[nodiscard]] std::size_t slot_of(Tree parent, Value value) const {
    const std::size_t mask = links_.size() - 1;
    for (std::size_t at = mix(std::uint64_t{index(parent)} << 32, static_cast<std::uint64_t>(value));; ++at) {
      const Link& link = links_[at & mask];
      if (link.parent == Tree::kEmpty || (link.parent == parent && link.value == value)) return at & mask;
    }
  }

  [[nodiscard]] Tree child_of(Tree parent, std::span<const Value> values) const {
    const Value value = values[cells_[index(parent) / 2 + kVariable]];
    const std::size_t cell = cell_of(index(parent) / 2, value);
    return cell != 0 ? Tree{cells_[cell]} : links_[slot_of(parent, value)].child;
  }

  Tree add_node(VariableId variable, const Type& type);
  void set_child(Tree parent, std::span<const Value> values, Tree child);

  std::vector<std::uint32_t> cells_{0};
  std::vector<Link> links_{Link{}};
  std::size_t link_count_ = 0;
};

}  // namespace causeq::data
