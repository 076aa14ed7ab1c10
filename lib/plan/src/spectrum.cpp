#include <algorithm>

#include "causeq/plan/decide.hpp"

namespace causeq {
namespace {

Relation relation_of(const Decision& decision) { return std::get<Relation>(decision.relation); }

/// Whether one side is causal and the other has steps, so that the bases above `step` do not apply.
bool ends_at_step(Both<Side*> sides) {
  return std::ranges::any_of(kHands, [&](Hand hand) {
    return sides[hand]->system().moves_in_steps() && !sides[other(hand)]->system().moves_in_steps() &&
           sides[hand]->has_shown_steps();
  });
}

/// A decision of `known` that settles `relation`.
const Decision* settling(const std::vector<Decision>& known, Relation relation) {
  const auto found = std::ranges::find_if(known, [&](const Decision& decision) {
    if (decision.verdict == Verdict::kEquivalent) return implies(relation_of(decision), relation);
    return decision.verdict == Verdict::kDifferent && implies(relation, relation_of(decision));
  });
  return found == known.end() ? nullptr : &*found;
}

}  // namespace

std::vector<Relation> frontier(const std::vector<Decision>& decisions, Verdict verdict) {
  std::vector<Relation> relations;
  for (const Decision& decision : decisions) {
    const auto settles = [&](const Decision& other) {
      if (other.verdict != verdict || &other == &decision) return false;
      return verdict == Verdict::kEquivalent ? implies(relation_of(other), relation_of(decision))
                                             : implies(relation_of(decision), relation_of(other));
    };
    if (decision.verdict == verdict && std::ranges::none_of(decisions, settles))
      relations.push_back(relation_of(decision));
  }
  return relations;
}

Spectrum spectrum(Side& left, Side& right, const DecideOptions& options, Budget& budget) {
  Spectrum result;
  std::vector<Decision>& known = result.decisions;
  // Coarse relations go first: they are cheaper, and the witness of one serves all that are finer.
  for (const Base base : kBases) {
    if (base > Base::kInterleaving && !(left.system().has_causes() && right.system().has_causes())) {
      result.lacks_causes = true;
      break;
    }
    if (base > Base::kStep && ends_at_step({&left, &right})) {
      result.ends_at_step = true;
      break;
    }
    for (auto abstraction = kAbstractions.rbegin(); abstraction != kAbstractions.rend(); ++abstraction) {
      const Relation relation{*abstraction, base};
      const Decision* source = settling(known, relation);
      if (source == nullptr && base != Base::kInterleaving) {
        // The first base has said it all if the bases are one relation, or if it reached a limit, as they all would.
        const Decision& first = *std::ranges::find(known, Relation{*abstraction, Base::kInterleaving}, relation_of);
        if (first.limit || (left.system().moves_in_steps() && right.system().moves_in_steps())) source = &first;
      }
      Decision decision = source != nullptr ? *source : decide(left, right, relation, options, budget);
      if (source != nullptr) decision.seconds = 0;
      decision.relation = relation;
      known.push_back(std::move(decision));
    }
  }
  // A relation that was left undecided may follow from a later one.
  for (Decision& decision : known) {
    const Decision* const source =
        decision.verdict == Verdict::kUndecided ? settling(known, relation_of(decision)) : nullptr;
    if (source == nullptr) continue;
    const Relation relation = relation_of(decision);
    decision = *source;
    decision.relation = relation;
  }
  std::ranges::sort(known, {},
                    [](const Decision& d) { return std::pair(relation_of(d).abstraction, relation_of(d).base); });
  result.finest = frontier(known, Verdict::kEquivalent);
  result.coarsest_failing = frontier(known, Verdict::kDifferent);
  return result;
}

}  // namespace causeq
