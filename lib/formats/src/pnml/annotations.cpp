#include "annotations.hpp"

namespace causeq::pnml {

std::string value_of(Element annotation) {
  if (!annotation) return {};
  if (const Element token = child_of(annotation, "token")) annotation = token;
  Element holder = child_of(annotation, "text");
  if (!holder) holder = child_of(annotation, "value");
  if (!holder && annotation.attribute("value")) return on_one_line(annotation.attribute("value").value());
  std::string text;
  for (const Element part : holder ? holder : annotation) text += part.value();
  return on_one_line(text);
}

bool has_annotation(Element node, std::string_view tag) { return child_of(node, tag) || attribute_of(node, tag); }

std::string annotation(Element node, std::string_view tag) {
  if (const Element child = child_of(node, tag)) return value_of(child);
  const pugi::xml_attribute attribute = attribute_of(node, tag);
  return attribute ? on_one_line(attribute.value()) : std::string();
}

std::string setting(Element node, std::string_view key) {
  if (has_annotation(node, key)) return lower_case(annotation(node, key));
  return lower_case(value_of(node.find_node(
      [&](Element part) { return has_tag(part, "property") && lower_case(part.attribute("key").value()) == key; })));
}

bool may_stand_anywhere(Element part) {
  return part.type() != pugi::node_element || has_tag(part, "graphics") || has_tag(part, "toolspecific");
}

bool is_kind_flag(Element node) {
  const std::string tag = tag_of(node);
  return tag.starts_with("inhibitor") || tag.starts_with("reset");
}

std::string written_name(Element node) {
  // YAPNE writes `<n>`.
  return has_annotation(node, "name") ? annotation(node, "name") : value_of(child_of(node, "n"));
}

std::string name_of(Element node) {
  const std::string name = written_name(node);
  return name.empty() ? on_one_line(node.attribute("id").value()) : name;
}

}  // namespace causeq::pnml
