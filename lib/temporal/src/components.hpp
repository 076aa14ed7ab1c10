// The strongly connected components of a part of a product.
#pragma once

#include "product.hpp"

namespace causeq::temporal {

/// Some nodes that reach each other.
struct Component {
  std::span<const Node> nodes;
  NodeMap<std::uint32_t>& numbers;
  std::uint32_t number;

  [[nodiscard]] bool has(Node node) const { return numbers[node] == number; }
};

/// Tarjan's algorithm, which can be run again on a part of a component that it has found.
class ComponentSearch {
 public:
  explicit ComponentSearch(Product& product)
      : product_(product), numbers_(product.base().graph.state_count(), kOutside, product.budget()) {}

  /// Calls `visit` on each component of `nodes` that has a cycle, until that returns true. Returns whether it did.
  bool any_of(std::span<const Node> nodes, FunctionRef<bool(const Component&)> visit);

 private:
  // A node on the stack has the lowest position there that it is known to reach. One that has left it has the number
  // of its component, which counts down from here.
  static constexpr std::uint32_t kOutside = UINT32_MAX;
  static constexpr std::uint32_t kUnseen = UINT32_MAX - 1;

  struct Frame {
    const Edge* edge;
    const Edge* end;
    Product::Situation* situation;
    std::uint32_t step;  ///< the next of those of `edge`
    std::uint32_t position;
    std::uint32_t lowest;
    bool has_cycle;
  };

  void enter(Node node);
  /// Goes through the edges of the last frame up to one that leads to a new node, if there is any.
  std::optional<Node> advance();

  Product& product_;
  NodeMap<std::uint32_t> numbers_;
  std::uint32_t last_number_ = kUnseen;
  Buffer<Node> stack_;
  Buffer<Frame> frames_;
};

}  // namespace causeq::temporal
