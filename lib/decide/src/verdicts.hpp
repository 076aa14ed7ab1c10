// From a question about two sides to its verdict and its witness.
#pragma once

#include "query.hpp"

namespace causeq {

/// Writes the verdict on `decision.relation` into `decision`, and the witness if it is wanted. Throws LimitReached only
/// before the verdict.
void decide_on_both(const Query& query, Question question, Decision& decision);

}  // namespace causeq
