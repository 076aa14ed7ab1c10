#include "drawing.hpp"

#include <fmt/core.h>

#include "causeq/base/text.hpp"
#include "causeq/report/wording.hpp"

namespace causeq::drawing {

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      case '\'': result += "&#39;"; break;
      default: result += c;
    }
  }
  return result;
}

std::string caption(std::string_view text) {
  constexpr std::size_t kLongest = 32;
  const std::string whole = printable(text);
  return count_characters(whole) <= kLongest ? whole : std::string(first_characters(whole, kLongest - 1)) + "…";
}

int width_of(std::string_view caption) {
  constexpr char32_t kFirstWide = 0x2e80;  // the scripts of East Asia take two cells
  int cells = 0;
  while (!caption.empty()) {
    const Character character = first_character(caption);
    cells += character.code >= kFirstWide ? 2 : 1;
    caption.remove_prefix(character.size);
  }
  return cells * kCharacterWidth;
}

std::string tooltip(const EventDescription& event) {
  const std::string who = who_acts(event);
  return fmt::format("<title>{}{}{}</title>", escaped(what_happens(event)), who.empty() ? "" : " — ", escaped(who));
}

std::string svg(int width, int height, std::string_view description, std::string_view content) {
  return fmt::format(R"(<svg width="{}" height="{}" role="img" aria-label="{}">{}</svg>)", width, height, description,
                     content);
}

}  // namespace causeq::drawing
