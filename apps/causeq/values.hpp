// The values of options. Those that take the name of an option throw InputError with it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "causeq/syntax/parse.hpp"

namespace causeq::app {

/// Splits at the commas that are outside brackets and double quotes. Trims the parts, and unquotes them.
[[nodiscard]] std::vector<std::string> split_list(std::string_view text);

[[nodiscard]] std::string_view trimmed(std::string_view text);

/// A whole number from `least` to `most`.
[[nodiscard]] std::uint64_t parse_count(std::string_view option, std::string_view text, std::uint64_t least,
                                        std::uint64_t most);

/// Bytes, from such as `512M`, `4G` or `1.5GiB`.
[[nodiscard]] std::uint64_t parse_size(std::string_view option, std::string_view text);

/// Seconds, from such as `0.5`, `90s`, `10m` or `2h`.
[[nodiscard]] double parse_duration(std::string_view option, std::string_view text);

/// `NAME=VALUE`.
[[nodiscard]] syntax::Definition parse_definition(std::string_view option, std::string_view text);

}  // namespace causeq::app
