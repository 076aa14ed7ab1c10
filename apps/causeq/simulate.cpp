#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <random>
#include <sstream>

#include "causeq/base/input_file.hpp"
#include "causeq/base/text.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/run/simulator.hpp"
#include "commands.hpp"
#include "values.hpp"

namespace causeq::app {
namespace {

constexpr std::string_view kHelp = R"(  N or LABEL        take that event
  undo [N]          take back the last event, or the last N
  reset             go back to the start
  list              show the events that can happen, with their direct causes
  run               show the events so far
  state             show the threads, mailboxes and variables
  replay A, B, ...  take a run with these labels, and the silent events that it needs
  next [N]          take the next event of the run that --replay gave, or the next N
  random N [SEED]   take up to N events at random; a SEED restarts the random numbers
  quit
Several commands on a line are separated by `;`.
)";

RecordedRun choose_run(const Arguments& arguments, const Subject& subject, Budget& budget) {
  std::vector<RecordedRun> runs = recorded_runs(read_text(arguments.replay, budget), arguments.replay);
  const std::vector<std::string>& only = arguments.checks.only;
  std::erase_if(runs, [&](const RecordedRun& run) {
    return !only.empty() && std::find(only.begin(), only.end(), run.check) == only.end();
  });
  if (runs.empty()) {
    throw InputError(Diagnostic{.file = arguments.replay,
                                .message = only.empty()
                                               ? "this report has no witness"
                                               : fmt::format("no check named `{}` has a witness", only.front())});
  }
  for (const RecordedRun& run : runs) {
    if (arguments.side ? run.hand == arguments.side : run.term == subject.term) return run;
  }
  const std::string second =
      runs.size() > 1 && runs[1].hand == Hand::kRight ? fmt::format(" and `{}`", runs[1].term) : "";
  throw InputError(Diagnostic{.file = arguments.replay,
                              .message = fmt::format("no witness is about `{}`", subject.term),
                              .notes = {fmt::format("the first is about `{}`{}", runs[0].term, second),
                                        "name one of them, or choose its run with --side left or --side right"}});
}

class Dialogue {
 public:
  Dialogue(Console& console, Simulator& simulator)
      : console_(console), simulator_(simulator), random_(console.arguments().seed) {}

  /// At a terminal a mistake is reported and the dialogue goes on. From a pipe it ends the command.
  void converse() {
    const bool typed = isatty(STDIN_FILENO) != 0;
    if (typed) console_.print("Type a number to take an event, or `help`.\n");
    if (!simulator_.run().empty()) show_run();
    show_enabled();
    for (std::string line; (typed ? console_.print("> ") : void()), read_line(line);) {
      try {
        if (!obey_line(to_utf8(line), !typed)) return;
      } catch (const InputError& error) {
        if (!typed) throw;
        for (const Diagnostic& diagnostic : error.diagnostics()) console_.print(diagnostic, Severity::kError);
      }
    }
    if (typed) console_.print("\n");
  }

 private:
  /// Returns false at the end of standard input.
  bool read_line(std::string& line) {
    std::size_t end = unread_.find('\n');
    for (std::array<char, 4096> piece{}; end == std::string::npos;) {
      console_.budget().poll();
      const std::size_t known = unread_.size();
      unread_.append(piece.data(), input_.read_some(piece));
      if (unread_.empty()) return false;
      end = unread_.size() == known ? known : unread_.find('\n', known);
    }
    line = unread_.substr(0, end);
    unread_.erase(0, end + 1);
    return true;
  }

  bool obey_line(const std::string& line, bool echo) {
    std::istringstream commands(line);
    for (std::string part; std::getline(commands, part, ';');) {
      console_.budget().poll();
      const std::string_view command = trimmed(part);
      if (command.empty()) continue;
      if (echo) console_.print(fmt::format("> {}\n", printable(command)));
      if (!obey(command)) return false;
    }
    return true;
  }

  bool obey(std::string_view command) {
    const std::string_view word = command.substr(0, command.find(' '));
    const std::string_view rest = trimmed(command.substr(word.size()));
    // A one-letter form gives way to an action of that name.
    const auto is = [&](std::string_view name) {
      return word == name || (word == name.substr(0, 1) && !find(command));
    };
    if (is("quit") || word == "exit") return false;
    if (is("help") || word == "?") {
      console_.print(kHelp);
    } else if (is("list")) {
      show_enabled();
    } else if (is("run")) {
      show_run();
    } else if (is("state")) {
      show_state();
    } else if (is("undo") || word == "reset") {
      undo(word == "reset" ? simulator_.run().size() : rest.empty() ? 1 : parse_count("`undo`", rest, 1, UINT64_MAX));
    } else if (is("next") && !find(command)) {
      take_recorded(rest.empty() ? 1 : parse_count("`next`", rest, 1, UINT64_MAX));
    } else if (word == "random" && !find(command)) {
      take_at_random(rest);
    } else {
      advance(word == "replay" ? rest : command, word == "replay");
    }
    return true;
  }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view text) const {
    const auto enabled = simulator_.enabled();
    for (std::size_t i = 0; i < enabled.size(); ++i) {
      if (text == std::to_string(i + 1)) return i;
    }
    for (std::size_t i = 0; i < enabled.size(); ++i) {
      if (text == enabled[i].event.label || text == enabled[i].event.action) return i;
    }
    return std::nullopt;
  }

  void advance(std::string_view text, bool whole_run) {
    const std::size_t before = simulator_.run().size();
    if (whole_run) {
      simulator_.follow(split_list(text));
    } else if (const std::optional<std::size_t> choice = find(text)) {
      simulator_.take(*choice);
    } else {
      throw InputError(
          Diagnostic{.message = fmt::format("`{}` is neither a command nor an event that can happen now", text),
                     .notes = {"`list` shows the events, and `help` the commands"}});
    }
    for (std::size_t i = before; i < simulator_.run().size(); ++i) {
      console_.budget().poll();
      show_event(i, simulator_.run()[i]);
    }
    show_enabled();
  }

  void take_recorded(std::uint64_t count) {
    for (; count > 0 && simulator_.take_recorded(); --count) {
      console_.budget().poll();
      show_event(simulator_.run().size() - 1, simulator_.run().back());
    }
    if (count > 0) console_.print("the run of the report ends here\n");
    show_enabled();
  }

  /// `words` are N and perhaps SEED.
  void take_at_random(std::string_view words) {
    const std::string_view first = words.substr(0, words.find_first_of(" \t"));
    const std::string_view seed = trimmed(words.substr(first.size()));
    const std::uint64_t count = parse_count("`random`", first, 1, UINT64_MAX);
    if (!seed.empty()) random_.seed(parse_count("the seed of `random`", seed, 0, UINT64_MAX));
    for (std::uint64_t i = 0; i < count && !simulator_.enabled().empty(); ++i) {
      console_.budget().poll();
      // The standard fixes the numbers of the generator, but not those of a distribution.
      const std::size_t choice = random_() % simulator_.enabled().size();
      // Shown first, so that the user sees the way to a fault.
      show_event(simulator_.run().size(), simulator_.enabled()[choice]);
      simulator_.take(choice);
    }
    show_enabled();
  }

  void show_event(std::size_t position, const Trace::Entry& entry) {
    const std::string changes = what_changes(entry.event);
    console_.print(fmt::format("#{} {}\n", position + 1,
                               printable(what_happens(entry.event) + (changes.empty() ? "" : "  " + changes))));
  }

  void undo(std::size_t count) {
    if (simulator_.run().empty() && count > 0) console_.print("nothing to undo\n");
    simulator_.undo(std::min(count, simulator_.run().size()));
    show_enabled();
  }

  void show_enabled() {
    if (const std::optional<Diagnostic>& fault = simulator_.fault()) {
      console_.print("an event fails:\n" + indented(diagnostic_text(*fault, Severity::kError, console_.style()), "  "));
    } else if (simulator_.snapshot().terminated) {
      console_.print(simulator_.enabled().empty() ? "terminated\n" : "can terminate\n");
    } else if (simulator_.enabled().empty()) {
      console_.print("stuck:\n");
      show_state();
    }
    if (simulator_.enabled().empty()) return;
    console_.print("enabled:\n" + indented(events_text(simulator_.enabled(), simulator_.run(), "#"), "  "));
  }

  void show_run() {
    const auto run = simulator_.run();
    console_.print(run.empty() ? "no events yet\n" : "run:\n" + indented(events_text(run, run, "#"), "  "));
  }

  void show_state() {
    for (const std::string& line : describe(simulator_.snapshot())) console_.print("  " + printable(line) + "\n");
  }

  Console& console_;
  Simulator& simulator_;
  std::mt19937_64 random_;
  InputFile input_{"-", console_.budget()};
  std::string unread_;
};

}  // namespace

ExitCode simulate_command(Console& console) {
  const Arguments& arguments = console.arguments();
  if (arguments.replay.empty() && (arguments.side || arguments.from_start || !arguments.checks.only.empty())) {
    throw InputError("--only, --side and --from-start go with --replay");
  }
  Operand& operand = console.operand();
  System& system = operand.side(console.budget()).system();
  std::optional<RecordedRun> run;
  if (!arguments.replay.empty()) run = choose_run(arguments, operand.subject(), console.budget());
  if (run && !run->whole)
    console.inputs().warn({.file = arguments.replay, .message = "this holds only the start of the run"});
  Simulator simulator(system, console.budget(), run ? &*run : nullptr);
  if (arguments.from_start) simulator.undo(simulator.run().size());
  if (run && run->loop_length != 0)
    console.print(
        fmt::format("The run goes on for ever: it repeats its last {}.\n", counted(run->loop_length, "event")));
  Dialogue(console, simulator).converse();
  return ExitCode::kPassed;
}

}  // namespace causeq::app
