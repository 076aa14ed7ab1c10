#pragma once

#include <string>

#include "causeq/report/report.hpp"

namespace causeq {

/// One page that needs no other file and runs no script: the verdicts, the spectrum if there is one, and the two runs
/// of each witness as partial orders and as message sequence charts.
[[nodiscard]] std::string html_report(const Report& report);

}  // namespace causeq
