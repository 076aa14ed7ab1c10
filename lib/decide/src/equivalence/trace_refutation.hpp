// A run of one side that the other cannot do. The sides then differ under every relation with that prefix. Each search
// has a bound on the edges that it looks at.
#pragma once

#include "../outcome.hpp"

namespace causeq {

enum class Attempt : std::uint8_t { kBetweenRounds, kLast };

/// Looks at the state spaces without causes before they are complete, even if they never are.
Outcome refute_by_a_trace(const Query& query, Attempt which);

/// For sides whose state graphs differ: a run, if it finds one, since that is the plainest witness. It is the shorter
/// of those of the two sides. Notes in `found` which of them has only runs that the other has.
[[nodiscard]] std::optional<Outcome::Refutation> plain_run(const Query& query, const Outcome::Refutation& refutation,
                                                           Both<Refinements>& found);

}  // namespace causeq
