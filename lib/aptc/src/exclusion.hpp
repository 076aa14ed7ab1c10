// Choices that parameters decide wherever one alternative could end at once, as in the loop
//
//   proc Count(i: 0..N) = [i < N] . a . Count(i + 1) + [i == N];
//
// Such a choice is never left open between ending and going on, so a join can wait for it.
#pragma once

#include "conditions.hpp"

namespace causeq::aptc {

/// The openings of the alternatives, perhaps cut short, if two things hold of them for all values of `locals`. An
/// alternative with a passable opening that idles is the only one with a passable opening that is not dead. And a
/// fault in an opening, which makes it not passable, is a fault of the choice.
[[nodiscard]] std::optional<std::vector<Openings>> prove_exclusive(const syntax::Model& model,
                                                                   std::vector<Openings> alternatives,
                                                                   std::span<const Local> locals, Pacer& pacer);

}  // namespace causeq::aptc
