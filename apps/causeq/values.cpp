#include "values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace causeq::app {
namespace {

[[noreturn]] void refuse(std::string_view option, std::string_view wanted, std::string_view text) {
  throw InputError(fmt::format("{} takes {}, not `{}`", option, wanted, text));
}

struct Quantity {
  double number = -1;  ///< negative if there is none
  std::string unit;    ///< in lower case
};

Quantity parse_quantity(std::string_view text) {
  Quantity quantity;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), quantity.number).ptr;
  if (!std::isfinite(quantity.number)) quantity.number = -1;
  for (const unsigned char c : trimmed(text.substr(end - text.data())))
    quantity.unit += static_cast<char>(std::tolower(c));
  return quantity;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> parts;
  int depth = 0;
  for (std::size_t begin = 0, i = 0; i <= text.size(); ++i) {
    if (i < text.size() && text[i] == '"' && text.find('"', i + 1) != std::string_view::npos) i = text.find('"', i + 1);
    if (i < text.size() && text[i] == '(') ++depth;
    if (i < text.size() && text[i] == ')') --depth;
    if (i < text.size() && (text[i] != ',' || depth > 0)) continue;
    std::string_view part = trimmed(text.substr(begin, i - begin));
    if (part.starts_with('"') && part.find('"', 1) == part.size() - 1) part = part.substr(1, part.size() - 2);
    if (!part.empty()) parts.emplace_back(part);
    begin = i + 1;
  }
  return parts;
}

std::uint64_t parse_count(std::string_view option, std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error == std::errc{} && end == text.data() + text.size() && least <= count && count <= most) return count;
  refuse(option,
         most == UINT64_MAX ? fmt::format("a whole number from {}", least)
                            : fmt::format("a number from {} to {}", least, most),
         text);
}

std::uint64_t parse_size(std::string_view option, std::string_view text) {
  constexpr std::string_view kAbstractions = "kmgt";
  auto [bytes, unit] = parse_quantity(text);
  if (const std::size_t power = unit.empty() ? std::string::npos : kAbstractions.find(unit[0]);
      power != std::string::npos) {
    bytes = std::ldexp(bytes, 10 * static_cast<int>(power + 1));
    unit.erase(0, unit.ends_with("ib") ? 2 : 1);
  }
  if (bytes < 1 || bytes >= 0x1p63 || !(unit.empty() || unit == "b")) refuse(option, "a size such as 512M or 4G", text);
  return static_cast<std::uint64_t>(bytes);
}

double parse_duration(std::string_view option, std::string_view text) {
  const auto [number, unit] = parse_quantity(text);
  const double scale = unit.empty() || unit == "s" ? 1 : unit == "m" ? 60 : unit == "h" ? 3600 : 0;
  if (number * scale <= 0) refuse(option, "a time such as 0.5, 90, 10m or 2h", text);
  return number * scale;
}

syntax::Definition parse_definition(std::string_view option, std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || equals == 0) refuse(option, "NAME=VALUE", text);
  return {std::string(trimmed(text.substr(0, equals))), std::string(text.substr(equals + 1))};
}

}  // namespace causeq::app
