#include "colour_refinement.hpp"

#include "causeq/base/containers.hpp"

namespace causeq {

ColourRefinement::ColourRefinement(Both<std::size_t> counts, Budget& budget)
    : left_count_(counts.left), pacer_(budget), nodes_(counts.left + counts.right), cells_(1) {
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Node node = checked_id<Node>(i);
    std::vector<Node>& members = cells_.front().members[hand_of(node)];
    nodes_[node].position = static_cast<std::uint32_t>(members.size());
    members.push_back(node);
    touch(node);
  }
}

void ColourRefinement::refine(FunctionRef<Signature(Node)> signature_of, OnChange on_change) {
  std::vector<std::pair<Colour, Node>> touched;
  touched.reserve(touched_.size());
  for (const Node node : std::exchange(touched_, {})) {
    nodes_[node].signature = signature_of(node);
    nodes_[node].is_touched = false;
    touched.emplace_back(nodes_[node].colour, node);
  }
  std::ranges::sort(touched);
  std::vector<Node> of_one_cell;
  for (std::size_t i = 0; i < touched.size(); ++i) {
    of_one_cell.push_back(touched[i].second);
    if (i + 1 == touched.size() || touched[i + 1].first != touched[i].first)
      split(std::exchange(of_one_cell, {}), on_change);
  }
}

void ColourRefinement::split(std::vector<Node> touched, OnChange on_change) {
  pacer_.step();
  const Colour colour = nodes_[touched.front()].colour;
  const Both<std::vector<Node>>& members = cells_[colour].members;
  const auto signature = [&](Node node) { return nodes_[node].signature; };
  // Otherwise the rest is the largest part, and need not be looked at.
  const bool are_many = 2 * touched.size() >= members.left.size() + members.right.size();
  if (are_many) {
    touched = members.left;
    append(touched, members.right);
  }
  std::ranges::sort(touched, {}, [&](Node node) { return std::pair(signature(node), node); });
  std::vector<std::span<const Node>> parts;
  for (std::span<const Node> rest = touched; !rest.empty(); rest = rest.subspan(parts.back().size()))
    parts.push_back(with_key(rest, signature(rest.front()), signature));
  if (are_many)
    cells_[colour].signature = signature(std::ranges::max_element(parts, {}, &std::span<const Node>::size)->front());
  for (const std::span<const Node> part : parts) {
    if (signature(part.front()) == cells_[colour].signature) continue;
    const Colour fresh = cells_.add({.signature = signature(part.front())});
    for (const Node node : part) recolour(node, fresh, on_change);
  }
}

void ColourRefinement::single_out(Both<Node> nodes, OnChange on_change) {
  assert(is_stable() && nodes_[nodes.left].colour == nodes_[nodes.right].colour);
  const Colour fresh = cells_.add({.signature = nodes_[nodes.left].signature});
  for (const Hand hand : kHands) recolour(nodes[hand], fresh, on_change);
}

void ColourRefinement::recolour(Node node, Colour colour, OnChange on_change) {
  Entry& entry = nodes_[node];
  std::vector<Node>& from = cells_[entry.colour].members[hand_of(node)];
  nodes_[from.back()].position = entry.position;
  from[entry.position] = from.back();
  from.pop_back();
  std::vector<Node>& to = cells_[colour].members[hand_of(node)];
  entry.position = static_cast<std::uint32_t>(to.size());
  to.push_back(node);
  on_change(node, std::exchange(entry.colour, colour));
}

}  // namespace causeq
