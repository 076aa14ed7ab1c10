#pragma once

#include <chrono>
#include <memory>
#include <string_view>

#include "arguments.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/base/output_file.hpp"
#include "causeq/report/pipelines.hpp"
#include "causeq/report/text.hpp"
#include "file_uses.hpp"

namespace causeq::app {

/// Once it fails, or a limit ends the wait for its reader, all further text is dropped: there is nobody to tell.
class StandardError {
 public:
  explicit StandardError(Budget& budget) : budget_(budget) {}

  void write(std::string_view text);

 private:
  Budget& budget_;
  bool is_open_ = true;
};

/// The one line on a terminal that shows how long work is going; or in a log, a new line now and then.
class ProgressLine {
 public:
  ProgressLine(StandardError& errors, bool is_logged);

  void show(const Progress& progress);
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  StandardError& errors_;
  bool is_logged_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point next_;
  bool shown_ = false;
};

/// All that a command needs from its surroundings: its arguments, inputs and budget, and the ways to its user.
class Console {
 public:
  /// `interrupt` is set when the user wants the work to stop.
  Console(const Arguments& arguments, const std::atomic<bool>& interrupt);

  [[nodiscard]] const Arguments& arguments() const { return arguments_; }
  [[nodiscard]] Report& report() { return report_; }
  [[nodiscard]] Inputs& inputs() { return inputs_; }
  [[nodiscard]] Budget& budget() { return budget_; }
  [[nodiscard]] TextStyle style() const { return style_; }

  /// The only operand of the command. It is read on first use.
  [[nodiscard]] Operand& operand() {
    if (operand_ == nullptr) operand_ = &inputs_.operands(arguments_.operands, budget_).front();
    return *operand_;
  }

  /// The options of the command, with each verdict printed as it comes.
  [[nodiscard]] CheckOptions check_options();

  /// The latest that the work has said of itself.
  [[nodiscard]] const Progress& progress() const { return latest_; }

  /// Opens the files of the reports, so that a bad path shows before the work and not after it. Throws InputError if
  /// an output is an input or another output, or if none can be opened.
  void open_reports();

  /// `text` such that a log of GitHub Actions, if there is one, finds no command in it.
  [[nodiscard]] std::string for_log(std::string_view text, Escapes escapes = kTextEscapes) const;

  /// Prints a result, unless text is not wanted. It goes to standard error if a file has standard output.
  void print(std::string_view text);
  void print(const Diagnostic& diagnostic, Severity severity);

  /// Prints an error, and adds it to the report.
  void add_error(const Diagnostic& error);

  /// Ends a command that a limit has stopped.
  ExitCode give_up(const std::string& reason);

  /// Writes each report that was asked for. If any output could not be written, returns the exit code for that.
  [[nodiscard]] std::optional<ExitCode> write_reports();

 private:
  struct Sink {
    std::string (*render)(const Report&);
    Escapes escapes;
    std::unique_ptr<OutputFile> file;
  };

  [[nodiscard]] InputOptions input_options();
  [[nodiscard]] Limits limits(const std::atomic<bool>& interrupt);
  [[nodiscard]] int standard_output_users() const;
  void note_files();
  void note_failed_output(const Diagnostic& error);
  [[nodiscard]] const Report& final_report();
  void attempt_output(FunctionRef<void()> write);
  void emit(std::string_view text);
  void write_job_summary();

  const Arguments& arguments_;
  TextStyle style_;
  bool is_in_github_actions_;
  Report report_;
  Budget budget_;
  StandardError errors_{budget_};
  ProgressLine progress_;
  Progress latest_;
  FileUses files_;
  Inputs inputs_;
  Operand* operand_ = nullptr;
  std::vector<Sink> sinks_;
  bool has_printed_a_claim_ = false;
  bool has_standard_output_ = true;  ///< until writing to it fails
  std::vector<Diagnostic> output_errors_;
  std::optional<ExitCode> failure_;  ///< of an output
};

}  // namespace causeq::app
