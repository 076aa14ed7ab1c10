// What every program with these commands does, from its arguments to its exit code.
#pragma once

#include <atomic>
#include <exception>

#include "arguments.hpp"

namespace causeq::app {

/// Set when the user wants the work to stop.
extern std::atomic<bool> interrupted;

/// Occupies those of standard input, output and error that are closed. The next files would get their numbers, and with
/// them their text. Call it before anything is opened.
void reserve_standard_descriptors();

void handle_signals();

struct Invocation {
  Arguments arguments;
  std::exception_ptr usage_error;  ///< to be reported in place of running the command
};

void read_command_line(int argc, const char* const* argv, Invocation& invocation);

/// Runs the command and writes its reports. What it has built is left to the system, which is quicker than taking it
/// apart, so call it once, and end with `exit`.
[[nodiscard]] ExitCode run_invocation(const Invocation& invocation);

}  // namespace causeq::app
