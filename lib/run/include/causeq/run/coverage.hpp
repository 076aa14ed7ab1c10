// What a system has in its text and never does.
#pragma once

#include "causeq/run/operand.hpp"

namespace causeq {

/// Explores until all has happened, all states have been seen, or a limit or a fault stops it. Nothing for a stored
/// graph, which is no more than what happens.
[[nodiscard]] std::optional<Coverage> coverage_of(Operand& operand, Budget& budget);

}  // namespace causeq
