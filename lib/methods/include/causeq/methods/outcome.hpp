// How a method ends.
#pragma once

#include <functional>
#include <variant>

#include "causeq/methods/query.hpp"
#include "causeq/property/observation.hpp"
#include "causeq/witness/failed_refinement.hpp"

namespace causeq {

/// Proved, refuted or given up. There is no default, so a method cannot prove anything by forgetting a case.
class [[nodiscard]] Outcome {
 public:
  /// Makes a formula that is true of the left side only. It owns what it needs.
  using Separator = std::function<logic::FormulaId(logic::Formulas&, Budget&)>;

  /// A difference that is certain, and whose witness is still to be made.
  struct Refutation {
    std::variant<Separator, std::shared_ptr<const FailedRefinement>> reason;
    Base base = Base::kInterleaving;  ///< of the graphs on which a refinement has failed
    std::size_t undo_depth = 0;       ///< how many events deep a formula that undoes may have to be evaluated
    /// Gives a quotient of a side's state graph, if the method has made one and the side has not kept any.
    std::function<LabelledGraph(Hand, Budget&)> quotient = {};
  };

  /// A method that only guesses has checked its `Witness` or `Violation` before it says so.
  using Evidence = std::variant<Refutation, ViolatingPath, Witness, Violation>;

  /// From the graphs that the sides keep. The plan has that checked; see certification.hpp.
  static Outcome proved(Method method) { return {Attempt::Result::kProved, method}; }
  /// A method that builds no state space must have its proof checked. `stored` is what it has built instead.
  static Outcome proved(Method method, certify::Certificate certificate, Size stored) {
    Outcome outcome = proved(method);
    outcome.certificate = std::move(certificate);
    outcome.stored_ = stored;
    return outcome;
  }
  /// From a yes to the same claim on other sides, which the plan has had checked as far as it does for any.
  static Outcome proved(Method method, const Decision& yes) {
    assert(is_positive(yes.verdict));
    Outcome outcome = proved(method);
    outcome.certificate = yes.certificate;
    outcome.stored_ = std::ranges::max(yes.sizes.left, yes.sizes.right, {}, &Size::states);
    return outcome;
  }
  static Outcome rejected(const certify::Rejected& fault) {
    Outcome outcome(Attempt::Result::kRejected, std::nullopt);
    outcome.obstruction_ = Obstruction{fault.what()};
    return outcome;
  }
  static Outcome refuted(Method method, Evidence evidence) {
    Outcome outcome(Attempt::Result::kRefuted, method);
    outcome.evidence_ = std::make_shared<Evidence>(std::move(evidence));
    return outcome;
  }
  static Outcome gave_up(Obstruction obstruction) {
    Outcome outcome(Attempt::Result::kGaveUp, std::nullopt);
    outcome.obstruction_ = std::move(obstruction);
    return outcome;
  }
  static Outcome gave_up(std::string reason, std::string advice = {}) {
    return gave_up(Obstruction{std::move(reason), std::move(advice)});
  }
  static Outcome gave_up(const LimitReached& limit) {
    return gave_up(Obstruction{.reason = limit.what(), .limit = limit});
  }
  /// For a method that leaves the error to the exact engine, which knows the run that leads to it.
  static Outcome gave_up(const InputError& fault) {
    const Diagnostic& error = fault.diagnostics().front();
    return gave_up(Obstruction{.reason = "it met a fault of the model: " + error.message,
                               .advice = "check `error-free`",
                               .origin = {.line = static_cast<std::uint32_t>(error.line), .file = error.file}});
  }

  [[nodiscard]] Attempt::Result result() const { return result_; }
  [[nodiscard]] bool is_proved() const { return result_ == Attempt::Result::kProved; }
  [[nodiscard]] bool is_refuted() const { return result_ == Attempt::Result::kRefuted; }
  [[nodiscard]] bool is_settled() const { return is_proved() || is_refuted(); }
  [[nodiscard]] std::optional<Method> method() const { return method_; }
  [[nodiscard]] std::optional<Size> stored() const { return stored_; }
  [[nodiscard]] const std::optional<Obstruction>& obstruction() const { return obstruction_; }
  [[nodiscard]] const Evidence& evidence() const {
    assert(is_refuted());
    return *evidence_;
  }
  [[nodiscard]] Evidence& evidence() {
    assert(is_refuted());
    return *evidence_;
  }

  std::optional<certify::Certificate> certificate;

 private:
  Outcome(Attempt::Result result, std::optional<Method> method) : result_(result), method_(method) {}

  Attempt::Result result_;
  std::optional<Method> method_;
  std::shared_ptr<Evidence> evidence_;
  std::optional<Size> stored_;
  std::optional<Obstruction> obstruction_;
};

}  // namespace causeq
