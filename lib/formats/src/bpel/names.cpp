#include "names.hpp"

#include <fmt/core.h>

#include "causeq/base/text.hpp"

namespace causeq::bpel {
namespace {

bool is_decimal(char32_t code) { return '0' <= code && code <= '9'; }

/// The digits, and those letters that XML and the modelling language have in common.
bool is_alphanumeric(char32_t code) {
  if (code < 0x80) return std::isalnum(static_cast<int>(code)) != 0;
  return (0xC0 <= code && code <= 0x1FFF && code != 0xD7 && code != 0xF7) || (0x3040 <= code && code <= 0xD7FF);
}

}  // namespace

// Directly after a letter or a digit, `-` is `'`, `.` is `''`, and `_` is doubled unless the part is the last. Any
// other character is `'''` and six hexadecimal digits. So the length of a run of `_` or `'` tells what it stands for.
std::string event_label(std::string_view direction, std::span<const std::string> parts) {
  std::string label(direction);
  for (const std::string& part : parts) {
    label += '_';
    bool follows_letter = false;
    for (std::string_view rest = part; !rest.empty();) {
      const auto [code, size] = first_character(rest);
      if (is_alphanumeric(code)) {
        label += rest.substr(0, size);
      } else if (follows_letter && code == '_') {
        label += &part == &parts.back() ? "_" : "__";
      } else if (follows_letter && (code == '-' || code == '.')) {
        label += code == '-' ? "'" : "''";
      } else {
        label += fmt::format("'''{:06X}", static_cast<std::uint32_t>(code));
      }
      follows_letter = is_alphanumeric(code);
      rest.remove_prefix(size);
    }
  }
  return label;
}

Names::Names() {
  // The reserved words, and those built-in names that a declaration would hide from the translation.
  for (const char* word :
       {"tau",   "delta",  "eps",    "sum", "par",    "block", "hide",      "show",      "rename",
        "theta", "unless", "shadow", "new", "create", "if",    "true",      "false",     "_",
        "τ",     "δ",      "ε",      "ϵ",   "for",    "Bool",  "interrupt", "Terminate", "Address"}) {
    take(word);
  }
}

std::string Names::fresh(std::string_view wish) {
  std::string base = wish.empty() || is_decimal(wish.front()) ? "_" : "";
  while (!wish.empty()) {
    const auto [code, size] = first_character(wish);
    base += is_alphanumeric(code) ? wish.substr(0, size) : "_";
    wish.remove_prefix(size);
  }
  std::string name = base;
  while (!take(name)) name = fmt::format("{}_{}", base, ++uses_[base]);
  return name;
}

}  // namespace causeq::bpel
