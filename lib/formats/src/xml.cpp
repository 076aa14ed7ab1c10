#include "xml.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/base/errors.hpp"
#include "causeq/base/text.hpp"
#include "plain_text.hpp"

namespace causeq {
namespace {

/// The encoding that the XML declaration names, if reading it as UTF-8 or Windows-1252 would garble the text.
std::string foreign_encoding(const std::string& bytes) {
  constexpr std::size_t kLongestDeclaration = 200;
  const std::string head = lower_case(bytes.substr(0, std::min(bytes.find("?>"), kLongestDeclaration)));
  const std::size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (!head.starts_with("<?xml") || open == std::string::npos) return {};
  std::string name = head.substr(open + 1, head.find(head[open], open + 1) - open - 1);
  const bool known = name.starts_with("utf") || name.ends_with("8859-1") || name.ends_with("1252") ||
                     name.ends_with("ascii") || name == "latin1" || name == "latin-1";
  return known || to_utf8(bytes) == bytes ? std::string() : to_utf8(name);
}

}  // namespace

XmlDocument::XmlDocument(std::string bytes, std::string name, Budget& budget) : name_(std::move(name)) {
  if (const std::string encoding = foreign_encoding(bytes); !encoding.empty()) {
    fail_at(-1, fmt::format("the encoding `{}` is not supported; save the file as UTF-8", encoding));
  }
  constexpr std::size_t kTreeBytesPerByte = 8;
  budget.claim(kTreeBytesPerByte * bytes.size());
  text_ = with_plain_spaces(decode_text(std::move(bytes), name_));
  const auto load = [&] {
    return document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  };
  pugi::xml_parse_result result = load();
  if (result.status == pugi::status_bad_attribute || result.status == pugi::status_bad_pi) {
    text_ = with_straight_quotes(std::move(text_));
    result = load();
  }
  if (result.status == pugi::status_out_of_memory) throw LimitReached(Limit::kMemory, "the system has no more memory");
  if (!result) fail_at(result.offset, "this is not well-formed XML: " + lower_case(result.description()));
}

void XmlDocument::fail(pugi::xml_node node, const std::string& message) const {
  // pugixml points at the name, after the `<`.
  fail_at(node.offset_debug() - 1, message);
}

void XmlDocument::fail_at(std::ptrdiff_t offset, const std::string& message) const {
  Diagnostic diagnostic{.file = name_, .message = to_utf8(message)};
  if (offset >= 0) {
    const std::string_view before = std::string_view(text_).substr(0, offset);
    const std::size_t start = before.rfind('\n') + 1;
    diagnostic.line = std::ranges::count(before, '\n') + 1;
    diagnostic.column = count_characters(before.substr(start)) + 1;
    diagnostic.excerpt = text_.substr(start, text_.find('\n', start) - start);
  }
  throw InputError(diagnostic);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return lower;
}

std::string tag_of(pugi::xml_node node) {
  const std::string_view name = node.name();
  return lower_case(name.substr(name.rfind(':') + 1));
}

pugi::xml_node child_of(pugi::xml_node node, std::string_view tag) {
  return node.find_child([&](pugi::xml_node child) { return tag_of(child) == tag; });
}

}  // namespace causeq
