// What one method makes of a query.
#pragma once

#include <functional>
#include <variant>

#include "causeq/witness/failed_refinement.hpp"
#include "query.hpp"

namespace causeq {

/// Proved, refuted or passed on. There is no default, so a method cannot prove anything by forgetting a case.
class [[nodiscard]] Outcome {
 public:
  /// Makes a formula that is true of the left side only. It owns what it needs.
  using Separator = std::function<logic::FormulaId(logic::Formulas&, Budget&)>;

  /// A difference that is certain, and whose witness is still to be made.
  struct Refutation {
    std::variant<Separator, std::shared_ptr<const FailedRefinement>> reason;
    Base base = Base::kInterleaving;  ///< of the graphs on which a refinement has failed
    std::size_t undo_depth = 0;       ///< how many events deep a formula that undoes may have to be evaluated
    bool after_limit = false;         ///< whether the budget is spent, so that the witness needs some grace
    /// Gives a quotient of a side's state graph, if the method has made one and the side has not kept any.
    std::function<LabelledGraph(Hand, Budget&)> quotient = {};
  };
  /// A method that only guesses at a difference has checked its witness before it says so.
  using Evidence = std::variant<Refutation, Witness>;

  /// `stored` is for a method that builds no state space.
  static Outcome proved(Method method, std::optional<Size> stored = {}) {
    Outcome outcome(Verdict::kEquivalent, method);
    outcome.stored_ = stored;
    return outcome;
  }
  static Outcome refuted(Method method, Evidence evidence) {
    Outcome outcome(Verdict::kDifferent, method);
    outcome.evidence_ = std::make_shared<const Evidence>(std::move(evidence));
    return outcome;
  }
  /// `depth_searched` is as in `Decision`.
  static Outcome passed_on(std::size_t depth_searched = 0) {
    Outcome outcome(Verdict::kUndecided, std::nullopt);
    outcome.depth_searched_ = depth_searched;
    return outcome;
  }

  /// The same, for one that was found after the budget was spent.
  Outcome after_limit() const {
    if (!is_refuted()) return *this;
    Refutation refutation = std::get<Refutation>(evidence());
    refutation.after_limit = true;
    return refuted(*method_, std::move(refutation));
  }

  [[nodiscard]] Verdict verdict() const { return verdict_; }
  [[nodiscard]] bool is_proved() const { return verdict_ == Verdict::kEquivalent; }
  [[nodiscard]] bool is_refuted() const { return verdict_ == Verdict::kDifferent; }
  [[nodiscard]] bool is_settled() const { return verdict_ != Verdict::kUndecided; }
  [[nodiscard]] std::optional<Method> method() const { return method_; }
  [[nodiscard]] std::optional<Size> stored() const { return stored_; }
  [[nodiscard]] std::size_t depth_searched() const { return depth_searched_; }
  [[nodiscard]] const Evidence& evidence() const {
    assert(is_refuted());
    return *evidence_;
  }

 private:
  Outcome(Verdict verdict, std::optional<Method> method) : verdict_(verdict), method_(method) {}

  Verdict verdict_;
  std::optional<Method> method_;
  std::shared_ptr<const Evidence> evidence_;
  std::optional<Size> stored_;
  std::size_t depth_searched_ = 0;
};

/// The outcome of the first of `methods` that settles the query, or else of the last.
inline Outcome first_to_settle(std::initializer_list<FunctionRef<Outcome()>> methods) {
  Outcome outcome = Outcome::passed_on();
  for (const FunctionRef<Outcome()> method : methods) {
    outcome = method();
    if (outcome.is_settled()) break;
  }
  return outcome;
}

}  // namespace causeq
