#include "causeq/report/pipelines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "causeq/report/explanation.hpp"
#include "causeq/report/text.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

std::string complaint(const Claim& claim, const Decision& decision) {
  if (!claim.expected) return fmt::format("{} under {}", name(decision.verdict), name(decision.relation));
  return fmt::format("expected {} under {}, but the verdict is {}", name(*claim.expected), name(decision.relation),
                     name(decision.verdict));
}

/// All that is known of a check that did not pass. It starts with the complaint, since GitLab shows no `message`.
std::string account(const Claim& claim, const Decision& decision) {
  return complaint(claim, decision) + '\n' + heading_text(claim, {}) + details_text(decision, {});
}

/// Jenkins takes what follows the last dot for the class, and the rest for its package. So `models/v1.2/shop.aptc`
/// becomes `models.v1_2.shop`.
std::string class_name(const std::string& file) {
  std::vector<std::string> parts;
  for (std::string part : std::filesystem::path(file).replace_extension().lexically_normal().relative_path()) {
    if (part == "." || part == ".." || part.empty()) continue;
    std::ranges::replace(part, '.', '_');
    parts.push_back(std::move(part));
  }
  return parts.empty() ? "causeq" : joined(parts, ".");
}

void set(pugi::xml_node node, const char* attribute, std::string_view text) {
  node.append_attribute(attribute) = printable(text).c_str();
}

class JUnit {
 public:
  JUnit() : root_(add_group(document_, "testsuites", "causeq")) {}

  void add(const Claim& claim, const Decision& decision) {
    pugi::xml_node test = add_case(claim.file, claim.line, fmt::format("{} [{}]", claim.name, name(decision.relation)));
    set(test, "time", fmt::format("{:.3f}", decision.seconds));
    const Status outcome = status(claim, decision);
    if (outcome == Status::kPassed) return;
    add_problem(test, outcome == Status::kFailed ? "failure" : "error", complaint(claim, decision),
                account(claim, decision));
  }

  void add(const Diagnostic& error) {
    add_problem(add_case(error.file, error.line, "input"), "error", error.message,
                diagnostic_text(error, Severity::kError, {}));
  }

  [[nodiscard]] std::string text() const {
    std::ostringstream out;
    document_.save(out, "  ");
    return out.str();
  }

 private:
  static pugi::xml_node add_group(pugi::xml_node parent, const char* tag, std::string_view name) {
    pugi::xml_node group = parent.append_child(tag);
    set(group, "name", name);
    for (const char* counter : {"tests", "failures", "errors"}) group.append_attribute(counter) = 0;
    return group;
  }

  void count(pugi::xml_node test, const std::string& counter) {
    for (pugi::xml_node group : {test.parent(), root_}) {
      group.attribute(counter.c_str()) = group.attribute(counter.c_str()).as_uint() + 1;
    }
  }

  pugi::xml_node add_case(const std::string& file, std::uint64_t line, std::string_view name) {
    const std::string suite_name = file.empty() ? "causeq" : file;
    pugi::xml_node& suite = suites_[suite_name];
    if (!suite) suite = add_group(root_, "testsuite", suite_name);
    pugi::xml_node test = suite.append_child("testcase");
    // Readers merge cases of one name, and checks may share theirs.
    const unsigned repeat = ++uses_[fmt::format("{}\n{}", class_name(file), name)];
    set(test, "name", repeat == 1 ? std::string(name) : fmt::format("{} ({})", name, repeat));
    set(test, "classname", class_name(file));
    if (!file.empty()) set(test, "file", file);
    if (line > 0) set(test, "line", std::to_string(line));
    count(test, "tests");
    return test;
  }

  void add_problem(pugi::xml_node test, const std::string& tag, std::string_view message, const std::string& details) {
    pugi::xml_node problem = test.append_child(tag.c_str());
    set(problem, "message", message);
    problem.text() = details.c_str();
    count(test, tag + "s");
  }

  pugi::xml_document document_;
  pugi::xml_node root_;
  std::map<std::string, pugi::xml_node> suites_;
  std::map<std::string, unsigned> uses_;
};

std::string percent_encoded(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    result += special.find(c) == std::string_view::npos ? std::string(1, c) : fmt::format("%{:02X}", int{c});
  }
  return result;
}

std::string annotation(std::string_view level, const Diagnostic& place, std::string_view title, std::string_view text) {
  const auto property = [](std::string_view value) { return percent_encoded(printable(value), "%:,"); };
  std::string properties;
  if (!place.file.empty()) properties += fmt::format("file={},", property(place.file));
  if (place.line > 0) properties += fmt::format("line={},", place.line);
  if (place.column > 0) properties += fmt::format("col={},", place.column);
  if (text.ends_with('\n')) text.remove_suffix(1);
  return fmt::format("::{} {}title={}::{}\n", level, properties, property(title), percent_encoded(text, "%\n"));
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

/// The errors; or else the checks that failed, those that are undecided, and the warnings.
std::vector<std::string> summary_entries(const Report& report) {
  std::vector<std::string> entries;
  for (const Diagnostic& error : report.errors) entries.push_back(fenced(diagnostic_text(error, Severity::kError, {})));
  if (!entries.empty()) return entries;
  for (const Status wanted : {Status::kFailed, Status::kUndecided}) {
    for (const Claim& claim : report.claims) {
      for (const Decision& decision : claim.decisions) {
        if (status(claim, decision) == wanted) entries.push_back(fenced(account(claim, decision)));
      }
    }
  }
  for (const Diagnostic& warning : report.warnings)
    entries.push_back(fenced(diagnostic_text(warning, Severity::kWarning, {})));
  return entries;
}

}  // namespace

std::string junit_report(const Report& report) {
  JUnit junit;
  for (const Diagnostic& error : report.errors) junit.add(error);
  if (!report.errors.empty()) return junit.text();
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) junit.add(claim, decision);
  }
  return junit.text();
}

std::string github_annotations(const Report& report) {
  std::string text;
  for (const Diagnostic& error : report.errors) text += annotation("error", error);
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) {
      const Status outcome = status(claim, decision);
      if (outcome == Status::kPassed) continue;
      text += annotation(outcome == Status::kFailed ? "error" : "warning", {.file = claim.file, .line = claim.line},
                         claim.name, complaint(claim, decision) + '\n' + details_text(decision, {}));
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
  std::string text = fmt::format(
      "### causeq: {}\n\n", report.errors.empty() ? summary(report.tally()) : counted(report.errors.size(), "error"));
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
