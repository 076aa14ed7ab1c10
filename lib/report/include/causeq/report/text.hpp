// Reports for a terminal or a log. Each function gives whole lines.
#pragma once

#include <span>
#include <string>

#include "causeq/report/report.hpp"

namespace causeq {

struct TextStyle {
  bool colour = false;
  bool traces = false;  ///< show each run in full, with its hidden events, actors and source lines
};

enum class Severity : std::uint8_t { kWarning, kError };

/// `file:line:column: error: message`, then the line over a caret, then the notes.
[[nodiscard]] std::string diagnostic_text(const Diagnostic& diagnostic, Severity severity, TextStyle style);

[[nodiscard]] std::string heading_text(const Claim& claim, TextStyle style);

/// The verdict of `claim.decisions[position]`, and its details unless the one before it has the same.
[[nodiscard]] std::string decision_text(const Claim& claim, std::size_t position, TextStyle style);

/// Why the answer is no, or why it is not known, without indentation. Empty if it is yes.
[[nodiscard]] std::string details_text(const Decision& decision, TextStyle style);

/// A line for each remark, without indentation.
[[nodiscard]] std::string remarks_text(std::span<const std::string> sentences);

/// The totals, and the values of `-D` for which they hold.
[[nodiscard]] std::string summary_text(const Report& report, TextStyle style);

/// What never happens in each system, after an empty line. Empty unless that was asked for.
[[nodiscard]] std::string coverage_text(const Report& report, TextStyle style);

/// The table of all relations, and the reasons for the coarsest that fail.
[[nodiscard]] std::string spectrum_text(const Claim& claim, const Report::Frontier& frontier, TextStyle style);

/// A table of `rows`, numbered from 1, with who acts, what changes, and which events of `run` are the direct causes.
[[nodiscard]] std::string events_text(std::span<const Trace::Entry> rows, std::span<const Trace::Entry> run,
                                      std::string_view cause_mark = "");

/// `text` with `margin` in front of each line.
[[nodiscard]] std::string indented(std::string_view text, std::string_view margin);

}  // namespace causeq
