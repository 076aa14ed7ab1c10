// A question about one or two systems to a verdict with a checked witness. docs/algorithms.md says how.
#pragma once

#include "causeq/base/task.hpp"
#include "causeq/methods/decision.hpp"

namespace causeq {

/// Answers `question` under `criterion`, which must be fit for it. A limit gives `kUndecided` and is not thrown.
///
/// The sides may be one object. A refinement has its implementation on the left, and a property is asked of the left
/// side alone. An equivalence under a preorder asks that each side refines the other.
///
/// Throws InputError for a fault of a model that shows only now, unless `error-free` is asked; and if one side has
/// steps, the other is causal, and steps do not say enough. Throws InternalError if a witness fails its check.
[[nodiscard]] Decision decide(Question question, Both<Side*> sides, const Criterion& criterion,
                              const DecideOptions& options, Budget& budget);

/// The same as a task, so that checks can take turns. It leaves `Decision::seconds` to the caller, and the sides as
/// they are even if they have filled the memory. The sides and the budget must outlive it.
Task<Decision> start_deciding(Question question, Both<Side*> sides, Criterion criterion, DecideOptions options,
                              Budget& budget);

[[nodiscard]] inline Decision decide(Side& left, Side& right, const Criterion& relation, const DecideOptions& options,
                                     Budget& budget) {
  return decide(Question::kEquivalence, {&left, &right}, relation, options, budget);
}

/// Whether the proof checker confirms, within its allowance, that `relation` cannot see which way `side` makes its
/// silent choices. Throws certify::Rejected.
[[nodiscard]] bool confirm_indifference(Side& side, Relation relation, const DecideOptions& options, Budget& budget);

/// Has it check the reduced graphs that `side` keeps, within its allowance after `work`. Throws certify::Rejected.
void confirm_reduction(const Side& side, const DecideOptions& options, Work work, Budget& budget);

struct Spectrum {
  /// In the order of `all_relations()`. It lacks the relations that cannot compare these two sides.
  std::vector<Decision> decisions;
  /// The relations that hold and follow from no other that does.
  std::vector<Relation> finest;
  /// The relations that fail although all coarser ones hold or are undecided. The rest take over their witnesses.
  std::vector<Relation> coarsest_failing;
  /// Whether one side moves in steps and the other is causal, so that the bases above `step` do not apply.
  bool ends_at_step = false;
  /// Whether a side has no causes, so that only the base `interleaving` applies.
  bool lacks_causes = false;
};

/// The relations of those `decisions` that have `verdict`, and that no other with that verdict settles.
[[nodiscard]] std::vector<Relation> frontier(const std::vector<Decision>& decisions, Verdict verdict);

/// Decides every relation, using the inclusions between them to skip work. Throws as `decide` does.
[[nodiscard]] Spectrum spectrum(Side& left, Side& right, const DecideOptions& options, Budget& budget);

}  // namespace causeq
