#pragma once

#include "wide_methods.hpp"

namespace causeq {

/// Explores both sides with these options in growing rounds, and looks for a difference or a proof after each. Passes
/// the query on once both are complete. Throws LimitReached.
Outcome explore_in_rounds(const Query& query, Both<ExploreOptions> options, WideMethods& wide);

}  // namespace causeq
