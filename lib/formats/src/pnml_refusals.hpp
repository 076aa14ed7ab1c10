// What other tools put into PNML that changes what a net can do, and that a `PetriNet` cannot express.
#pragma once

#include "pnml_structure.hpp"

namespace causeq::pnml {

/// Throws InputError. `what` is a plural, such as `colours`.
[[noreturn]] void refuse(const XmlDocument& document, Element where, std::string_view what);

/// Throws InputError for colours, data guards, priorities and constraints on time.
void refuse_extensions(const XmlDocument& document, const Structure& structure, Budget& budget);

/// The ages of the tokens that an arc of TAPAAL's accepts, such as `[0,inf)`, without spaces. Empty for another arc.
[[nodiscard]] std::string interval_of(Element arc);

}  // namespace causeq::pnml
