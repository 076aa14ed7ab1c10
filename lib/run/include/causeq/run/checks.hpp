// The three commands that give verdicts. Each adds claims to a report, and throws InputError and InternalError.
//
// A limit is never thrown. It leaves one decision undecided, and if time is up, all that follow it as well.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "causeq/run/inputs.hpp"

namespace causeq {

struct CheckOptions {
  std::vector<std::string> only;    ///< the names of the checks to run; all if empty
  std::vector<Relation> relations;  ///< in place of those that a check states
  DecideOptions decide;
  /// Called with a claim each time that it has one more decision, except for those that time did not allow to start.
  std::function<void(const Claim&)> on_decision;
};

/// The relation with this name. Throws InputError with a suggestion.
[[nodiscard]] Relation relation_named(const std::string& text);

/// Runs the `check` statements of the models at `paths`. A term that several checks of a file share is explored once.
void run_checks(std::span<const std::string> paths, const CheckOptions& options, Inputs& inputs, Report& report,
                Budget& budget);

/// States that the operands are equivalent, and checks that.
void run_comparison(const Both<std::string>& operands, const CheckOptions& options, Inputs& inputs, Report& report,
                    Budget& budget);

void run_spectrum(const Both<std::string>& operands, const DecideOptions& options, Inputs& inputs, Report& report,
                  Budget& budget);

}  // namespace causeq
