// The elements and attributes of WS-BPEL that are translated or have no bearing on the order of messages.
#pragma once

#include "../xml.hpp"

namespace causeq::bpel {

/// Throws one InputError for all that is not among them, is missing, or stands where it may not.
void check_schema(const XmlDocument& document, Budget& budget);

/// The name of an element of WS-BPEL without its prefix. It is empty for any other node, such as an extension.
[[nodiscard]] std::string_view bpel_tag(pugi::xml_node node);

[[nodiscard]] bool is_activity(pugi::xml_node node);

/// The children of `parent` that have this `bpel_tag`; and the first of them, or a null node.
[[nodiscard]] std::vector<pugi::xml_node> elements(pugi::xml_node parent, std::string_view tag, Budget& budget);
[[nodiscard]] pugi::xml_node element(pugi::xml_node parent, std::string_view tag, Budget& budget);

/// The text directly inside `node`, which comments and CDATA sections may cut into pieces.
[[nodiscard]] std::string text_in(pugi::xml_node node);

/// The two halves of a qualified name that is written at `node`. The namespace is empty if none is declared.
[[nodiscard]] std::string_view local_name(std::string_view name);
[[nodiscard]] std::string namespace_of(std::string_view name, pugi::xml_node node);

/// Whether `word` is among those of `list`, which has a space between each two.
[[nodiscard]] bool lists(std::string_view list, std::string_view word);

/// `text` as valid UTF-8 on one line, with single spaces between its words and none around them.
[[nodiscard]] std::string normalised(std::string_view text);

/// The `normalised` value of an attribute; empty if there is none.
[[nodiscard]] std::string value_of(pugi::xml_node node, const char* attribute);

}  // namespace causeq::bpel
