// Verdicts on terms that have WS-BPEL processes in them. The model of a process lets its conditions come out either
// way, and the data does not. So a verdict on the model is passed on only with a proof that it is right however they
// come out, and is `undecided` otherwise. docs/bpel.md has the arguments.
//
// Each function does what its namesake in lib/plan does, and no more if the operands have no conditions. Each throws
// InputError if an event of both operands stands for different things in them.
#pragma once

#include "causeq/run/operand.hpp"

namespace causeq {

/// It may also throw LimitReached.
Task<Decision> start_deciding(Question question, Both<Operand*> operands, Criterion criterion, DecideOptions options,
                              Budget& budget);

[[nodiscard]] Spectrum spectrum(Both<Operand*> operands, const DecideOptions& options, Budget& budget);

/// Throws LimitReached, with the conditions, if the value may depend on them.
[[nodiscard]] bool holds(Operand& operand, std::string_view formula, const DecideOptions& options, Budget& budget);

}  // namespace causeq
