// XML as people save it, parsed by pugixml, with errors that point into the text. A strict parser would refuse
// files that tools and people do write, such as one with a bare `&` in a name or with the wrong encoding declared.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/base/errors.hpp"

namespace causeq {

/// `<?xm` in EBCDIC.
inline constexpr std::string_view kEbcdicDeclaration = "\x4C\x6F\xA7\x94";

class XmlDocument {
 public:
  /// Throws InputError unless `bytes` are well-formed XML. Entities of a document type are never expanded.
  XmlDocument(std::string bytes, std::string name, Budget& budget, unsigned options = pugi::parse_default);

  /// Throws InputError at the first entity or default attribute, since only a document type gives those a meaning.
  void refuse_document_types(Budget& budget) const;

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  /// As it was parsed, in UTF-8: the offsets of nodes count its bytes.
  [[nodiscard]] const std::string& text() const { return text_; }

  /// What the user should hear of the encoding.
  [[nodiscard]] const std::vector<Diagnostic>& notes() const { return notes_; }

  /// `message` at the start of `node`. This takes time in proportion to the text.
  [[nodiscard]] Diagnostic at(pugi::xml_node node, const std::string& message) const;

  /// Throws InputError at the start of `node`.
  [[noreturn]] void fail(pugi::xml_node node, const std::string& message) const;

 private:
  [[nodiscard]] Diagnostic at_offset(std::ptrdiff_t offset, const std::string& message) const;

  std::string name_;
  std::vector<Diagnostic> notes_;
  std::string text_;
  pugi::xml_document document_;
};

/// The name of an element without its namespace prefix, in lower case, since tools differ in both.
[[nodiscard]] std::string tag_of(pugi::xml_node node);

/// Whether that is `tag`, which is quicker to ask.
[[nodiscard]] bool has_tag(pugi::xml_node node, std::string_view tag);

/// The first attribute whose name in lower case is `name`, or a null one.
[[nodiscard]] pugi::xml_attribute attribute_of(pugi::xml_node node, std::string_view name);

/// The first child whose `tag_of` is `tag`, or a null node.
[[nodiscard]] pugi::xml_node child_of(pugi::xml_node node, std::string_view tag);

[[nodiscard]] std::string lower_case(std::string_view text);

/// One line, with single spaces, which any label of a graph can hold.
[[nodiscard]] std::string on_one_line(std::string_view text);

}  // namespace causeq
