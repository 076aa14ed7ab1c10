// The guards that a thread has passed on its way to an event or to its end, with the values of the locals they read.
//
// A guard is evaluated in every state in which a thread stands at it, whether or not what follows can happen. Only one
// that *waits for mail*, since nothing but receives follow it, is evaluated when a message for those is there.
#pragma once

#include "closures.hpp"
#include "marks.hpp"

namespace causeq::aptc {

class Guards {
 public:
  Guards(const syntax::Model& model, const StaticAnalysis& analysis);

  /// Of a term of the form `kGuard`.
  GuardId of(syntax::TermId guard, const syntax::Environment& around);
  /// The conjunction. `first` is tested first, so it may protect `second` from a division by zero.
  GuardId both(GuardId first, GuardId second);
  /// The conjunction of the guards of two finished threads. Neither protects the other.
  GuardId beside(GuardId one, GuardId other);

  /// The start of `guard` up to its last conjunct that may have a fault, not counting from the first that waits for
  /// mail. `kTrue` if there is none.
  GuardId risky_part(GuardId guard);
  /// A guard that has the faults of `guard`, and never holds.
  GuardId faults_only(GuardId guard);

  // Marks; see marks.hpp.
  GuardId of(std::span<const MarkId> marks);
  /// `guard` without the marks that `drops` accepts. That is told whether no condition comes before the mark.
  GuardId without(GuardId guard, FunctionRef<bool(MarkId, bool is_leading)> drops);
  GuardId unmarked(GuardId guard) {
    return without(guard, [](MarkId, bool) { return true; });
  }
  /// The marks that no condition comes before.
  GuardId leading_marks(GuardId guard);
  /// Whether `guard` has `mark`, and all that comes before it holds.
  [[nodiscard]] bool has_passed(GuardId guard, MarkId mark, std::span<const Value> values) const;

  [[nodiscard]] bool holds(GuardId guard, std::span<const Value> values, data::Trail* trail = nullptr) const;
  void add_reads(GuardId guard, std::vector<VariableId>& reads) const;

  /// A step in the evaluation of a guard. Two guards do the same if their tests are the same.
  struct Test {
    Value role;
    syntax::ExprId condition;  ///< `kNo` if the role says it all
    syntax::Environment closure;
  };
  void for_each_test(GuardId guard, FunctionRef<void(const Test&)> visit) const;

 private:
  /// A guard is a list of these, which are tested in order.
  enum class ConjunctId : std::uint32_t {};

  struct Conjunct {
    enum Kind : std::uint8_t {
      kCondition,
      kConditionOnMail,
      kEvaluation,  ///< of another guard, whose result does not count
      kFalse,
      kMark
    };

    Kind kind;
    GuardId evaluated = kTrue;  ///< of a `kEvaluation`
    MarkId mark = kAtStart;     ///< of a `kMark`
    bool may_fail = false;
  };

  ConjunctId add(Conjunct conjunct, syntax::ExprId condition = kNo<syntax::ExprId>,
                 const syntax::Environment& around = {});
  [[nodiscard]] bool holds(ConjunctId conjunct, std::span<const Value> values, data::Trail* trail) const;

  const syntax::Model& model_;
  const StaticAnalysis& analysis_;
  Closures<ConjunctId> closures_;
  IdVector<ConjunctId, Conjunct> conjuncts_;
  Interner<GuardId, ConjunctId> guards_;
  bool has_marks_ = false;
};

}  // namespace causeq::aptc
