// What the transitions of a net are called, and which are silent.
#pragma once

#include <span>

#include "annotations.hpp"
#include "causeq/net/petri_net.hpp"

namespace causeq::pnml {

/// A transition without arcs for each of `elements`. Adds to `notes` where silence is only inferred.
[[nodiscard]] std::vector<PetriNet::Transition> labelled_transitions(const XmlDocument& document,
                                                                     std::span<const Element> elements,
                                                                     std::vector<Diagnostic>& notes, Budget& budget);

}  // namespace causeq::pnml
