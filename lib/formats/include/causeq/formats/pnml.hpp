// Place/transition nets in PNML. docs/formats.md says what is accepted.
#pragma once

#include <string>
#include <string_view>

#include "causeq/base/budget.hpp"
#include "causeq/semantics/petri_net.hpp"

namespace causeq {

/// Throws InputError, also for a net that uses more than places, transitions and weighted arcs.
[[nodiscard]] PetriNet read_pnml(const std::string& path, Budget& budget);

/// The same for bytes in memory. `name` is for messages.
[[nodiscard]] PetriNet parse_pnml(std::string_view bytes, const std::string& name, Budget& budget);

}  // namespace causeq
