// The rules of the language that span declarations.
#pragma once

#include "findings.hpp"
#include "shape.hpp"

namespace causeq::syntax {

/// No process may reach itself again without an event.
void check_recursion(const Model& model, const Shape& shape, Findings& errors);

/// Each of `terms` must have a meaning under the model's semantics.
void check_semantics(const Model& model, std::span<const TermId> terms, Findings& errors);

/// An action that has a shadow may not appear in `comm`.
void check_shadows(const Model& model, Findings& errors);

}  // namespace causeq::syntax
