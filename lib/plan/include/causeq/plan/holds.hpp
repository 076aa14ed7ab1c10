#pragma once

#include <string_view>

#include "causeq/methods/decision.hpp"
#include "causeq/space/side.hpp"

namespace causeq {

/// Whether `formula`, in the logic of docs/witnesses.md, is true at the start of the system. It explores only as far
/// as it must. Throws InputError, with the column, for a formula that cannot be read, LimitReached, and
/// certify::Rejected at a fault of reduction.
[[nodiscard]] bool holds(Side& side, std::string_view formula, const DecideOptions& options, Budget& budget);

}  // namespace causeq
