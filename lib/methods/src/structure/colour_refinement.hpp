// Colour refinement: nodes are split by a signature that depends on the colours of their neighbours.
//
// Only nodes that have been touched are looked at, and the largest part of a cell keeps its colour, as in Hopcroft's
// algorithm. So a node changes its colour at most log n times.
#pragma once

#include "causeq/base/both.hpp"
#include "causeq/base/budget.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/base/ids.hpp"

namespace causeq {

class ColourRefinement {
 public:
  enum class Node : std::uint32_t {};
  enum class Colour : std::uint32_t {};
  using Signature = std::uint64_t;
  /// Is told the old colour of a node that has a new one, and must touch each node whose signature that changes.
  using OnChange = FunctionRef<void(Node, Colour)>;

  /// The nodes of the left side come first. All have colour 0, and are touched.
  ColourRefinement(Both<std::size_t> counts, Budget& budget);

  [[nodiscard]] Colour operator[](Node node) const { return nodes_[node].colour; }
  [[nodiscard]] std::size_t colour_count() const { return cells_.size(); }
  [[nodiscard]] const Both<std::vector<Node>>& members(Colour colour) const { return cells_[colour].members; }
  [[nodiscard]] Hand hand_of(Node node) const { return index(node) < left_count_ ? Hand::kLeft : Hand::kRight; }
  [[nodiscard]] bool is_stable() const { return touched_.empty(); }

  void touch(Node node) {
    if (!std::exchange(nodes_[node].is_touched, true)) touched_.push_back(node);
  }

  /// Splits each cell by the signatures that its nodes have now.
  void refine(FunctionRef<Signature(Node)> signature_of, OnChange on_change);
  /// Gives two nodes of one cell a colour of their own.
  void single_out(Both<Node> nodes, OnChange on_change);

 private:
  struct Cell {
    Both<std::vector<Node>> members;
    Signature signature = 0;  ///< of those that are not touched
  };
  struct Entry {
    Colour colour{};
    std::uint32_t position = 0;  ///< among the members
    Signature signature = 0;
    bool is_touched = false;
  };

  void split(std::vector<Node> touched, OnChange on_change);
  void recolour(Node node, Colour colour, OnChange on_change);

  std::size_t left_count_;
  Pacer pacer_;
  IdVector<Node, Entry> nodes_;
  IdVector<Colour, Cell> cells_;
  std::vector<Node> touched_;
};

}  // namespace causeq
