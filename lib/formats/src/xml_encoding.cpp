#include "xml_encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <optional>

#include "causeq/base/text.hpp"
#include "plain_text.hpp"
#include "xml.hpp"

namespace causeq {
namespace {

constexpr std::size_t kLongestDeclaration = 200;

struct Conversion {
  std::string text;  ///< up to the first fault
  bool is_whole = false;
};

/// Nothing if iconv does not know `encoding`.
std::optional<Conversion> converted(std::string bytes, const std::string& encoding) {
  // After a slash come options, such as one to drop what is faulty.
  if (encoding.find('/') != std::string::npos) return std::nullopt;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  Conversion result;
  char* in = bytes.data();
  std::size_t left = bytes.size();
  for (bool has_more = true; has_more;) {
    std::array<char, 4096> piece{};
    char* out = piece.data();
    std::size_t room = piece.size();
    has_more = iconv(converter, &in, &left, &out, &room) == SIZE_MAX && errno == E2BIG;
    result.text.append(piece.data(), out);
  }
  iconv_close(converter);
  result.is_whole = left == 0;
  return result;
}

/// In lower case; empty if none is named.
std::string declared_encoding(const std::string& bytes) {
  std::string head = bytes.substr(0, kLongestDeclaration);
  if (head.starts_with(kEbcdicDeclaration)) head = converted(head, "IBM037").value_or(Conversion{}).text;
  head = lower_case(trimmed(head.substr(0, head.find("?>"))));
  const std::size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (!head.starts_with("<?xml") || open == std::string::npos) return {};
  return to_utf8(head.substr(open + 1, head.find(head[open], open + 1) - open - 1));
}

/// A file whose declaration can be read byte by byte is not in UTF-16, whatever it says.
bool says_nothing(const std::string& encoding) {
  return encoding.empty() || encoding.starts_with("ucs") || encoding == "unicode" || encoding.ends_with("ascii") ||
         (encoding.starts_with("utf") && !encoding.ends_with('7'));
}

/// Files that declare Latin-1 often have the quotes and dashes of Windows-1252, where it has control codes.
bool is_western(const std::string& encoding) {
  return encoding.ends_with("8859-1") || encoding.ends_with("1252") || encoding == "latin1" || encoding == "latin-1";
}

}  // namespace

std::string decode_xml(std::string bytes, const std::string& file, std::vector<Diagnostic>& notes) {
  const std::string encoding = declared_encoding(bytes);
  if (says_nothing(encoding)) {
    if (std::optional<Diagnostic> guess = check_encoding(bytes, file)) notes.push_back(std::move(*guess));
    return decode_text(std::move(bytes), file);
  }
  // Editors leave the declaration as it is, and other encodings are seldom valid UTF-8 by chance.
  const bool is_utf8 = utf8_prefix(bytes) == bytes.size();
  if (is_utf8 && count_characters(bytes) != bytes.size()) {
    notes.push_back({.file = file,
                     .line = 1,
                     .message = fmt::format("the file declares `{}`, but looks like UTF-8 and is read so", encoding)});
    return decode_text(std::move(bytes), file);
  }
  if (is_western(encoding)) return decode_text(std::move(bytes), file);

  std::optional<Conversion> conversion = converted(bytes, encoding);
  if (!conversion && is_utf8) return decode_text(std::move(bytes), file);
  if (conversion && conversion->is_whole) return decode_text(std::move(conversion->text), file);
  throw InputError(Diagnostic{
      .file = file,
      .line = conversion ? static_cast<std::uint64_t>(std::ranges::count(conversion->text, '\n')) + 1 : 1,
      .message = conversion ? fmt::format("this line is not in `{}`, which the file declares", encoding)
                            : fmt::format("the encoding `{}` is not known here; save the file as UTF-8", encoding)});
}

}  // namespace causeq
