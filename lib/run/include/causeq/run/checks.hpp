// The commands that give verdicts. Each adds claims to a report, and throws InputError and InternalError.
//
// Bad input that belongs to one check is not thrown, where there may be other verdicts: it is a fault of its claim.
// A limit is never thrown. It leaves one decision undecided, and if time is up, all that have not ended.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "causeq/run/inputs.hpp"

namespace causeq {

struct CheckOptions {
  std::vector<std::string> only;  ///< the names of the checks to run; all if empty
  /// In place of those that a check states. A refinement takes only the preorders among them, and keeps its own if
  /// there are none. Properties stay as they are.
  std::vector<Criterion> relations;
  DecideOptions decide;
  bool coverage = false;  ///< whether to find, after all verdicts, what never happens in each system
  /// Called with a claim each time that it has one more decision, except for those that time did not allow to start.
  std::function<void(const Claim&)> on_decision;
  /// Called for each fault of a claim, once all its relations have been tried.
  std::function<void(const Claim&, const Fault&)> on_fault;
};

/// The relation with this name, which must be fit for `question`. Throws InputError with a suggestion.
[[nodiscard]] Criterion relation_named(const std::string& text, Question question);

/// Runs the `check` statements of the models at `paths`. A term that several checks of a file share is explored once.
void run_checks(std::span<const std::string> paths, const CheckOptions& options, Inputs& inputs, Report& report,
                Budget& budget);

/// States that the operands are equivalent, or that the left refines the right, and checks that.
void run_comparison(Question question, const Both<std::string>& operands, const CheckOptions& options, Inputs& inputs,
                    Report& report, Budget& budget);

/// States that the operand has the property, and checks that. A fault is thrown, and so is a limit that stops the
/// reading.
void run_property(const std::string& operand, const std::string& property, const CheckOptions& options, Inputs& inputs,
                  Report& report, Budget& budget);

void run_spectrum(const Both<std::string>& operands, const DecideOptions& options, Inputs& inputs, Report& report,
                  Budget& budget);

}  // namespace causeq
