// The pictures of the HTML report, as inline SVG. Their colours come from the style sheet.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "causeq/base/function_ref.hpp"
#include "causeq/explore/state_space.hpp"

namespace causeq::drawing {

using Run = std::span<const Trace::Entry>;

/// Of the pictures' monospaced font, in pixels.
inline constexpr int kCharacterWidth = 7;

/// From this many, things of one kind are drawn as one.
inline constexpr std::size_t kPileSize = 5;

inline constexpr std::string_view kNoEvents = R"(<p class="none">no events</p>)";

/// The label of an event, or if it is hidden its action.
[[nodiscard]] const std::string& shown_name(const EventDescription& event);

/// `Map(1)!Task(2)` as `Map(…)!Task(…)`.
[[nodiscard]] std::string kind_of(std::string_view name);

/// `50 × Map(…)`, or for one thing its name.
[[nodiscard]] std::string pile_name(std::size_t count, std::string_view name);

/// One event, or many concurrent ones of one kind.
struct Pile {
  std::size_t layer = 0;  ///< the length of the longest chain of causes before it
  std::vector<std::uint32_t> events;
};

/// The events of `run`, layer by layer. Only those for which `group` is the same share a pile.
[[nodiscard]] std::vector<Pile> piles(Run run, FunctionRef<std::string(const EventDescription&)> group);

/// `text` as the content of an element or of a quoted attribute.
[[nodiscard]] std::string escaped(std::string_view text);

/// `text`, cut short enough for a picture. It is printable but not escaped.
[[nodiscard]] std::string caption(std::string_view text);

[[nodiscard]] int width_of(std::string_view caption);

/// All about an event, as a tooltip.
[[nodiscard]] std::string tooltip(const EventDescription& event);

[[nodiscard]] std::string svg(int width, int height, std::string_view description, std::string_view content);

/// The Hasse diagram of the visible events of `run`. What `other`, the run of the other side, lacks is highlighted.
[[nodiscard]] std::string observed_order(Run run, Run other);

/// The Hasse diagram of all events.
[[nodiscard]] std::string full_order(Run run);

[[nodiscard]] std::string_view style_sheet();

}  // namespace causeq::drawing
