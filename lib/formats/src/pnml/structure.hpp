// Which places, transitions and arcs a PNML file has, once its pages and references, WoPeD's subprocesses and TAPAAL's
// components are taken apart.
#pragma once

#include <span>
#include <vector>

#include "annotations.hpp"
#include "causeq/net/petri_net.hpp"

namespace causeq::pnml {

struct Structure {
  struct Arc {
    Element element;
    std::uint32_t place;
    std::uint32_t transition;
    bool is_input;
  };

  /// A `<place idref=...>` of a final marking.
  struct Mention {
    Element element;
    std::uint32_t place;
  };

  std::vector<Element> nets;
  std::vector<Element> places;
  std::vector<Element> transitions;
  std::vector<Arc> arcs;
  std::vector<Element> subprocess_arcs;  ///< to and from the transitions that their subprocesses have replaced
  std::vector<std::vector<Mention>> final_markings;
};

/// Leaves out the final markings unless they are wanted, so that a fault in them does no harm. Throws InputError.
[[nodiscard]] Structure structure_of(const XmlDocument& document, bool with_final_markings, Budget& budget);

/// A labelled transition without arcs for each of `elements`. Adds to `notes` where silence is only inferred.
[[nodiscard]] std::vector<PetriNet::Transition> labelled_transitions(const XmlDocument& document,
                                                                     std::span<const Element> elements,
                                                                     std::vector<Diagnostic>& notes, Budget& budget);

}  // namespace causeq::pnml
