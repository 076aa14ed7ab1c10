#include "causeq/base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <iterator>

#include "causeq/base/errors.hpp"
#include "causeq/base/input_file.hpp"

namespace causeq {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

[[noreturn]] void refuse(const std::string& file, std::string message) {
  throw InputError(Diagnostic{.file = file, .message = std::move(message)});
}

constexpr auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 128; };

bool is_character(utf::code_point code) { return code != utf::illegal && code != utf::incomplete; }

void append(std::string& text, utf::code_point code) { utf::utf_traits<char>::encode(code, std::back_inserter(text)); }

char32_t from_windows_1252(unsigned char byte) {
  // Where Latin-1 has control codes. The five that the code page leaves out stay as they are.
  constexpr std::u32string_view kFrom128 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(kFrom128.size() == 32);
  return byte >= 128 && byte < 160 ? kFrom128[byte - 128] : byte;
}

template <class Unit>
std::string from_units(std::string_view bytes, bool big_endian, const std::string& file) {
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
    units[i / sizeof(Unit)] |= static_cast<Unit>(Unit{static_cast<unsigned char>(bytes[i])} << (8 * place));
  }
  std::string text;
  bool whole = bytes.size() % sizeof(Unit) == 0;
  for (auto next = units.begin(); whole && next != units.end();) {
    const utf::code_point code = utf::utf_traits<Unit>::decode(next, units.end());
    whole = is_character(code);
    if (whole) append(text, code);
  }
  if (!whole) refuse(file, fmt::format("the file looks like UTF-{} but is damaged or cut short", 8 * sizeof(Unit)));
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

DetectedEncoding detect_encoding(std::string_view head) {
  constexpr std::array<std::pair<std::string_view, Encoding>, 5> kMarks{{{"\xEF\xBB\xBF"sv, Encoding::kBytes},
                                                                         {"\xFF\xFE\0\0"sv, Encoding::kUtf32Little},
                                                                         {"\0\0\xFE\xFF"sv, Encoding::kUtf32Big},
                                                                         {"\xFF\xFE"sv, Encoding::kUtf16Little},
                                                                         {"\xFE\xFF"sv, Encoding::kUtf16Big}}};
  for (const auto& [mark, encoding] : kMarks) {
    if (head.starts_with(mark)) return {encoding, mark.size()};
  }
  // Every format that we read starts with two ASCII characters.
  if (head.size() < 4) return {};
  if (head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0) return {Encoding::kUtf16Little, 0};
  if (head[0] != 0 && head.substr(1, 3) == "\0\0\0"sv) return {Encoding::kUtf32Little, 0};
  if (head.starts_with("\0\0\0"sv) && head[3] != 0) return {Encoding::kUtf32Big, 0};
  if (head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0) return {Encoding::kUtf16Big, 0};
  return {};
}

std::string to_utf8(std::string bytes) {
  if (std::ranges::all_of(bytes, is_ascii)) return bytes;
  std::string text;
  text.reserve(bytes.size());
  for (std::string_view rest = bytes; !rest.empty();) {
    const Character next = first_character(rest);
    append(text, next.size > 0 ? next.code : from_windows_1252(static_cast<unsigned char>(rest.front())));
    rest.remove_prefix(std::max<std::size_t>(next.size, 1));
  }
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
  if (detect_encoding(bytes).encoding != Encoding::kBytes) return std::nullopt;
  const std::size_t valid_size = utf8_prefix(bytes);
  if (valid_size == bytes.size()) return std::nullopt;
  std::string valid(bytes.substr(0, valid_size));
  unify_line_ends(valid);
  return encoding_guessed(file, std::ranges::count(valid, '\n') + 1);
}

std::string decode_text(std::string bytes, const std::string& file) {
  if (bytes.starts_with("\x1F\x8B")) refuse(file, "the file is compressed with gzip; unpack it first");
  const auto [encoding, mark_size] = detect_encoding(bytes);
  bytes.erase(0, mark_size);
  std::string text;
  if (encoding == Encoding::kBytes) {
    text = to_utf8(std::move(bytes));
  } else if (encoding == Encoding::kUtf16Little || encoding == Encoding::kUtf16Big) {
    text = from_units<char16_t>(bytes, encoding == Encoding::kUtf16Big, file);
  } else {
    text = from_units<char32_t>(bytes, encoding == Encoding::kUtf32Big, file);
  }
  if (text.find('\0') != std::string::npos) refuse(file, "the file holds zero bytes, so it is not plain text");
  unify_line_ends(text);
  return text;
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
  return is_character(code) ? Character{code, static_cast<std::size_t>(next - text.data())} : Character{};
}

std::size_t count_characters(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, utf::utf_traits<char>::is_lead));
}

}  // namespace causeq
