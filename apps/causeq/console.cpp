#include "console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <tuple>
#include <utility>

#include "causeq/base/containers.hpp"
#include "causeq/base/machine.hpp"
#include "causeq/report/explanation.hpp"
#include "causeq/report/html.hpp"
#include "causeq/report/json.hpp"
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

/// The file of an operand, also of one that the command will refuse.
std::string path_of(const std::string& operand) try {
  return parse_operand(operand).path;
} catch (const InputError& error) {
  return error.diagnostics().front().file;
}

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
      style_{!arguments.program.is_relayed && takes_colour(standard_output_users() > 0 ? STDERR_FILENO : STDOUT_FILENO),
             arguments.destinations.traces},
      is_in_github_actions_(environment("GITHUB_ACTIONS") == "true"),
      budget_(limits(interrupt)),
      progress_(errors_, !is_terminal(STDERR_FILENO)),
      inputs_(input_options(), report_) {}

Limits Console::limits(const std::atomic<bool>& interrupt) {
  Limits limits = arguments_.limits;
  limits.interrupt = &interrupt;
  const bool is_shown = (is_terminal(STDERR_FILENO) || arguments_.program.is_relayed) && !arguments_.destinations.quiet;
  limits.on_progress = [this, is_shown](const Progress& progress) {
    latest_ = progress;
    if (is_shown) progress_.show(progress);
  };
  return limits;
}

InputOptions Console::input_options() {
  const Destinations& to = arguments_.destinations;
  InputOptions options = arguments_.input;
  // A simulation looks at one state at a time.
  if (arguments_.command == simulate_command) options.backend = nullptr;
  options.tells_changes = arguments_.command == simulate_command;
  // A graph declares no final markings, so only without them is it equivalent to the net that it was made from.
  if (arguments_.command == explore_command || arguments_.command == reduce_command)
    options.final_markings = options.final_markings.value_or(false);
  options.on_error = [this](const Diagnostic& error) { print(error, Severity::kError); };
  options.on_model = [this](const std::string& path) { files_.add_input(path); };
  options.hash = to.json || !to.json_file.empty() || !to.html.empty();
  if (!to.quiet) options.on_warning = [this](const Diagnostic& warning) { print(warning, Severity::kWarning); };
  return options;
}

CheckOptions Console::check_options() {
  CheckOptions options = arguments_.checks;
  options.on_decision = [this](const Claim& claim) {
    const std::size_t latest = claim.decisions.size() - 1;
    if (latest == 0) print((std::exchange(has_printed_a_claim_, true) ? "\n" : "") + heading_text(claim, style_));
    print(decision_text(claim, latest, style_));
  };
  options.on_fault = [this](const Claim& claim, const Fault& fault) {
    print(diagnostic_of(claim, fault), Severity::kError);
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

void Console::note_files() {
  const Destinations& to = arguments_.destinations;
  if (to.json) files_.add_output("-");
  for (const std::string* path : {&arguments_.output, &to.json_file, &to.junit, &to.html}) {
    if (!path->empty()) files_.add_output(*path);
  }
  for (const std::string& operand : arguments_.operands)
    files_.add_input(arguments_.command == check_command ? operand : path_of(operand));
  if (!arguments_.replay.empty()) files_.add_input(arguments_.replay);
  if (arguments_.formula == "-") files_.add_input("-");
}

void Console::open_reports() {
  const Destinations& to = arguments_.destinations;
  if (to.json) sinks_.push_back({json_report, kJsonEscapes, std::make_unique<OutputFile>("-", budget_)});
  if (standard_output_users() > 1) {
    throw InputError(Diagnostic{.message = "only one result can go to standard output",
                                .notes = {"--json-file FILE writes the JSON elsewhere"}});
  }
  note_files();
  const std::array reports{std::tuple{&to.json_file, &json_report, kJsonEscapes},
                           std::tuple{&to.junit, &junit_report, kMarkupEscapes},
                           std::tuple{&to.html, &html_report, kMarkupEscapes}};
  std::vector<Diagnostic> failures;
  for (const auto& [path, render, escapes] : reports) {
    if (path->empty()) continue;
    // Most likely the name of the report was forgotten, and this is an input.
    if (kind_by_name(*path))
      throw InputError(Diagnostic{.file = *path, .message = "a report may not have this ending"});
    try {
      sinks_.push_back({render, escapes, std::make_unique<OutputFile>(*path, budget_)});
    } catch (const InputError& error) {
      failures.push_back(error.diagnostics().front());
    }
  }
  if (failures.empty()) return;
  if (sinks_.empty() && arguments_.output.empty()) throw InputError(failures);
  for (const Diagnostic& error : failures) note_failed_output(error);
}

std::string Console::for_log(std::string_view text, Escapes escapes) const {
  return is_in_github_actions_ ? without_workflow_commands(text, escapes) : std::string(text);
}

void Console::note_failed_output(const Diagnostic& error) {
  print(error, Severity::kError);
  output_errors_.push_back(error);
  failure_ = ExitCode::kBadInput;
}

/// The errors of outputs are kept apart during the work, which takes its answer from the report.
const Report& Console::final_report() {
  append(report_.errors, std::exchange(output_errors_, {}));
  return report_;
}

/// If `write` fails, the command goes on, and ends with the exit code for that.
void Console::attempt_output(FunctionRef<void()> write) {
  try {
    write();
  } catch (const InputError& error) {
    note_failed_output(error.diagnostics().front());
  } catch (const LimitReached& limit) {
    print({.message = fmt::format("{} while a report was waiting for its reader", limit.what())}, Severity::kError);
    failure_ = failure_.value_or(ExitCode::kUndecided);
  }
}

void Console::emit(std::string_view text) {
  progress_.clear();
  if (standard_output_users() > 0) return errors_.write(text);
  if (!std::exchange(has_standard_output_, false)) return;
  OutputFile out("-", budget_);
  out.write(text);
  out.commit();
  has_standard_output_ = true;
}

void Console::print(std::string_view text) {
  if (arguments_.destinations.quiet || arguments_.destinations.json) return;
  // If the text is the only result, its failure ends the work.
  if (sinks_.empty()) return emit(for_log(text));
  attempt_output([&] { emit(for_log(text)); });
}

void Console::print(const Diagnostic& diagnostic, Severity severity) {
  progress_.clear();
  errors_.write(for_log(diagnostic_text(diagnostic, severity, {takes_colour(STDERR_FILENO)})));
}

void Console::add_error(const Diagnostic& error) {
  print(error, Severity::kError);
  report_.errors.push_back(error);
}

ExitCode Console::give_up(const std::string& reason) {
  report_.figures = {{"verdict", std::string(name(Verdict::kUndecided))}, {"reason", reason}};
  progress_.clear();
  std::string text = fmt::format("causeq: undecided: {}\n", printable(reason));
  if (report_.explored) text += fmt::format("  {}\n", explanation(*report_.explored));
  if (!arguments_.destinations.json) errors_.write(for_log(text));
  return ExitCode::kUndecided;
}

// Nobody asked for it on the command line, so its failure is not the command's.
void Console::write_job_summary() {
  const std::string path(environment("GITHUB_STEP_SUMMARY"));
  if (path.empty()) return;
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  const std::string text = github_summary(final_report(), unknown ? 0 : size);
  if (text.empty()) return;
  try {
    files_.add_output(path);
    OutputFile file(path, budget_, OutputFile::Mode::kAppend);
    file.write(text);
    file.commit();
  } catch (const InputError& error) {
    print(error.diagnostics().front(), Severity::kWarning);
  }
}

std::optional<ExitCode> Console::write_reports() {
  progress_.clear();
  if (files_.has_clash())
    std::erase_if(sinks_, [](const Sink& sink) { return !is_standard_output(sink.file->path()); });
  // Standard output is first among the sinks. It comes last, so that it can tell of the failure of a file.
  for (; !sinks_.empty(); sinks_.pop_back()) {
    const Sink& sink = sinks_.back();
    attempt_output([&] {
      sink.file->write(for_log(sink.render(final_report()), sink.escapes));
      sink.file->commit();
    });
  }
  if (is_in_github_actions_) attempt_output([&] { emit(github_annotations(final_report())); });
  attempt_output([&] { write_job_summary(); });
  return failure_;
}

}  // namespace causeq::app
