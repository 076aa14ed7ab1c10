// What other tools put into PNML that changes what a net can do, and that a `PetriNet` cannot express.
#pragma once

#include "structure.hpp"

namespace causeq::pnml {

/// Throws InputError. `what` is a plural, such as `colours`.
[[noreturn]] void refuse(const XmlDocument& document, Element where, std::string_view what);

/// Throws InputError if `annotation` holds anything that `value_of` would pass over, but for layout and tools' notes.
/// `what` is its name in a message.
void require_one_value(const XmlDocument& document, Element annotation, std::string_view what);

/// The same for the annotation `tag` of `node`, which must not have two.
void require_one_value(const XmlDocument& document, Element node, std::string_view tag, std::string_view what);

/// Throws InputError for colours, data guards, priorities, constraints on time, and unknown elements on an arc, a
/// marking or a capacity.
void refuse_extensions(const XmlDocument& document, const Structure& structure, Budget& budget);

/// The ages of the tokens that an arc of TAPAAL's accepts, such as `[0,inf)`, without spaces. Empty for another arc.
[[nodiscard]] std::string interval_of(Element arc);

}  // namespace causeq::pnml
