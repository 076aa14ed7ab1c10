// What a witness is checked on.
#pragma once

#include "outcome.hpp"

namespace causeq {

/// Throws LimitReached, and InternalError if the formula does not separate the sides.
[[nodiscard]] Witness witness_of(const Query& query, const Outcome::Refutation& refutation);

/// The witness that `formula` makes, if evaluating it on both sides shows that it is one. This looks at a bounded
/// number of states, and only at the events that bear on the formula.
[[nodiscard]] std::optional<Witness> confirm(const Query& query, const std::string& formula);

}  // namespace causeq
