// The base hhp: hp, closed under undoing. It is undecidable with cycles (Jurdziński, Nielsen and Srba).
// docs/algorithms.md gives the arguments for the cases in which it follows from hp.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq {

/// Undoing looks at the state just before an answer, as branching does. So even without concurrency weak-hp proves
/// nothing, and the proofs have to start from branching-hp.
[[nodiscard]] constexpr Relation hp_that_may_imply(Relation hhp) {
  return {hhp.abstraction == Abstraction::kWeak ? Abstraction::kBranching : hhp.abstraction, Base::kHp};
}

/// Whether there is a proof of hhp, for sides that are related by `query`, which is under `hp_that_may_imply`.
[[nodiscard]] bool hereditary_follows(const Query& query);

/// Another such proof, for sides on which the word of a run tells its pomset. It takes no history graph.
[[nodiscard]] bool words_settle_classes(const Query& query);

/// For sides that are hp bisimilar. It is exact without cycles; with them it refutes or gives up.
Task<Outcome> play_with_undoing(Query query);

}  // namespace causeq
