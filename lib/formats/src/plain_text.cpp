#include "plain_text.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace causeq {
namespace {

struct Substitute {
  std::string_view fancy;
  std::string_view plain;
};

constexpr std::array<Substitute, 6> kSpaces{
    {{"\u00A0", " "}, {"\u2007", " "}, {"\u202F", " "}, {"\u3000", " "}, {"\u200B", ""}, {"\uFEFF", ""}}};
constexpr std::array<Substitute, 5> kQuotes{{{"“", "\""}, {"”", "\""}, {"„", "\""}, {"‘", "'"}, {"’", "'"}}};

std::string substituted(std::string text, std::span<const Substitute> substitutes) {
  if (std::ranges::all_of(text, [](char byte) { return static_cast<unsigned char>(byte) < 128; })) return text;
  std::string result;
  for (std::string_view rest = text; !rest.empty();) {
    const auto found = std::ranges::find_if(substitutes, [&](Substitute s) { return rest.starts_with(s.fancy); });
    const Substitute next = found != substitutes.end() ? *found : Substitute{rest.substr(0, 1), rest.substr(0, 1)};
    result += next.plain;
    rest.remove_prefix(next.fancy.size());
  }
  return result;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kWhiteSpace)));
  return text.substr(0, text.find_last_not_of(kWhiteSpace) + 1);
}

std::string with_plain_spaces(std::string text) { return substituted(std::move(text), kSpaces); }

bool starts_with_curly_quote(std::string_view text) {
  return std::ranges::any_of(kQuotes, [&](Substitute s) { return s.plain == "\"" && text.starts_with(s.fancy); });
}

std::string with_straight_quotes(std::string text) { return substituted(std::move(text), kQuotes); }

}  // namespace causeq
