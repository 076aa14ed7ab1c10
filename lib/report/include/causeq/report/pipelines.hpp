// Reports for continuous integration.
#pragma once

#include <string>

#include "causeq/report/report.hpp"

namespace causeq {

/// JUnit XML: a suite for each file, and a case for each check and relation. An undecided one is an `error`, since
/// a skipped case would let a pipeline pass on what nobody has shown.
[[nodiscard]] std::string junit_report(const Report& report);

/// GitHub Actions' workflow commands, one line for each error, warning and check that did not pass.
[[nodiscard]] std::string github_annotations(const Report& report);

/// Markdown for a GitHub job's summary, since a step shows only ten annotations of a kind. It is cut to fit after the
/// `used` bytes that the step has written. Empty if the command has neither checks nor errors.
[[nodiscard]] std::string github_summary(const Report& report, std::size_t used);

}  // namespace causeq
