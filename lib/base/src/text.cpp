#include "causeq/base/text.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <rapidjson/encodedstream.h>
#include <rapidjson/memorystream.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <iterator>

#include "causeq/base/errors.hpp"
#include "causeq/base/input_file.hpp"

namespace causeq {
namespace {

namespace utf = boost::locale::utf;

[[noreturn]] void refuse(const std::string& file, std::string message) {
  throw InputError(Diagnostic{.file = file, .message = std::move(message)});
}

constexpr auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 128; };

/// Each byte in UTF-8. The five that Windows-1252 leaves out are control codes, as in Latin-1.
std::array<std::string, 256> windows_1252() {
  std::array<std::string, 256> characters;
  for (unsigned byte = 0; byte < characters.size(); ++byte) {
    characters[byte] = convert(std::string(1, static_cast<char>(byte)), "CP1252").text;
    if (characters[byte].empty()) utf::utf_traits<char>::encode(byte, std::back_inserter(characters[byte]));
  }
  return characters;
}

}  // namespace

Encoding detect_encoding(std::string_view head) {
  // In the order of rapidjson::UTFType.
  constexpr std::array<Encoding, 5> kEncodings{
      {{"UTF-8", 3}, {"UTF-16LE", 2}, {"UTF-16BE", 2}, {"UTF-32LE", 4}, {"UTF-32BE", 4}}};
  std::string padded(head.substr(0, Encoding::kHeadSize));
  padded.resize(Encoding::kHeadSize, '\n');
  rapidjson::MemoryStream bytes(padded.data(), padded.size());
  const rapidjson::AutoUTFInputStream<char32_t, rapidjson::MemoryStream> text(bytes);
  const Encoding& found = kEncodings.at(text.GetType());
  return {found.name, text.HasBOM() ? found.mark_size : 0};
}

Conversion convert(std::string bytes, std::string_view encoding) {
  Conversion result{.bytes_left = bytes.size()};
  // After a slash come options of iconv, such as one to drop faulty bytes.
  if (encoding.find('/') != std::string_view::npos) return result;
  iconv_t converter = iconv_open("UTF-8", std::string(encoding).c_str());
  result.is_known = reinterpret_cast<std::intptr_t>(converter) != -1;
  if (!result.is_known) return result;
  char* in = bytes.data();
  for (bool has_more = true; has_more;) {
    std::array<char, 1 << 14> piece{};
    char* out = piece.data();
    std::size_t room = piece.size();
    has_more = iconv(converter, &in, &result.bytes_left, &out, &room) == SIZE_MAX && errno == E2BIG;
    result.text.append(piece.data(), out);
  }
  iconv_close(converter);
  return result;
}

Diagnostic damaged_text(const std::string& file, Encoding encoding) {
  return {.file = file, .message = fmt::format("the file looks like {:.6} but is damaged or cut short", encoding.name)};
}

std::string to_utf8(std::string bytes) {
  if (utf8_prefix(bytes) == bytes.size()) return bytes;
  static const std::array<std::string, 256> kWestern = windows_1252();
  std::string text;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t valid = utf8_prefix(rest);
    text += valid > 0 ? rest.substr(0, valid) : kWestern[static_cast<unsigned char>(rest.front())];
    rest.remove_prefix(std::max<std::size_t>(valid, 1));
  }
  return text;
}

std::string with_unix_line_ends(std::string text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  return text;
}

std::size_t utf8_prefix(std::string_view bytes) {
  auto size = static_cast<std::size_t>(std::ranges::find_if_not(bytes, is_ascii) - bytes.begin());
  while (const std::size_t next = first_character(bytes.substr(size)).size) size += next;
  return size;
}

Diagnostic encoding_guessed(const std::string& file, std::uint64_t line) {
  return {.file = file,
          .line = line,
          .message = "this line is not UTF-8, so the encoding was guessed to be Windows-1252",
          .notes = {"if it is another, convert the file, as with `iconv -f CP1251 -t UTF-8`"}};
}

std::optional<Diagnostic> check_encoding(std::string_view bytes, const std::string& file) {
  if (detect_encoding(bytes).is_wide()) return std::nullopt;
  const std::size_t valid_size = utf8_prefix(bytes);
  if (valid_size == bytes.size()) return std::nullopt;
  const std::string valid = with_unix_line_ends(std::string(bytes.substr(0, valid_size)));
  return encoding_guessed(file, std::ranges::count(valid, '\n') + 1);
}

std::string decode_text(std::string bytes, const std::string& file) {
  if (bytes.starts_with("\x1F\x8B")) refuse(file, "the file is compressed with gzip; unpack it first");
  const Encoding encoding = detect_encoding(bytes);
  bytes.erase(0, encoding.mark_size);
  Conversion whole =
      encoding.is_wide() ? convert(std::move(bytes), encoding.name) : Conversion{to_utf8(std::move(bytes))};
  if (whole.bytes_left != 0) throw InputError(damaged_text(file, encoding));
  if (whole.text.find('\0') != std::string::npos) refuse(file, "the file holds zero bytes, so it is not plain text");
  return with_unix_line_ends(std::move(whole.text));
}

std::string read_bytes(const std::string& path, Budget& budget, std::size_t max_bytes) {
  InputFile file(path, budget);
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (const std::size_t count = file.read_some(chunk)) {
    if (count > max_bytes - bytes.size()) {
      refuse(path, fmt::format("the file is larger than the limit of {} MiB", max_bytes >> 20));
    }
    bytes.append(chunk.data(), count);
    // A short file is read even when time is up, so that the report can name its checks.
    if (bytes.size() > count) budget.poll();
  }
  return bytes;
}

std::string read_text(const std::string& path, Budget& budget, std::size_t max_bytes) {
  return decode_text(read_bytes(path, budget, max_bytes), path);
}

std::string read_text(const std::string& path, std::size_t max_bytes) {
  Budget unlimited;
  return read_text(path, unlimited, max_bytes);
}

std::string without_spaces(std::string_view text) {
  std::string squeezed(text);
  std::erase_if(squeezed, [](char character) { return character == ' ' || character == '\t'; });
  return squeezed;
}

Character first_character(std::string_view text) {
  const char* next = text.data();
  const utf::code_point code = utf::utf_traits<char>::decode(next, text.data() + text.size());
  if (code == utf::illegal || code == utf::incomplete) return {};
  return {code, static_cast<std::size_t>(next - text.data())};
}

std::size_t count_characters(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, utf::utf_traits<char>::is_lead));
}

}  // namespace causeq
