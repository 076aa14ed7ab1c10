// Choices that parameters decide wherever one alternative could end at once, as in the loop
//
//   proc Count(i: 0..N) = [i < N] . a . Count(i + 1) + [i == N];
//
// Such a choice is never left open between ending and going on, so a join can wait for it.
#pragma once

#include "conditions.hpp"

namespace causeq::aptc {

/// The openings of the alternatives, perhaps cut short, if both of these can be proved for all values of `locals`:
///
/// - If an alternative can end without an event, then every other one is `delta`: its openings are dead or not
/// passable.
/// - A fault in an opening, which makes it not passable, is also a fault of the choice itself.
[[nodiscard]] std::optional<std::vector<Openings>> prove_exclusive(const syntax::Model& model,
                                                                   std::vector<Openings> alternatives,
                                                                   std::span<const Local> locals, Pacer& pacer);

}  // namespace causeq::aptc
