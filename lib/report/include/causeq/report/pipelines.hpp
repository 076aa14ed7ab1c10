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

}  // namespace causeq
