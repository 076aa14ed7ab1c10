// What properties and reports see of the actors of a model, beyond their events.
#pragma once

#include "causeq/run/operand.hpp"

namespace causeq {

/// What a system must keep track of so that `properties` can be decided on it.
[[nodiscard]] ActorWatch watch_for(const syntax::Model& model, std::span<const syntax::StatedProperty> properties);

/// Adds to the runs of a failure what each event does to the states of actors. The net of a check has forgotten those,
/// so the run is done again in one that keeps them. A run for which that takes long stays as it is.
void add_actor_changes(Decision& decision, Both<Operand*> operands, Budget& budget);

}  // namespace causeq
