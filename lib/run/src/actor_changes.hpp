#pragma once

#include "causeq/run/operand.hpp"

namespace causeq {

/// Adds to the runs of a failure what each event does to the states of actors. The net of a check has forgotten those,
/// so the run is done again in one that keeps them. A run for which that takes long stays as it is.
void add_actor_changes(Decision& decision, Both<Operand*> operands, Budget& budget);

}  // namespace causeq
