// The values that PNML attaches to nodes and arcs, wherever a tool puts them.
#pragma once

#include "../xml.hpp"

namespace causeq::pnml {

using Element = pugi::xml_node;

/// What an annotation says: in `<text>` or `<value>`, in an attribute `value`, or directly.
[[nodiscard]] std::string value_of(Element annotation);

/// Whether `node` has an annotation or an attribute `tag`, even an empty one.
[[nodiscard]] bool has_annotation(Element node, std::string_view tag);

/// The annotation `tag` of `node`, or else its attribute of that name; empty if it has neither.
[[nodiscard]] std::string annotation(Element node, std::string_view tag);

/// The same, or else the `<property key=...>` in one of its `toolspecific` elements, in lower case.
[[nodiscard]] std::string setting(Element node, std::string_view key);

/// Whether `part` is text, layout or a tool's note.
[[nodiscard]] bool may_stand_anywhere(Element part);

/// Whether `node`, inside an arc, says if that is an inhibitor or a reset arc.
[[nodiscard]] bool is_kind_flag(Element node);

/// Empty if it has none.
[[nodiscard]] std::string written_name(Element node);

/// Its name, or else its id.
[[nodiscard]] std::string name_of(Element node);

}  // namespace causeq::pnml
