#include "causeq/property/definitions.hpp"

namespace causeq {

std::function<bool(LabelId)> LabelClass::test(const Labels& labels) const {
  return [*this, &labels, known = LabelSet()](LabelId label) mutable -> bool {
    while (known.size() <= index(label))
      known.push_back(count_in(*events, labels, id_at<LabelId>(known.size())) >= least);
    return known[label];
  };
}

forbidden::Pattern forbidden_by(const Property& property, bool moves_in_steps) {
  using enum Property::Kind;
  const LabelClass events{&property.events};
  switch (property.kind) {
    case kErrorFree: return forbidden::Fault{};
    case kDeadlockFree: return forbidden::Deadlock{};
    case kDivergenceFree: return forbidden::SilentCycle{};
    case kAlways: return forbidden::State{&property.invariant};
    case kNever: return forbidden::Edge{events};
    case kEnds: return forbidden::Deadlock{&property.invariant};
    case kReaches:
    case kAlwaysPossible:
      return forbidden::Trap{events, property.has_condition() ? &property.invariant : nullptr,
                             property.kind == kAlwaysPossible};
    case kIndependent: return forbidden::Influence{{&property.causes}, events};
    case kTemporal: throw InternalError("a formula about runs is no pattern");
    // The causes of an event are a run on their own. So an event has no cause in a set just if some run gets to it
    // without any event of that set, and no causes need be kept.
    case kCauses: return forbidden::Edge{events, LabelClass{&property.causes}};
    case kExclusive: break;
  }
  // Where a move is a step, two events are concurrent just if they are in one label.
  if (moves_in_steps) return forbidden::Edge{{&property.events, 2}};
  return forbidden::ConcurrentPair{events};
}

bool violates(const Diagnostic& fault, const Property& property) {
  return property.kind == Property::Kind::kErrorFree && !fault.is_beyond_limits;
}

}  // namespace causeq
