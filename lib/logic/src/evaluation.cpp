// A search along silent transitions is Tarjan's: when it succeeds, so do all situations that it has left open, since
// each reaches the path that it is on; and a component that is complete without a success has failed.
#include "causeq/logic/evaluation.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/graph/closure.hpp"

namespace causeq::logic {
namespace {

using enum Stage::Type;

constexpr std::uint32_t kPollInterval = 256;

}  // namespace

Evaluation::Evaluation(const Formulas& formulas, FormulaId root, World& world, Budget& budget)
    : formulas_(formulas),
      world_(world),
      budget_(budget),
      knowledge_(world.knowledge()),
      uses_focus_(world.uses_focus()),
      literals_(index(root) + std::size_t{1}, budget),
      nodes_(1, {}, budget) {
  for (const FormulaId part : formulas.parts(root)) literals_[index(part)] = compile(part);
  values_ = Memo(row(id_at<NodeId>(nodes_.size()), false), budget);
  if (knowledge_ == Knowledge::kFirstMade) made_ = Memo(nodes_.size(), budget);
  std::ignore = value(root);
}

Evaluation::Literal Evaluation::compile(FormulaId part) {
  spend();
  switch (formulas_.kind(part)) {
    case Kind::kTrue: return {};
    case Kind::kNot: {
      const Literal body = literals_[index(formulas_.body(part))];
      return {body.node, !body.negated};
    }
    case Kind::kModal: return compile_modal(part);
    case Kind::kAnd: break;
  }
  // The shallow conjuncts are asked first.
  std::vector<FormulaId> operands(formulas_.operands(part).begin(), formulas_.operands(part).end());
  std::ranges::stable_sort(operands, {}, [&](FormulaId operand) { return formulas_.depth(operand); });
  Literal rest = literals_[index(operands.back())];
  for (std::size_t i = operands.size() - 1; i-- > 0;) {
    rest = add({.is_shared = i == 0, .guard = literals_[index(operands[i])], .next = rest});
  }
  return rest;
}

Evaluation::Literal Evaluation::compile_modal(FormulaId modal) {
  const ModalityId id = formulas_.modality_id(modal);
  if (index(id) >= stages_.size()) stages_.resize(index(id) + std::size_t{1});
  if (stages_[id].empty()) stages_[id] = world_.stages(formulas_.modality(modal));
  const std::span<const Stage> all = stages(modal);
  assert(all.size() <= UINT16_MAX);
  Literal rest = literals_[index(formulas_.body(modal))];
  if (all[0].type == kSilentForEver) return add({.type = Node::Type::kForEver, .part = modal, .guard = rest});
  for (std::size_t i = all.size(); i-- > 0;) {
    rest = add({.type = all[i].repeats() ? Node::Type::kUntil : Node::Type::kStep,
                .is_shared = i == 0 || all[i].repeats() || !all[i - 1].repeats(),
                .stage = static_cast<std::uint16_t>(i),
                .part = modal,
                .guard = i == 0 ? literals_[index(formulas_.guard(modal))] : Literal{},
                .next = rest});
  }
  return rest;
}

Evaluation::Literal Evaluation::add(const Node& node) {
  nodes_.push_back(node, budget_);
  return {checked_id<NodeId>(nodes_.size() - 1)};
}

std::span<const Stage> Evaluation::stages(FormulaId modal) const {
  const std::span<const Stage> all = stages_[formulas_.modality_id(modal)];
  const bool ends_idly =
      all.size() > 1 && all.back().type == kSilentEvents && formulas_.looks_past_silence(formulas_.body(modal));
  return all.first(all.size() - (ends_idly ? 1 : 0));
}

Truth Evaluation::value(FormulaId part, Situation situation) {
  const Literal literal = literals_[index(part)];
  if (holds(literal, situation, false)) return Truth::kTrue;
  return has_met_unknown_ && holds(literal, situation, true) ? Truth::kUnknown : Truth::kFalse;
}

bool Evaluation::holds(Literal literal, Situation situation, bool optimistic) {
  assert(stack_.empty() && targets_.empty() && open_.empty());
  Answer answer = ask(literal, situation, optimistic);
  while (!stack_.empty()) {
    Frame& frame = stack_.back();
    const Node::Type type = nodes_[index(frame.node)].type;
    const bool last = answer.value_or(false);
    answer = type == Node::Type::kBoth   ? resume_both(frame, last)
             : type == Node::Type::kStep ? resume_step(frame, last)
                                         : resume_search(frame, last);
  }
  return answer.value();
}

std::size_t Evaluation::row(NodeId node, bool optimistic) const {
  return knowledge_ == Knowledge::kAll ? index(node) : 2 * std::size_t{index(node)} + (optimistic ? 1 : 0);
}

/// The value if it is known. Otherwise this pushes a frame, and references to frames are no longer valid.
inline Evaluation::Answer Evaluation::ask(Literal literal, Situation situation, bool optimistic) {
  if (literal.node == kTrueNode) return !literal.negated;
  optimistic = optimistic != literal.negated;
  if (const Answer known = values_.find(row(literal.node, optimistic), situation)) return *known != literal.negated;
  spend();
  stack_.push_back({literal.node, situation, literal.negated, optimistic}, budget_);
  return std::nullopt;
}

/// Pops the last frame, whose node has `value`, and gives what was asked of it.
inline bool Evaluation::finish(bool value) {
  const Frame frame = stack_.pop(budget_);
  targets_.resize(targets_.size() - frame.targets, budget_);
  // A frame that was opened gets its value from `close`.
  if (frame.own == 0 && nodes_[index(frame.node)].is_shared) {
    values_.set(row(frame.node, frame.optimistic), frame.situation, value, budget_);
  }
  return value != frame.negated;
}

/// Whether the situation is unexplored, and the frame may assume that it has the transition that is needed.
bool Evaluation::is_assumed_true(const Frame& frame) {
  if (knowledge_ == Knowledge::kAll || world_.is_known(frame.situation)) return false;
  has_met_unknown_ = true;
  return frame.optimistic;
}

Evaluation::Answer Evaluation::resume_both(Frame& frame, bool answer) {
  const Node& node = nodes_[index(frame.node)];
  if (frame.phase == Frame::Phase::kNew) {
    frame.phase = Frame::Phase::kAskedGuard;
    return ask(node.guard, frame.situation, frame.optimistic);
  }
  if (!answer || frame.phase == Frame::Phase::kAskedNext) return finish(answer);
  frame.phase = Frame::Phase::kAskedNext;
  return ask(node.next, frame.situation, frame.optimistic);
}

Evaluation::Answer Evaluation::resume_step(Frame& frame, bool answer) {
  const Node& node = nodes_[index(frame.node)];
  if (std::exchange(frame.phase, Frame::Phase::kAskedTarget) == Frame::Phase::kNew) {
    if (is_assumed_true(frame)) return finish(true);
    take(node.part, node.stage, frame.situation, own_transitions_);
    const std::size_t before = targets_.size();
    for (std::size_t i = own_transitions_.size(); i-- > 0;) targets_.push_back(own_transitions_[i].target, budget_);
    if (stages_[formulas_.modality_id(node.part)][node.stage].type == kMaybeSilent) {
      targets_.push_back(frame.situation, budget_);
    }
    frame.targets = static_cast<std::uint32_t>(targets_.size() - before);
  } else if (answer) {
    return finish(true);
  }
  if (frame.targets == 0) return finish(false);
  --frame.targets;
  const Situation target = targets_.pop(budget_);
  return ask(node.next, target, frame.optimistic);
}

Evaluation::Answer Evaluation::resume_search(Frame& frame, bool answer) {
  const Node& node = nodes_[index(frame.node)];
  switch (frame.phase) {
    case Frame::Phase::kNew:
      frame.phase = Frame::Phase::kAskedGuard;
      if (knowledge_ == Knowledge::kFirstMade) make_nearest_first(frame);
      return ask(node.guard, frame.situation, frame.optimistic);
    case Frame::Phase::kAskedGuard:
      if (!answer || is_assumed_true(frame)) return close(frame, answer);
      frame.phase = Frame::Phase::kAskedNext;
      return node.type == Node::Type::kForEver ? false : ask(node.next, frame.situation, frame.optimistic);
    case Frame::Phase::kAskedNext:
      frame.phase = Frame::Phase::kAskedTarget;
      answer = answer || open(frame);
      break;
    case Frame::Phase::kAskedTarget: break;
  }
  return answer ? close(frame, true) : try_silent_targets(frame);
}

/// Lists the silent successors that have no value yet. Returns true at once if one is known to be true.
bool Evaluation::open(Frame& frame) {
  const Node& node = nodes_[index(frame.node)];
  take(node.part, node.stage, frame.situation, own_transitions_);
  for (std::size_t i = own_transitions_.size(); i-- > 0;) {
    const Situation target = own_transitions_[i].target;
    const Answer known = values_.find(row(frame.node, frame.optimistic), target);
    if (known == true) return true;
    if (known) continue;
    world_.prefetch(target, target);
    targets_.push_back(target, budget_);
    ++frame.targets;
  }
  if (frame.targets == 0) return false;
  const Frame* const caller = stack_.size() > 1 ? &frame - 1 : nullptr;
  frame.base = caller != nullptr && caller->node == frame.node ? caller->base : open_.size();
  if (index(frame.situation) >= positions_.size()) positions_.resize(2 * std::size_t{index(frame.situation)} + 1);
  frame.own = frame.low = index(checked_id<Situation>(open_.size() + 1));
  open_.push_back({frame.situation, std::exchange(positions_[frame.situation], frame.own)}, budget_);
  return false;
}

Evaluation::Answer Evaluation::try_silent_targets(Frame& frame) {
  while (frame.targets != 0) {
    --frame.targets;
    const Situation target = targets_.pop(budget_);
    const std::uint32_t position = index(target) < positions_.size() ? positions_[target] : 0;
    if (position <= frame.base) return ask({frame.node}, target, frame.optimistic);
    if (nodes_[index(frame.node)].type == Node::Type::kForEver) return close(frame, true);
    frame.low = std::min(frame.low, position);
  }
  if (frame.low == frame.own) return close(frame, false);
  // Its component is not complete, so it stays open, and later gets the same value as the frame that asked it.
  Frame& caller = *(&frame - 1);
  assert(caller.node == frame.node);
  caller.low = std::min(caller.low, frame.low);
  return finish(false);
}

/// Gives `value` to the last frame, which is a search, and to all that were opened after it.
bool Evaluation::close(const Frame& frame, bool value) {
  while (frame.own != 0 && open_.size() >= frame.own) {
    const auto [situation, outer] = open_.pop(budget_);
    values_.set(row(frame.node, frame.optimistic), situation, value, budget_);
    positions_[situation] = outer;
  }
  return finish(value);
}

/// Goes through the silent closure breadth first, or one endless branch could use up the states that the world knows.
void Evaluation::make_nearest_first(const Frame& frame) {
  const Node& node = nodes_[index(frame.node)];
  const auto is_new = [&](Situation situation) {
    if (made_.find(index(frame.node), situation)) return false;
    made_.set(index(frame.node), situation, true, budget_);
    return true;
  };
  std::vector<Situation> closure{frame.situation};
  close_under(closure, is_new, [&](Situation situation, const auto& reach) {
    spend();
    take(node.part, node.stage, situation, own_transitions_);
    for (const Transition& transition : own_transitions_) reach(transition.target);
    return true;
  });
}

std::span<const Transition> Evaluation::take(FormulaId modal, std::size_t stage, Situation situation) {
  spend();
  take(modal, stage, situation, lent_transitions_);
  return lent_transitions_;
}

void Evaluation::take(FormulaId modal, std::size_t stage, Situation situation, std::vector<Transition>& out) {
  const std::span<const Stage> all = stages_[formulas_.modality_id(modal)];
  std::span<const Name> keep;
  if (all[stage].type == kEvent) keep = formulas_.free_names(formulas_.body(modal));
  if (all[stage].type == kEvent && formulas_.modality(modal).shape != Shape::kEvent) {
    keep_.assign(keep.begin(), keep.end());
    for (const Stage& later : all.subspan(stage + 1)) {
      append(keep_, later.caused_by);
      append(keep_, later.concurrent_with);
    }
    make_set(keep_);
    keep = keep_;
  }
  out.clear();
  const auto is_until = [&] { return formulas_.modality(modal).reach == Reach::kUntil; };
  if (uses_focus_ && all[stage].is_silent() && (is_until() || stage + 1 == all.size())) {
    // These silent events prepare for the body, and those of an until must also keep its guard true.
    Stage focused = all[stage];
    focused.focus = focus_of(is_until() || focused.type == kSilentForEver ? modal : formulas_.body(modal));
    world_.take(situation, focused, keep, out);
  } else {
    world_.take(situation, all[stage], keep, out);
  }
}

Focus Evaluation::focus_of(FormulaId part) {
  const auto [entry, added] = foci_.try_emplace(part);
  if (!added) return entry->second;
  budget_.poll();
  std::vector<const Modality*> modalities;
  for (const FormulaId below : formulas_.parts(part)) {
    if (formulas_.kind(below) == Kind::kModal) modalities.push_back(&formulas_.modality(below));
  }
  return entry->second = world_.focus_on(modalities);
}

inline void Evaluation::spend() {
  if (++work_ % kPollInterval != 0) return;
  budget_.poll();
  budget_.spend(kPollInterval);
}

}  // namespace causeq::logic
