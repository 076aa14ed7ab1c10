#include "console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <set>
#include <utility>

#include "causeq/base/function_ref.hpp"
#include "causeq/base/machine.hpp"
#include "causeq/report/html.hpp"
#include "causeq/report/json.hpp"
#include "causeq/report/pipelines.hpp"
#include "causeq/report/wording.hpp"
#include "commands.hpp"

namespace causeq::app {
namespace {

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0 && environment("TERM") != "dumb"; }

bool takes_colour(int descriptor) { return is_terminal(descriptor) && environment("NO_COLOR").empty(); }

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool is_standard_output(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

}  // namespace

void StandardError::write(std::string_view text) try {
  is_open_ = is_open_ && write_all(STDERR_FILENO, text, budget_);
} catch (const LimitReached&) {
  is_open_ = false;
}

ProgressLine::ProgressLine(StandardError& errors, bool is_logged)
    : errors_(errors), is_logged_(is_logged), next_(started_ + std::chrono::milliseconds(is_logged ? 5000 : 500)) {}

void ProgressLine::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (now < next_) return;
  next_ = now + (is_logged_ ? std::clamp<Clock::duration>((now - started_) / 4, std::chrono::seconds(5),
                                                          std::chrono::minutes(1))
                            : std::chrono::milliseconds(100));
  std::string line = fmt::format("{}: {}", progress.phase, counted(progress.states, "state"));
  if (progress.transitions > 0) line += ", " + counted(progress.transitions, "transition");
  line +=
      fmt::format(", {} MiB, {:.0f} s", resident_memory() >> 20, std::chrono::duration<double>(now - started_).count());
  if (is_logged_) return errors_.write(line + "\n");
  errors_.write(fmt::format("\r{}\x1b[K", line.substr(0, terminal_width() - 1)));
  shown_ = true;
}

void ProgressLine::clear() {
  if (std::exchange(shown_, false)) errors_.write("\r\x1b[K");
}

Console::Console(const Arguments& arguments, const std::atomic<bool>& interrupt)
    : arguments_(arguments),
      // A launcher gives its ranks a terminal for their output, wherever that goes.
      style_{!arguments.cluster && takes_colour(standard_output_users() > 0 ? STDERR_FILENO : STDOUT_FILENO),
             arguments.destinations.traces},
      budget_(limits(interrupt)),
      progress_(errors_, !is_terminal(STDERR_FILENO)),
      inputs_(input_options(), report_) {}

Limits Console::limits(const std::atomic<bool>& interrupt) {
  Limits limits = arguments_.limits;
  limits.interrupt = &interrupt;
  if ((is_terminal(STDERR_FILENO) || arguments_.cluster) && !arguments_.destinations.quiet) {
    limits.on_progress = [this](const Progress& progress) { progress_.show(progress); };
  }
  return limits;
}

InputOptions Console::input_options() {
  const Destinations& to = arguments_.destinations;
  InputOptions options = arguments_.input;
  // A simulation looks at one state at a time.
  if (arguments_.command == simulate_command) options.cluster = nullptr;
  options.hash = to.json || !to.json_file.empty() || !to.html.empty();
  if (!to.quiet) options.on_warning = [this](const Diagnostic& warning) { print(warning, Severity::kWarning); };
  return options;
}

CheckOptions Console::check_options() {
  CheckOptions options = arguments_.checks;
  options.on_decision = [this](const Claim& claim) {
    const std::size_t latest = claim.decisions.size() - 1;
    if (latest == 0) print((report_.claims.size() > 1 ? "\n" : "") + heading_text(claim, style_));
    print(decision_text(claim, latest, style_));
  };
  return options;
}

int Console::standard_output_users() const {
  const Destinations& to = arguments_.destinations;
  int users = to.json ? 1 : 0;
  for (const std::string* path : {&to.json_file, &to.junit, &to.html, &arguments_.output}) {
    if (is_standard_output(*path)) ++users;
  }
  return users;
}

void Console::open_reports() {
  const Destinations& to = arguments_.destinations;
  if (to.json) sinks_.push_back({json_report, std::make_unique<OutputFile>("-", budget_)});
  if (standard_output_users() > 1) {
    throw InputError(Diagnostic{.message = "only one result can go to standard output",
                                .notes = {"--json-file FILE writes the JSON elsewhere"}});
  }
  std::set<std::string> taken{arguments_.output};
  for (const auto& [path, render] : {std::pair{&to.json_file, &json_report}, std::pair{&to.junit, &junit_report},
                                     std::pair{&to.html, &html_report}}) {
    if (path->empty()) continue;
    if (!taken.insert(*path).second)
      throw InputError(Diagnostic{.file = *path, .message = "two results go to this file"});
    // Most likely the name of the report was forgotten, and this is an input.
    if (kind_by_name(*path))
      throw InputError(Diagnostic{.file = *path, .message = "a report may not have this ending"});
    sinks_.push_back({render, std::make_unique<OutputFile>(*path, budget_)});
  }
}

void Console::emit(std::string_view text) {
  progress_.clear();
  if (standard_output_users() > 0) return errors_.write(text);
  OutputFile out("-", budget_);
  out.write(text);
  out.commit();
}

void Console::print(std::string_view text) {
  if (!arguments_.destinations.quiet && !arguments_.destinations.json) emit(text);
}

void Console::print(const Diagnostic& diagnostic, Severity severity) {
  progress_.clear();
  errors_.write(diagnostic_text(diagnostic, severity, {takes_colour(STDERR_FILENO)}));
}

ExitCode Console::give_up(const std::string& reason) {
  report_.figures = {{"verdict", std::string(name(Verdict::kUndecided))}, {"reason", reason}};
  progress_.clear();
  if (!arguments_.destinations.json) errors_.write(fmt::format("causeq: undecided: {}\n", printable(reason)));
  return ExitCode::kUndecided;
}

// Nobody asked for it on the command line, so its failure is not the command's.
void Console::write_job_summary() {
  const std::string path(environment("GITHUB_STEP_SUMMARY"));
  if (path.empty()) return;
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  const std::string text = github_summary(report_, unknown ? 0 : size);
  if (text.empty()) return;
  try {
    OutputFile file(path, budget_, OutputFile::Mode::kAppend);
    file.write(text);
    file.commit();
  } catch (const InputError& error) {
    print(error.diagnostics().front(), Severity::kWarning);
  }
}

std::optional<ExitCode> Console::write_reports() {
  progress_.clear();
  std::optional<ExitCode> failure;
  const auto attempt = [&](FunctionRef<void()> write) {
    try {
      write();
    } catch (const InputError& error) {
      print(error.diagnostics().front(), Severity::kError);
      report_.errors.push_back(error.diagnostics().front());
      failure = ExitCode::kBadInput;
    } catch (const LimitReached& limit) {
      print({.message = fmt::format("{} while a report was waiting for its reader", limit.what())}, Severity::kError);
      failure = failure.value_or(ExitCode::kUndecided);
    }
  };
  // Standard output is first among the sinks. It comes last, so that it can tell of the failure of a file.
  for (; !sinks_.empty(); sinks_.pop_back()) {
    attempt([&] {
      sinks_.back().file->write(sinks_.back().render(report_));
      sinks_.back().file->commit();
    });
  }
  if (environment("GITHUB_ACTIONS") == "true") attempt([&] { emit(github_annotations(report_)); });
  attempt([&] { write_job_summary(); });
  return failure;
}

}  // namespace causeq::app
