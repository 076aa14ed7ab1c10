// The rules of the language that span declarations, and warnings of things that are legal but seldom meant.
#pragma once

#include "../findings.hpp"
#include "shape.hpp"

namespace causeq::syntax {

/// No process may reach itself again without an event.
void check_recursion(const Model& model, const Shape& shape, Findings& errors);

/// Each of `terms` must have a meaning under the model's semantics.
void check_semantics(const Model& model, std::span<const TermId> terms, Findings& errors);

/// An action that has a shadow may not appear in `comm`.
void check_shadows(const Model& model, Findings& errors);

/// Warns of a message that one of `terms` receives at an address to which none sends it, and of the reverse.
void warn_of_unmatched_mail(const Model& model, std::span<const TermId> terms, Findings& warnings);

/// Warns of `par(j: Id, [j != i] . p) . q` among `terms`, and the same with `for`: the guard does not skip a branch.
void warn_of_guarded_branches(const Model& model, const Shape& shape, std::span<const TermId> terms,
                              Findings& warnings);

/// Warns of an `interrupt` among `terms` that its first operand can get to again, and so be nested ever deeper.
void warn_of_nested_interrupts(const Model& model, const Shape& shape, std::span<const TermId> terms,
                               Findings& warnings);

/// Warns of a guard among `terms` that reads a variable which one of the parallel branches after it writes: each
/// branch tests the guard for itself, so the write can shut out the others.
void warn_of_shared_guards(const Model& model, const Shape& shape, std::span<const TermId> terms, Findings& warnings);

}  // namespace causeq::syntax
