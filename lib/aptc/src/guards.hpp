// The guards that a thread has passed on its way to an event or to its end, with the values of the locals they read.
//
// A guard is evaluated in every state in which a thread stands at it, whether or not what follows can happen. Only one
// that *waits for mail*, since nothing but receives follow it, is evaluated when a message for those is there.
#pragma once

#include "static_analysis.hpp"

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

  /// As much of `guard` as has to be evaluated, without mail, to meet its faults. `kTrue` if it has none.
  GuardId risky_part(GuardId guard);
  /// It has the faults of `guard`, and never holds.
  GuardId faults_only(GuardId guard);

  [[nodiscard]] bool holds(GuardId guard, std::span<const Value> values) const;
  void add_reads(GuardId guard, std::vector<VariableId>& reads) const;

 private:
  /// A guard is a list of these, which are tested in order.
  enum class ConjunctId : std::uint32_t {};

  struct Conjunct {
    enum Kind : std::uint8_t {
      kCondition,
      kConditionOnMail,
      kEvaluation,  ///< of another guard, whose result does not count
      kFalse
    };

    Kind kind;
    bool may_fail = false;
  };

  /// The key has the kind, then an expression or a guard, `self` and the locals.
  ConjunctId add(Conjunct::Kind kind, std::uint32_t subject, Value self = syntax::kNobody,
                 std::span<const Value> locals = {});
  [[nodiscard]] bool holds(ConjunctId conjunct, std::span<const Value> values) const;
  template <Id Subject>
  [[nodiscard]] Subject subject_of(ConjunctId conjunct) const {
    return static_cast<Subject>(keys_[conjunct][1]);
  }
  [[nodiscard]] syntax::Environment environment_of(ConjunctId conjunct, std::span<const Value> values = {}) const {
    return {keys_[conjunct].subspan(3), values, keys_[conjunct][2]};
  }

  const syntax::Model& model_;
  const StaticAnalysis& analysis_;
  Interner<ConjunctId, Value> keys_;
  IdVector<ConjunctId, Conjunct> conjuncts_;
  Interner<GuardId, ConjunctId> guards_;
};

}  // namespace causeq::aptc
