// What the net of a term says of its events. Unlike the text, it has the values of parameters.
#pragma once

#include "causeq/base/question.hpp"
#include "causeq/net/system.hpp"

namespace causeq {

/// True only if `system` has a move that is written as one of `events`, and none that shows as one. It may expand the
/// net, and gives up on a large one.
[[nodiscard]] bool hides_all(System& system, const EventPattern& events, Budget& budget);

}  // namespace causeq
