// The properties that follow `satisfies` and `violates`.
#pragma once

#include "cursor.hpp"
#include "scope.hpp"

namespace causeq::syntax {

[[nodiscard]] StatedProperty parse_property(Cursor& in, Model& model, Scope& scope);

}  // namespace causeq::syntax
