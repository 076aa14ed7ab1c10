// Choices that parameters decide wherever one alternative could end at once, as in the loop
//
//   proc Count(i: 0..N) = [i < N] . a . Count(i + 1) + [i == N];
//
// Such a choice is never left open between ending and going on, so a join can wait for it.
#pragma once

#include "conditions.hpp"

namespace causeq::aptc {

/// True only if, for all values of `locals`, an alternative with a passable opening that idles is the only one with
/// any passable opening. An opening with a fault is not passable.
[[nodiscard]] bool ends_exclusively(const syntax::Model& model, std::span<const Openings> alternatives,
                                    std::span<const Local> locals, Pacer& pacer);

}  // namespace causeq::aptc
