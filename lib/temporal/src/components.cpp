#include "components.hpp"

namespace causeq::temporal {

void ComponentSearch::enter(Node node) {
  const auto position = static_cast<std::uint32_t>(stack_.size());
  if (position + 1 >= last_number_) refuse_id_overflow();
  const std::span<const Edge> row = product_.base().graph.row(node.state);
  product_.count(row.size());
  numbers_[node] = position;
  stack_.push_back(node, product_.budget());
  frames_.push_back({row.data(), row.data() + row.size(), &product_.situation(node), 0, position, position, false},
                    product_.budget());
}

std::optional<Node> ComponentSearch::advance() {
  Frame& frame = frames_[frames_.size() - 1];
  for (; frame.edge != frame.end; ++frame.edge, frame.step = 0) {
    if (!product_.is_followed(*frame.edge)) continue;
    const std::span<const Automaton::Step> steps = product_.steps(*frame.situation, frame.edge->label);
    for (; frame.step < steps.size(); ++frame.step) {
      const Node target{frame.edge->target, steps[frame.step].target};
      const std::uint32_t number = numbers_[target];
      if (number == kUnseen) return target;
      frame.has_cycle = frame.has_cycle || number < last_number_;
      frame.lowest = std::min(frame.lowest, number);
    }
  }
  return std::nullopt;
}

bool ComponentSearch::any_of(std::span<const Node> nodes, FunctionRef<bool(const Component&)> visit) {
  for (const Node node : nodes) numbers_[node] = kUnseen;
  for (const Node root : nodes) {
    if (numbers_[root] == kUnseen) enter(root);
    while (!frames_.empty()) {
      if (const std::optional<Node> next = advance()) {
        enter(*next);
        continue;
      }
      const Frame frame = frames_[frames_.size() - 1];
      frames_.truncate(frames_.size() - 1);
      numbers_[stack_[frame.position]] = frame.lowest;
      if (frame.lowest != frame.position) continue;
      const Component component{std::span<const Node>(stack_.data(), stack_.size()).subspan(frame.position), numbers_,
                                --last_number_};
      for (const Node member : component.nodes) numbers_[member] = component.number;
      if (frame.has_cycle && visit(component)) return true;
      stack_.truncate(frame.position);
    }
  }
  return false;
}

}  // namespace causeq::temporal
