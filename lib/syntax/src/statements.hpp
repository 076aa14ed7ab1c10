// The declarations that introduce no name: `semantics`, `comm`, `conflict`, `order` and `check`.
#pragma once

#include "outline.hpp"
#include "scope.hpp"

namespace causeq::syntax {

/// Adds them to `model`, skipping all other declarations. Every name must be in `scope` already.
void read_statements(std::span<const Declaration> declarations, Model& model, Scope& scope, Findings& errors);

}  // namespace causeq::syntax
