// Reports for continuous integration.
#pragma once

#include <string>

#include "causeq/report/report.hpp"

namespace causeq {

/// JUnit XML: a suite for each file, and a case for each check and relation. An undecided one is an `error`, since
/// a skipped case would let a pipeline pass on what nobody has shown.
[[nodiscard]] std::string junit_report(const Report& report);

/// How a format writes `:` and `[` so that they start no workflow command. JSON and markup keep their meaning.
struct Escapes {
  std::string_view colon;
  std::string_view bracket;
};
inline constexpr Escapes kTextEscapes{"\\:", "\\["};
inline constexpr Escapes kJsonEscapes{"\\u003a", "\\u005b"};
inline constexpr Escapes kMarkupEscapes{"&#58;", "&#91;"};

/// `text`, which starts a line, made fit for the log of GitHub Actions. Its runner obeys `::` at the start of a line,
/// and `##[` anywhere.
[[nodiscard]] std::string without_workflow_commands(std::string_view text, Escapes escapes);

/// GitHub Actions' workflow commands, one line for each error, warning and check that did not pass.
[[nodiscard]] std::string github_annotations(const Report& report);

/// Markdown for a GitHub job's summary, since a step shows only ten annotations of a kind. It is cut to fit after the
/// `used` bytes that the step has written. Empty if the command has neither checks nor errors.
[[nodiscard]] std::string github_summary(const Report& report, std::size_t used);

}  // namespace causeq
