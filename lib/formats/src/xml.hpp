// XML as people save it, parsed by pugixml, with errors that point into the text.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "causeq/base/budget.hpp"

namespace causeq {

class XmlDocument {
 public:
  /// Throws InputError unless `bytes` are well-formed XML. Entities of a document type are never expanded.
  XmlDocument(std::string bytes, std::string name, Budget& budget);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }

  /// Throws InputError at the start of `node`.
  [[noreturn]] void fail(pugi::xml_node node, const std::string& message) const;

 private:
  [[noreturn]] void fail_at(std::ptrdiff_t offset, const std::string& message) const;

  std::string name_;
  std::string text_;
  pugi::xml_document document_;
};

/// The name of an element without its namespace prefix, in lower case, since tools differ in both.
[[nodiscard]] std::string tag_of(pugi::xml_node node);

/// The first child whose `tag_of` is `tag`, or a null node.
[[nodiscard]] pugi::xml_node child_of(pugi::xml_node node, std::string_view tag);

[[nodiscard]] std::string lower_case(std::string_view text);

}  // namespace causeq
