#pragma once

#include "../nets/mail.hpp"

namespace causeq::certify {

/// The moves that count as silent. `criterion` must outlive the result.
[[nodiscard]] IsSilent unseen_by(const Criterion& criterion, const System& system);

}  // namespace causeq::certify
