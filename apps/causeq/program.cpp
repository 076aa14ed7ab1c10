#include "program.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>

#include "causeq/base/parallel.hpp"
#include "console.hpp"

namespace causeq::app {
namespace {

/// How long an interrupted command may take to write its reports before the alarm ends it.
constexpr unsigned kGraceSeconds = 20;

void on_interrupt(int /*signal*/) {
  // A later signal is a user who will not wait. One that follows at once is the same, sent to the process group too.
  if (!interrupted.exchange(true)) {
    alarm(kGraceSeconds);
  } else if (alarm(kGraceSeconds) + 1 < kGraceSeconds) {
    _exit(static_cast<int>(ExitCode::kUndecided));
  }
}

ExitCode fail(Console& console, const std::vector<Diagnostic>& errors, ExitCode code) {
  for (const Diagnostic& error : errors) console.add_error(error);
  return code;
}

ExitCode run(Console& console, const std::exception_ptr& usage_error) {
  try {
    console.open_reports();
    if (usage_error) std::rethrow_exception(usage_error);
    const Arguments& arguments = console.arguments();
    ExitCode code = ExitCode::kPassed;
    if (arguments.help.empty()) {
      with_threads(arguments.threads, [&] { code = arguments.command(console); });
    } else {
      console.print(arguments.help);
    }
    return code;
  } catch (const InputError& error) {
    return fail(console, error.diagnostics(), ExitCode::kBadInput);
  } catch (const LimitReached& limit) {
    return console.give_up(limit.what());
  } catch (const std::bad_alloc&) {
    return console.give_up("the system refused more memory");
  } catch (const std::exception& error) {
    const Diagnostic diagnostic{.message = std::string("internal error: ") + error.what(),
                                .notes = {"this is a fault of causeq; please report it with the input"}};
    return fail(console, {diagnostic}, ExitCode::kInternalError);
  }
}

}  // namespace

std::atomic<bool> interrupted{false};

// Each is opened so that using it still fails, under its name in /dev too.
void reserve_standard_descriptors() {
  if (fcntl(STDIN_FILENO, F_GETFD) < 0) open("/dev/null", O_WRONLY);
  for (const int output : {STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(output, F_GETFD) < 0) open("/", O_RDONLY);
  }
}

void handle_signals() {
  // A closed pipe and a file that is too large become errors of the write that meets them.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Without SA_RESTART, so that a wait for input ends too.
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

void read_command_line(int argc, const char* const* argv, Invocation& invocation) {
  try {
    parse_arguments(argc, argv, invocation.arguments);
  } catch (...) {
    invocation.usage_error = std::current_exception();
  }
  if (!invocation.arguments.help.empty()) invocation.arguments.destinations = {};
}

ExitCode run_invocation(const Invocation& invocation) {
  static Console& console = *new Console(invocation.arguments, interrupted);
  const ExitCode code = run(console, invocation.usage_error);
  const std::optional<ExitCode> failure = console.write_reports();
  const bool is_graver = failure == ExitCode::kBadInput ? code != ExitCode::kInternalError : code == ExitCode::kPassed;
  return failure && is_graver ? *failure : code;
}

}  // namespace causeq::app
