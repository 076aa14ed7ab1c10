// A question about one or two systems to a verdict with a checked witness. docs/algorithms.md says how.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/base/question.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/explore/census.hpp"
#include "causeq/space/side.hpp"
#include "causeq/witness/violation.hpp"
#include "causeq/witness/witness.hpp"

namespace causeq {

/// An equivalence gets one of the first two, a refinement or a property one of the next two.
enum class Verdict : std::uint8_t { kEquivalent, kDifferent, kHolds, kFails, kUndecided };

[[nodiscard]] constexpr bool is_negative(Verdict verdict) {
  return verdict == Verdict::kDifferent || verdict == Verdict::kFails;
}

/// What `question` gets if the answer to it is yes, or no.
[[nodiscard]] constexpr Verdict verdict_of(Question question, bool yes) {
  if (question == Question::kEquivalence) return yes ? Verdict::kEquivalent : Verdict::kDifferent;
  return yes ? Verdict::kHolds : Verdict::kFails;
}

/// What gave a verdict. docs/algorithms.md describes each.
enum class Method : std::uint8_t {
  kTraces,         ///< a run of one side that the other lacks, found while exploring
  kStateGraphs,    ///< refinement of the state graphs
  kSequential,     ///< that, and no two visible events are concurrent
  kLabelOrder,     ///< that, and the labels of a run tell its causes
  kStepGraphs,     ///< refinement of the step graphs
  kHistoryGraphs,  ///< refinement of the history graphs
  kPomsetGraphs,   ///< the same, with an edge for each pomset that matters
  kOneOrder,       ///< both sides walked together along one order of their concurrent events
  kParts,          ///< independent parts, each compared on its own
  kGathering,      ///< any other, with the receives of equal messages made one event
  kProbe,          ///< a difference between small restrictions of the sides, confirmed on the sides themselves
  kHpImpliesHhp,   ///< hp holds, and the systems have a shape in which undoing shows nothing more
  kUndoingGame,    ///< the game on configurations
  kAntichains,     ///< the runs of one side, each with the states that the other can then be in
  kSimulationGame,
  kSearch,  ///< through the states of one system, for a violation of a property
};

/// A fact without which a verdict could be misread. Every report shows it beside the verdict.
struct Remark {
  enum class Kind : std::uint8_t {
    kNoEvent,             ///< the side can neither move nor terminate
    kFinalMarkingsAside,  ///< the side declares final markings, which were not used
    kRunNeedsConditions,  ///< the verdict is true of all outcomes of conditions, but its run only of some
  };

  Kind kind;
  std::optional<Hand> hand;  ///< none if it is about both sides

  friend bool operator==(const Remark&, const Remark&) = default;
};

/// What leaves a question about a WS-BPEL process open: conditions on data that the model does not have.
struct OpenConditions {
  struct Condition {
    std::string text;  ///< empty for an activity that writes what a condition reads
    std::string file;
    std::uint32_t line = 0;
    std::optional<bool> outcome;  ///< in the run; none if it comes after that
  };

  std::vector<std::string> run;
  std::vector<Condition> conditions;
};

struct Decision {
  Criterion relation;
  Verdict verdict = Verdict::kUndecided;
  std::optional<Method> method;  ///< none if it is undecided
  /// The limit that left it undecided, if one did.
  std::optional<LimitReached> limit;
  /// For a side that reached that limit: what was growing.
  Both<std::optional<Growth>> growth;
  std::optional<OpenConditions> rests_on;  ///< if these left it undecided
  /// If it is undecided for neither reason, the base is hhp: up to how many events undoing showed nothing.
  std::size_t depth_searched = 0;
  Both<Size> sizes;  ///< a property has only a left side
  /// If it was asked for, of each side that was explored.
  Both<std::optional<Census>> census;
  /// Whether reduction skipped any state.
  bool reduced = false;
  /// Present if they differ or a refinement fails, unless it was not asked for or passed the limits.
  std::optional<Witness> witness;
  /// The same for a property.
  std::optional<Violation> violation;
  /// The limit that the search for a witness reached, if any.
  std::optional<LimitReached> witness_limit;
  std::vector<Remark> remarks;
  double seconds = 0;

  [[nodiscard]] bool reached(Limit kind) const { return limit && limit->limit() == kind; }
};

/// When the methods of docs/wide.md are tried. This changes the cost, and never turns one verdict into the other.
enum class Shortcuts : std::uint8_t {
  kWhereUseful,
  kNever,  ///< the exact engine alone
  kFirst,  ///< even on small systems, which are also explored in rounds
};

struct DecideOptions {
  /// Skip silent events that are in conflict with nothing, where the relation allows it, and orders of concurrent ones.
  bool reduction = true;
  bool witness = true;
  /// Whether the witness of an equivalence also says which refinements hold.
  bool survey = false;
  bool census = false;
  Shortcuts shortcuts = Shortcuts::kWhereUseful;
};

/// Answers `question` under `criterion`, which must be fit for it. A limit gives `kUndecided` and is not thrown.
///
/// The sides may be one object. A refinement has its implementation on the left, and a property is asked of the left
/// side alone. An equivalence under a preorder asks that each side refines the other.
///
/// Throws InputError for a fault of a model that shows only now, unless `error-free` is asked; and if one side has
/// steps, the other is causal, and steps do not say enough. Throws InternalError if a witness fails its check.
[[nodiscard]] Decision decide(Question question, Both<Side*> sides, const Criterion& criterion,
                              const DecideOptions& options, Budget& budget);

[[nodiscard]] inline Decision decide(Side& left, Side& right, const Criterion& relation, const DecideOptions& options,
                                     Budget& budget) {
  return decide(Question::kEquivalence, {&left, &right}, relation, options, budget);
}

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
