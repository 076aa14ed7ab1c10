// Text as people save it, turned into UTF-8. Every reader of a user's file starts here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "causeq/base/budget.hpp"
#include "causeq/base/errors.hpp"

namespace causeq {

/// The largest file that is read into memory whole.
inline constexpr std::size_t kMaxTextBytes = std::size_t{64} << 20;

struct Encoding {
  static constexpr std::size_t kHeadSize = 4;  ///< the bytes that `detect_encoding` looks at

  std::string_view name;      ///< as iconv knows it; `UTF-8` also for a Western code page
  std::size_t mark_size = 0;  ///< the length of the byte-order mark, if there is one

  [[nodiscard]] bool is_wide() const { return name != "UTF-8"; }
};

/// The encoding of a file that starts with `head`. RapidJSON finds it by the byte-order mark, or else by the pattern of
/// zero bytes (RFC 4627). That works because every format that we read starts with two ASCII characters.
[[nodiscard]] Encoding detect_encoding(std::string_view head);

struct Conversion {
  std::string text;            ///< in UTF-8, up to the first character that is faulty or cut short
  std::size_t bytes_left = 0;  ///< from there on
  bool is_known = false;       ///< whether iconv knows the encoding; if not, all bytes are left
};

[[nodiscard]] Conversion convert(std::string bytes, std::string_view encoding);

/// The error for a file in UTF-16 or UTF-32 that `convert` cannot finish.
[[nodiscard]] Diagnostic damaged_text(const std::string& file, Encoding encoding);

/// `text` with `\n` for each CRLF and CR.
[[nodiscard]] std::string with_unix_line_ends(std::string text);

/// `bytes` as valid UTF-8. A byte that is no part of a UTF-8 sequence is read as Windows-1252, which holds Latin-1.
[[nodiscard]] std::string to_utf8(std::string bytes);

/// How much of the start of `bytes` is valid UTF-8.
[[nodiscard]] std::size_t utf8_prefix(std::string_view bytes);

/// The warning for a line that `to_utf8` has had to guess at.
[[nodiscard]] Diagnostic encoding_guessed(const std::string& file, std::uint64_t line);

/// That warning, if `decode_text` has to guess at the content of this whole file.
[[nodiscard]] std::optional<Diagnostic> check_encoding(std::string_view bytes, const std::string& file);

/// The content of a whole file as UTF-8, without its byte-order mark and with `\n` for each CRLF and CR.
/// Throws InputError, naming `file`, if it is cut short or is not text.
[[nodiscard]] std::string decode_text(std::string bytes, const std::string& file);

/// The bytes of the file at `path`, or of standard input for `-`.
/// Throws InputError if it cannot be read or holds more than `max_bytes`.
[[nodiscard]] std::string read_bytes(const std::string& path, Budget& budget, std::size_t max_bytes = kMaxTextBytes);

/// `read_bytes`, then `decode_text`.
[[nodiscard]] std::string read_text(const std::string& path, Budget& budget, std::size_t max_bytes = kMaxTextBytes);
/// The same, however long it takes.
[[nodiscard]] std::string read_text(const std::string& path, std::size_t max_bytes = kMaxTextBytes);

/// `text` without its spaces and tabs.
[[nodiscard]] std::string without_spaces(std::string_view text);

struct Character {
  char32_t code = 0;
  std::size_t size = 0;  ///< in bytes; 0 if the text is empty or does not start with valid UTF-8
};

[[nodiscard]] Character first_character(std::string_view text);

/// `text` is valid UTF-8.
[[nodiscard]] std::size_t count_characters(std::string_view text);

}  // namespace causeq
