// The pictures of the HTML report, as inline SVG. Their colours come from the style sheet.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "causeq/explore/state_space.hpp"

namespace causeq::drawing {

using Run = std::span<const Trace::Entry>;

/// Of the pictures' monospaced font, in pixels.
inline constexpr int kCharacterWidth = 7;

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

/// A lane for each actor, and an arrow for each message.
[[nodiscard]] std::string sequence_chart(Run run);

[[nodiscard]] std::string_view style_sheet();

}  // namespace causeq::drawing
