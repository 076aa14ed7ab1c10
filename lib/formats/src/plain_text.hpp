// Undoes what word processors and web pages do to UTF-8 text.
#pragma once

#include <string>
#include <string_view>

namespace causeq {

inline constexpr std::string_view kWhiteSpace = " \t\r\n\f\v";

[[nodiscard]] std::string_view trimmed(std::string_view text);

/// No-break spaces become spaces; zero-width spaces and stray byte-order marks go.
[[nodiscard]] std::string with_plain_spaces(std::string text);

[[nodiscard]] bool starts_with_curly_quote(std::string_view text);
[[nodiscard]] std::string with_straight_quotes(std::string text);

}  // namespace causeq
