// The elements and attributes of WS-BPEL that are translated or have no bearing on the order of messages.
#pragma once

#include "../xml.hpp"

namespace causeq::bpel {

/// Throws one InputError for all that is not among them, is missing, or stands where it may not.
void check_schema(const XmlDocument& document, Budget& budget);

/// The name of an element of WS-BPEL without its prefix. It is empty for any other node, such as an extension.
[[nodiscard]] std::string_view bpel_tag(pugi::xml_node node);

[[nodiscard]] bool is_activity(pugi::xml_node node);

/// `text` as valid UTF-8 on one line, with single spaces between its words and none around them.
[[nodiscard]] std::string normalised(std::string_view text);

/// The `normalised` value of an attribute; empty if there is none.
[[nodiscard]] std::string value_of(pugi::xml_node node, const char* attribute);

}  // namespace causeq::bpel
