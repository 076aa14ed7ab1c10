// What the end of a counterexample says about the two sides.
#pragma once

#include "causeq/witness/witness.hpp"
#include "counterexample.hpp"

namespace causeq {

/// Fills in all of `witness` but its formula and the side on which that holds.
void diagnose(const Examination& sides, Counterexample& counterexample, Witness& witness);

/// Fills in what holds up the side that fails, at the end of its trace.
void note_blockages(Witness& witness, Budget& budget);

}  // namespace causeq
