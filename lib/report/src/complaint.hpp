// What the reports for pipelines say of a check that did not pass.
#pragma once

#include <string>

#include "causeq/report/report.hpp"

namespace causeq {

/// `expected equivalent under step, but the verdict is different`.
[[nodiscard]] std::string complaint(const Claim& claim, const Decision& decision);

/// All that is known of it, as lines of text. It starts with the complaint, since GitLab shows no `message`.
[[nodiscard]] std::string account(const Claim& claim, const Decision& decision);

}  // namespace causeq
