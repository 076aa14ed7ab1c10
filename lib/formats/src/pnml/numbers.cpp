#include "numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "../plain_text.hpp"
#include "refusals.hpp"

namespace causeq::pnml {

Numbers::Numbers(const XmlDocument& document) : document_(document) {
  for (const Element element : document.root()) {
    if (has_tag(element, "constant")) constants_.emplace(name_of(element), value_of(element));
  }
}

std::optional<std::uint32_t> Numbers::tokens(Element node, std::string_view tag, std::string_view what) {
  const std::string text = annotation(node, tag);
  const Element written = child_of(node, tag);
  const Element where = written ? written : node;
  if (text.empty()) return std::nullopt;
  if (text.find("#(") != std::string::npos) refuse(document_, where, "weights that depend on the marking");
  return text.find(',') == std::string::npos ? number(text, where, what) : of_one_colour(text, where, what);
}

/// PIPE writes a list of colours and numbers: `Default,3,Red,0`.
std::uint32_t Numbers::of_one_colour(std::string_view list, Element where, std::string_view what) {
  std::uint32_t total = 0;
  for (std::string_view rest = list; !rest.empty();) {
    const auto next_field = [&] {
      const std::string_view field = rest.substr(0, rest.find(','));
      rest.remove_prefix(std::min(rest.size(), field.size() + 1));
      return trimmed(field);
    };
    const std::string_view colour = next_field();
    // `1,000` is refused: it is neither read as a thousand nor as the colour `1`.
    const bool is_name = colour.find_first_not_of("+0123456789") != std::string_view::npos;
    const std::uint32_t count = number(is_name ? next_field() : list, where, what);
    if (count == 0) continue;
    if (colour_.empty()) colour_ = colour;
    if (colour != colour_ || total != 0) refuse(document_, where, "colours");
    total = count;
  }
  return total;
}

/// Beside a `weight`, TAPAAL's inscription is an interval of ages, or a 1 that means nothing.
std::uint32_t Numbers::weight(Element arc) {
  const std::uint32_t stated = tokens(arc, "weight", "weight").value_or(1);
  const std::uint32_t inscribed = interval_of(arc).empty() ? tokens(arc, "inscription", "weight").value_or(1) : 1;
  if (stated == 0 || inscribed == 0) document_.fail(arc, "the weight of an arc must be at least 1");
  if (stated != 1 && inscribed != 1 && stated != inscribed) {
    document_.fail(arc, fmt::format("this arc has two weights, {} and {}", inscribed, stated));
  }
  return std::max(stated, inscribed);
}

std::optional<std::uint32_t> Numbers::capacity(Element place) const {
  const auto is_bound = [](const std::string& text) {
    return !text.empty() && text != "-1" && !lower_case(text).starts_with("inf");
  };
  const Element inner =
      place.find_node([&](Element node) { return tag_of(node).ends_with("capacity") && is_bound(value_of(node)); });
  const std::string text = inner ? value_of(inner) : annotation(place, "capacity");
  const std::uint32_t capacity = is_bound(text) ? number(text, inner ? inner : place, "capacity") : 0;
  return capacity == 0 ? std::nullopt : std::optional(capacity);
}

/// XML Schema allows a plus sign, and a program that keeps its numbers as reals writes `2.0`.
std::uint32_t Numbers::number(std::string_view text, Element where, std::string_view what) const {
  const auto constant = constants_.find(text);
  std::string_view digits = constant == constants_.end() ? text : constant->second;
  if (digits.starts_with('+')) digits.remove_prefix(1);
  if (digits.ends_with(".0")) digits.remove_suffix(2);
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc{} || end != digits.data() + digits.size()) {
    document_.fail(where, fmt::format("the {} `{}` is not a whole number from 0 to {}", what, text, UINT32_MAX));
  }
  return value;
}

}  // namespace causeq::pnml
