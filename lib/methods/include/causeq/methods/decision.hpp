// The answer to one question, and the options that it was sought with.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/base/question.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/certify/claim.hpp"
#include "causeq/explore/census.hpp"
#include "causeq/methods/method.hpp"
#include "causeq/space/side.hpp"
#include "causeq/witness/violation.hpp"
#include "causeq/witness/witness.hpp"

namespace causeq {

/// An equivalence gets one of the first two, a refinement or a property one of the next two.
enum class Verdict : std::uint8_t { kEquivalent, kDifferent, kHolds, kFails, kUndecided };

[[nodiscard]] constexpr bool is_positive(Verdict verdict) {
  return verdict == Verdict::kEquivalent || verdict == Verdict::kHolds;
}

[[nodiscard]] constexpr bool is_negative(Verdict verdict) {
  return verdict == Verdict::kDifferent || verdict == Verdict::kFails;
}

/// What `question` gets if the answer to it is yes, or no.
[[nodiscard]] constexpr Verdict verdict_of(Question question, bool yes) {
  if (question == Question::kEquivalence) return yes ? Verdict::kEquivalent : Verdict::kDifferent;
  return yes ? Verdict::kHolds : Verdict::kFails;
}

/// A fact without which a verdict could be misread. Every report shows it beside the verdict.
struct Remark {
  enum class Kind : std::uint8_t {
    kNoEvent,             ///< the side can neither move nor terminate
    kFinalMarkingsAside,  ///< the side declares final markings, which were not used
    kRunNeedsConditions,  ///< the verdict is true of all outcomes of conditions, but its run only of some
    kProofRejected,       ///< the proof checker has found a fault of a method, whose verdict was not used
    kIdlePremise,         ///< the first part of a `leads-to` never happens
  };

  Kind kind;
  std::optional<Hand> hand;  ///< none if it is about both sides
  std::string premise;
  std::vector<std::string> bindings;  ///< for which it never happens; none if that is for all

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
  /// If the answer is yes, and the proof checker has confirmed that.
  std::optional<certify::Certificate> certificate;
  /// The limit that left it undecided, if one did.
  std::optional<LimitReached> limit;
  /// For a side that reached that limit: what was growing.
  Both<std::optional<Growth>> growth;
  std::optional<OpenConditions> rests_on;  ///< if these left it undecided
  /// Of each method that has had a turn, in the order of the plan. If it is undecided for neither reason above, the
  /// first says why.
  std::vector<Attempt> attempts;
  /// Whether reports show them: they were asked for, or the check was slow or is undecided.
  bool shows_attempts = false;
  Both<Size> sizes;  ///< a property has only a left side
  /// If it was asked for, of each side that was explored.
  Both<std::optional<Census>> census;
  /// Whether reduction skipped any state.
  bool reduced = false;
  /// If the method is `symmetry`: the sets of things that it has not told apart.
  std::vector<std::vector<std::string>> interchangeable;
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

struct DecideOptions {
  /// Skip silent events that are in conflict with nothing, where the relation allows it, and orders of concurrent ones.
  bool reduction = true;
  bool witness = true;
  /// Whether the witness of an equivalence also says which refinements hold, and any witness which subsystems differ.
  bool survey = false;
  /// Whether a yes counts only once the proof checker has confirmed it, whatever that costs.
  bool certify = false;
  /// Whether the verdict is only a hint to another method, and so need not be checked.
  bool is_guess = false;
  bool stats = false;  ///< whether to take a census, and to show the attempts
  /// The one method to use, as `method_named` gives it. Without one, the plan gives turns to all that apply.
  std::optional<Method> method;
  /// For tests: the other methods start before the exact engine, which works in tiny pieces and rounds.
  bool shortcuts_first = false;
  std::size_t depth = 0;  ///< how many questions this one lies within

  /// For a question whose certificate a rule of the proof checker wants.
  [[nodiscard]] DecideOptions for_premise() const {
    return {.certify = true, .shortcuts_first = shortcuts_first, .depth = depth + 1};
  }
};

}  // namespace causeq
