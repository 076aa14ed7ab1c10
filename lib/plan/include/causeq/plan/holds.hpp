#pragma once

#include <string_view>

#include "causeq/space/side.hpp"

namespace causeq {

/// Whether `formula`, in the logic of docs/witnesses.md, is true at the start of the system. It explores only as far
/// as it must. Throws InputError, with the column, for a formula that cannot be read, and LimitReached.
[[nodiscard]] bool holds(Side& side, std::string_view formula, bool reduction, Budget& budget);

}  // namespace causeq
