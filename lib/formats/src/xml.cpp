#include "xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "causeq/base/text.hpp"
#include "plain_text.hpp"

namespace causeq {
namespace {

char lower_letter(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

const char* local_name(pugi::xml_node node) {
  const char* const name = node.name();
  const char* const colon = std::strrchr(name, ':');
  return colon == nullptr ? name : colon + 1;
}

bool lowers_to(const char* text, std::string_view lower) {
  return std::ranges::all_of(lower, [&](char letter) { return lower_letter(*text++) == letter; }) && *text == '\0';
}

/// The name in the reference `&name;` that `text` starts with, if it does.
std::string_view entity_at(std::string_view text) {
  if (!text.starts_with('&')) return {};
  const std::size_t end = text.find_first_of(";&<>#\"' \t\n", 1);
  return end != std::string_view::npos && text[end] == ';' ? text.substr(1, end - 1) : std::string_view();
}

/// In lower case; empty if none is named. pugixml would give up at a fault in the declaration, as in `version=1.0`.
std::string declared_encoding(const std::string& bytes) {
  constexpr std::size_t kLongestDeclaration = 200;
  std::string head = bytes.substr(0, kLongestDeclaration);
  if (head.starts_with(kEbcdicDeclaration)) head = convert(head, "IBM037").text;
  head = lower_case(trimmed(head.substr(0, head.find("?>"))));
  const std::size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (!head.starts_with("<?xml") || open == std::string::npos) return {};
  return to_utf8(head.substr(open + 1, head.find(head[open], open + 1) - open - 1));
}

/// As `decode_text`, but in the encoding that the file declares. Editors change the encoding and leave the declaration,
/// so valid UTF-8 is read as that. Adds to `notes` where the file is not what it says.
std::string decode_xml(std::string bytes, const std::string& file, std::vector<Diagnostic>& notes) {
  const std::string encoding = declared_encoding(bytes);
  // `decode_text` tells the forms of Unicode apart by itself.
  if (encoding.empty() || encoding.starts_with("ucs") || encoding == "unicode" || encoding.ends_with("ascii") ||
      (encoding.starts_with("utf") && !encoding.ends_with('7'))) {
    if (std::optional<Diagnostic> guess = check_encoding(bytes, file)) notes.push_back(std::move(*guess));
    return decode_text(std::move(bytes), file);
  }
  const bool is_utf8 = utf8_prefix(bytes) == bytes.size();
  if (is_utf8 && count_characters(bytes) != bytes.size()) {
    notes.push_back({.file = file,
                     .line = 1,
                     .message = fmt::format("the file declares `{}`, but looks like UTF-8 and is read so", encoding)});
    return decode_text(std::move(bytes), file);
  }
  // Files that declare Latin-1 often have the quotes and dashes of Windows-1252, where Latin-1 has control codes.
  if (encoding.ends_with("8859-1") || encoding.ends_with("1252") || encoding == "latin1" || encoding == "latin-1")
    return decode_text(std::move(bytes), file);
  Conversion whole = convert(bytes, encoding);
  if (whole.bytes_left == 0) return decode_text(std::move(whole.text), file);
  if (!whole.is_known && is_utf8) return decode_text(std::move(bytes), file);
  throw InputError(Diagnostic{
      .file = file,
      .line = static_cast<std::uint64_t>(std::ranges::count(whole.text, '\n')) + 1,
      .message = whole.is_known
                     ? fmt::format("this line is not in `{}`, which the file declares", encoding)
                     : fmt::format("the encoding `{}` is not known here; save the file as UTF-8", encoding)});
}

}  // namespace

XmlDocument::XmlDocument(std::string bytes, std::string name, Budget& budget, unsigned options)
    : name_(std::move(name)) {
  constexpr std::size_t kTreeBytesPerByte = 8;
  budget.claim(kTreeBytesPerByte * bytes.size());
  text_ = decode_xml(std::move(bytes), name_, notes_);
  budget.poll();
  text_ = with_plain_spaces(std::move(text_));
  const auto load = [&] {
    budget.poll();
    return document_.load_buffer(text_.data(), text_.size(), options, pugi::encoding_utf8);
  };
  pugi::xml_parse_result result = load();
  if (result.status == pugi::status_bad_attribute || result.status == pugi::status_bad_pi) {
    text_ = with_straight_quotes(std::move(text_));
    result = load();
  }
  if (result.status == pugi::status_out_of_memory) throw LimitReached(Limit::kMemory, "the system has no more memory");
  if (!result)
    throw InputError(at_offset(result.offset, "this is not well-formed XML: " + lower_case(result.description())));
  // pugixml accepts any number of roots.
  for (pugi::xml_node other = root().next_sibling(); other; other = other.next_sibling()) {
    if (other.type() != pugi::node_element) continue;
    fail(other, fmt::format("this `<{}>` starts a second document; save each to its own file", other.name()));
  }
}

// pugixml leaves an unknown reference `&n;` as text, which then looks just like `&amp;n;`. So this scans the file's
// text.
void XmlDocument::refuse_document_types(Budget& budget) const {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kVerbatim{
      {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}};
  constexpr std::array<std::string_view, 5> kPredefined{"amp", "lt", "gt", "quot", "apos"};
  const std::string_view text = text_;
  Pacer pacer(budget);
  for (std::size_t at = text.find_first_of("<&"); at != std::string_view::npos; at = text.find_first_of("<&", at)) {
    pacer.step();
    const std::string_view rest = text.substr(at);
    const auto refuse = [&](const std::string& message) {
      throw InputError(at_offset(static_cast<std::ptrdiff_t>(at), message));
    };
    if (rest.starts_with("<!ATTLIST")) refuse("default attributes of a document type are not applied; write them out");
    if (const std::string_view name = entity_at(rest); !name.empty() && std::ranges::count(kPredefined, name) == 0) {
      refuse(fmt::format("the entity `&{};` is not expanded; write its text in its place", name));
    }
    const auto* const verbatim =
        std::ranges::find_if(kVerbatim, [&](auto ends) { return rest.starts_with(ends.first); });
    at = verbatim == kVerbatim.end() ? at + 1 : text.find(verbatim->second, at + verbatim->first.size());
  }
}

void XmlDocument::fail(pugi::xml_node node, const std::string& message) const { throw InputError(at(node, message)); }

Diagnostic XmlDocument::at(pugi::xml_node node, const std::string& message) const {
  // pugixml points at the name, after the `<`.
  return at_offset(node.offset_debug() - 1, message);
}

Diagnostic XmlDocument::at_offset(std::ptrdiff_t offset, const std::string& message) const {
  Diagnostic diagnostic{.file = name_, .message = to_utf8(message)};
  if (offset >= 0) {
    const std::string_view before = std::string_view(text_).substr(0, offset);
    const std::size_t start = before.rfind('\n') + 1;
    diagnostic.line = std::ranges::count(before, '\n') + 1;
    diagnostic.column = count_characters(before.substr(start)) + 1;
    diagnostic.excerpt = text_.substr(start, text_.find('\n', start) - start);
  }
  return diagnostic;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = lower_letter(letter);
  return lower;
}

std::string tag_of(pugi::xml_node node) { return lower_case(local_name(node)); }

bool has_tag(pugi::xml_node node, std::string_view tag) { return lowers_to(local_name(node), tag); }

pugi::xml_attribute attribute_of(pugi::xml_node node, std::string_view name) {
  return node.find_attribute([&](pugi::xml_attribute attribute) { return lowers_to(attribute.name(), name); });
}

pugi::xml_node child_of(pugi::xml_node node, std::string_view tag) {
  return node.find_child([&](pugi::xml_node child) { return has_tag(child, tag); });
}

std::string on_one_line(std::string_view text) {
  std::string line;
  for (const char character : trimmed(text)) {
    const bool is_space = static_cast<unsigned char>(character) <= ' ';
    if (!is_space || !line.ends_with(' ')) line += is_space ? ' ' : character;
  }
  return to_utf8(line);
}

}  // namespace causeq
