// Looks for ids that a blueprint does not tell apart. The proof checker confirms what it finds.
//
// Colour refinement gives the cells. One of them is taken for a block if singling out a member leaves the others alike.
// The role of an id in a node is then the colour that the node gets when that id is singled out. So there is no search
// for automorphisms, and those of a ring or a grid are not found.
#pragma once

#include <set>

#include "causeq/base/task.hpp"
#include "causeq/certify/symmetry.hpp"

namespace causeq::reduction {

class SymmetryFinder {
 public:
  SymmetryFinder(std::shared_ptr<const certify::Blueprint> blueprint, Budget& budget);

  /// Whether some nodes look interchangeable. It costs little beside the rest.
  Task<bool> has_candidate();
  /// It has no block if nothing is.
  Task<std::shared_ptr<const certify::Symmetry>> finish();

 private:
  using NodeId = net::NodeId;
  using Colouring = IdVector<NodeId, std::uint64_t>;
  using Cell = std::vector<NodeId>;

  struct Block {
    Cell ids;
    std::vector<std::pair<NodeId, certify::Coordinates::Mention>> mentions;  ///< with ids from 0, in order
  };

  void spread(Colouring& colours);
  /// Until no cell splits. Returns the number of rounds.
  Task<std::size_t> refine(Colouring& colours);
  [[nodiscard]] Cell smallest_cell() const;
  Task<void> add_block();
  [[nodiscard]] certify::Coordinates coordinates() const;

  std::shared_ptr<const certify::Blueprint> blueprint_;
  const net::Diagram& diagram_;
  Budget& budget_;
  Colouring colours_;
  bool is_refined_ = false;
  std::vector<Block> blocks_;
  IdVector<NodeId, bool> is_moved_;  ///< by one of those
  std::size_t attempts_ = 0;
  Cell candidate_;
};

}  // namespace causeq::reduction
