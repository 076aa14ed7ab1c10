#include <fmt/core.h>

#include <algorithm>

#include "causeq/report/explanation.hpp"
#include "causeq/report/pipelines.hpp"
#include "causeq/report/text.hpp"
#include "causeq/report/wording.hpp"
#include "complaint.hpp"

namespace causeq {
namespace {

std::string percent_encoded(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    result += special.find(c) == std::string_view::npos ? std::string(1, c) : fmt::format("%{:02X}", int{c});
  }
  return result;
}

std::string annotation(std::string_view level, const Diagnostic& place, std::string_view title, std::string_view text) {
  const auto property = [](std::string_view value) {
    return without_workflow_commands(percent_encoded(printable(value), "%:,"), kTextEscapes);
  };
  std::string properties;
  if (!place.file.empty()) properties += fmt::format("file={},", property(place.file));
  if (place.line > 0) properties += fmt::format("line={},", place.line);
  if (place.column > 0) properties += fmt::format("col={},", place.column);
  if (text.ends_with('\n')) text.remove_suffix(1);
  return fmt::format("::{} {}title={}::{}\n", level, properties, property(title),
                     percent_encoded(without_workflow_commands(text, kTextEscapes), "%\n"));
}

std::string annotation(std::string_view level, const Diagnostic& diagnostic) {
  std::string text = printable(diagnostic.message);
  for (const std::string& note : notes(diagnostic)) text += '\n' + printable(note);
  return annotation(level, diagnostic, "causeq", text);
}

/// Markdown in which `text`, which ends a line, stands as it is: its fence is longer than any run of backticks in it.
std::string fenced(const std::string& text) {
  std::size_t longest = 2;
  std::size_t run = 0;
  for (const char c : text) {
    run = c == '`' ? run + 1 : 0;
    longest = std::max(longest, run);
  }
  return fmt::format("{0}text\n{1}{0}\n\n", std::string(longest + 1, '`'), text);
}

/// The values of `-D`, the errors, the checks that failed, those that are undecided, remarks on the rest, and warnings.
std::vector<std::string> summary_entries(const Report& report) {
  std::vector<std::string> entries;
  if (!report.constants.empty()) entries.push_back(fenced(fmt::format("with {}\n", printable(definitions(report)))));
  for (const Diagnostic& error : report.all_errors())
    entries.push_back(fenced(diagnostic_text(error, Severity::kError, {})));
  for (const Status wanted : {Status::kFailed, Status::kUndecided}) {
    for (const Claim& claim : report.claims) {
      for (const Decision& decision : claim.decisions) {
        if (status(claim, decision) == wanted) entries.push_back(fenced(account(claim, decision)));
      }
    }
  }
  for (const Claim& claim : report.claims) {
    const auto passes = [&](const Decision& decision) { return status(claim, decision) == Status::kPassed; };
    const std::string remarks = remarks_text(remark_sentences(claim));
    if (!remarks.empty() && std::ranges::all_of(claim.decisions, passes))
      entries.push_back(fenced(heading_text(claim, {}) + remarks));
  }
  for (const Diagnostic& warning : report.warnings)
    entries.push_back(fenced(diagnostic_text(warning, Severity::kWarning, {})));
  return entries;
}

}  // namespace

// The runner skips all white space of Unicode before `::`, so only visible ASCII is taken to start a line.
std::string without_workflow_commands(std::string_view text, Escapes escapes) {
  if (text.find("::") == std::string_view::npos && text.find("##[") == std::string_view::npos) return std::string(text);
  std::string result;
  bool starts_line = true;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (starts_line && text.substr(i, 2) == "::") {
      result += escapes.colon;
    } else if (c == '[' && text.substr(0, i).ends_with("##")) {
      result += escapes.bracket;
    } else {
      result += c;
    }
    starts_line = c == '\n' || c == '\r' || (starts_line && (c <= ' ' || c > '~'));
  }
  return result;
}

std::string github_annotations(const Report& report) {
  std::string text;
  for (const Diagnostic& error : report.all_errors()) text += annotation("error", error);
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) {
      const Status outcome = status(claim, decision);
      if (outcome == Status::kPassed) continue;
      text += annotation(outcome == Status::kFailed ? "error" : "warning", {.file = claim.file, .line = claim.line},
                         claim.name,
                         printable(complaint(claim, decision)) + '\n' + remarks_text(remark_sentences(decision)) +
                             details_text(decision, {}));
    }
  }
  // Last, so that they do not crowd out an undecided check.
  for (const Diagnostic& warning : report.warnings) text += annotation("warning", warning);
  return text;
}

std::string github_summary(const Report& report, std::size_t used) {
  // GitHub drops the whole summary of a step that is longer.
  constexpr std::size_t kMostBytes = std::size_t{1} << 20;
  constexpr std::size_t kRoomForLastLine = 100;
  if (report.errors.empty() && report.claims.empty()) return {};
  std::string text = fmt::format("### causeq: {}\n\n", summary(report.tally()));
  const auto fits = [&](std::size_t more) { return used + text.size() + more + kRoomForLastLine <= kMostBytes; };
  if (!fits(0)) return {};
  std::size_t left_out = 0;
  for (const std::string& entry : summary_entries(report)) {
    if (fits(entry.size())) {
      text += entry;
    } else {
      ++left_out;
    }
  }
  return left_out == 0 ? text : text + fmt::format("There is no room for {} more; see the log.\n\n", left_out);
}

}  // namespace causeq
