// In a formula, a label that the operand cannot have is a slip, and would make `[[a]]false` true. In a witness it is
// the point: the other side has it. So a bare label is checked, one in quotes is not, and a witness quotes what it
// must.
#pragma once

#include "causeq/run/operand.hpp"

namespace causeq {

/// Throws InputError for a bare label of `formula` that a model does not declare, that nearly matches one of a graph or
/// a net, or that `--hide` hides. Returns warnings of others that no event has.
[[nodiscard]] std::vector<Diagnostic> check_labels(std::string_view formula, Operand& operand, Budget& budget);

/// Puts quotes around each label of the witness that `check_labels` would refuse for one of the sides.
void fit_witness(Decision& decision, Operand& left, Operand& right, Budget& budget);

}  // namespace causeq
