// A formula as a generalised Büchi automaton with acceptance on its steps, after Couvreur's tableau.
//
// A state is a set of *obligations*: formulas in negation normal form that must be true from the next moment on. A step
// *postpones* some `until`s, and a run is accepted if none is postponed for ever. Steps are made for one moment at a
// time, when the values of all atoms are known, so only real choices branch.
#pragma once

#include <map>

#include "causeq/base/budget.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/base/interner.hpp"
#include "causeq/temporal/run.hpp"

namespace causeq::temporal {

/// A formula in negation normal form.
enum class GoalId : std::uint32_t {};
/// A set of those.
enum class GoalsId : std::uint32_t {};

class Automaton {
 public:
  enum class Accepts : std::uint8_t { kWhereFalse, kWhereEverTrue };
  /// The value of an atom, given its position in `atoms()`.
  using Moment = FunctionRef<bool(std::size_t)>;

  struct Step {
    GoalsId target;
    GoalsId postponed;

    friend auto operator<=>(const Step&, const Step&) = default;
  };
  /// The state without obligations, which accepts whatever follows.
  static constexpr GoalsId kNone{0};

  /// It accepts the runs at whose start `part` is false, or those in which it is true at some moment.
  Automaton(const TemporalFormula& formula, PartId part, Accepts accepts, Budget& budget);

  /// The sets and the conditions in the part.
  [[nodiscard]] std::span<const PartId> atoms() const { return atoms_; }
  [[nodiscard]] GoalsId start() const { return start_; }
  /// Valid until the next step is made.
  [[nodiscard]] std::span<const GoalId> operator[](GoalsId goals) const { return sets_[goals]; }

  /// Throws LimitReached if there are very many.
  [[nodiscard]] std::vector<Step> steps(GoalsId state, Moment moment);
  /// The same over two moments.
  [[nodiscard]] std::vector<Step> steps(GoalsId state, Moment first, Moment second);
  [[nodiscard]] bool accepts_for_ever(GoalsId state, Moment moment) const;
  /// Whether every cycle through `state` postpones an `until` for ever.
  [[nodiscard]] bool is_transient(GoalsId state) const;

 private:
  struct Goal {
    enum class Kind : std::uint8_t { kAtom, kNegatedAtom, kAll, kAny, kUntil, kRelease };

    Kind kind;
    std::vector<GoalId> operands;
    std::size_t atom = 0;
    bool recurs = false;  ///< whether a run can come to owe it again and again
  };
  /// One way to meet some goals at this moment.
  struct Way {
    std::vector<GoalId> next;
    std::vector<GoalId> postponed;
  };
  using Ways = std::vector<Way>;

  GoalId normal_form(const TemporalFormula& formula, PartId id, bool is_true, bool recurs);
  GoalId add(Goal::Kind kind, std::vector<GoalId> operands, bool recurs) {
    return goals_.add({kind, std::move(operands), 0, recurs});
  }
  /// `eventually` if `is_until`, and otherwise `always`.
  GoalId add_unary(bool is_until, GoalId body, bool recurs);

  [[nodiscard]] Ways ways(GoalId id, Moment moment);
  [[nodiscard]] Ways both(const Ways& first, const Ways& second);
  void add_way(Ways& ways, Way way);
  void drop_implied(std::vector<GoalId>& next) const;
  [[nodiscard]] bool is_true_for_ever(GoalId id, Moment moment) const;

  Pacer pacer_;
  std::vector<PartId> atoms_;
  IdVector<GoalId, Goal> goals_;
  Interner<GoalsId, GoalId> sets_;
  GoalsId start_ = kNone;
};

}  // namespace causeq::temporal
