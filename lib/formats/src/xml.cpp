#include "xml.hpp"

#include <algorithm>
#include <cstring>

#include "causeq/base/text.hpp"
#include "plain_text.hpp"
#include "xml_encoding.hpp"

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

}  // namespace

XmlDocument::XmlDocument(std::string bytes, std::string name, Budget& budget) : name_(std::move(name)) {
  constexpr std::size_t kTreeBytesPerByte = 8;
  budget.claim(kTreeBytesPerByte * bytes.size());
  text_ = decode_xml(std::move(bytes), name_, notes_);
  budget.poll();
  text_ = with_plain_spaces(std::move(text_));
  const auto load = [&] {
    budget.poll();
    return document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  };
  pugi::xml_parse_result result = load();
  if (result.status == pugi::status_bad_attribute || result.status == pugi::status_bad_pi) {
    text_ = with_straight_quotes(std::move(text_));
    result = load();
  }
  if (result.status == pugi::status_out_of_memory) throw LimitReached(Limit::kMemory, "the system has no more memory");
  if (!result)
    throw InputError(at_offset(result.offset, "this is not well-formed XML: " + lower_case(result.description())));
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
