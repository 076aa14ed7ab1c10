// The command line, read but not yet acted on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "causeq/run/checks.hpp"

namespace causeq::app {

class Console;
using Command = ExitCode (*)(Console&);

/// Where the report goes.
struct Destinations {
  bool json = false;  ///< to standard output, in place of text
  std::string json_file;
  std::string junit;
  std::string html;
  bool quiet = false;
  bool traces = false;
};

/// An option that only one of the programs has.
struct ExtraOption {
  const char* name;
  const char* help;
  const char* type = "";
  std::function<void(const std::string&)> read;  ///< for an option with a value
  bool* flag = nullptr;                          ///< for one without
};

/// How the programs that have these commands differ.
struct Program {
  const char* name = "causeq";
  const char* threads_help = "Default: one for each core";
  const char* memory_help = "Such as 4G; default: 80% of the machine or container";
  const char* extra_group = "";  ///< the heading of `extra_options` in the help
  std::vector<ExtraOption> extra_options;
  /// Whether a launcher relays the output. It may then look like a terminal though it is none, or the other way round.
  bool is_relayed = false;
};

struct Arguments {
  Program program;   ///< set before the rest is parsed
  std::string help;  ///< if there is any, print it and do nothing else
  Command command = nullptr;
  std::vector<std::string> operands;  ///< or files, for `check`
  std::string formula;

  InputOptions input;
  Limits limits;
  unsigned threads = 0;
  CheckOptions checks;
  Destinations destinations;

  std::string view = "interleaving";
  std::optional<std::uint32_t> depth;
  std::string output;
  std::string format;
  std::string silent_label = "tau";
  std::string replay;
  std::optional<Hand> side;
  bool from_start = false;
  std::uint64_t seed = 0;
};

/// Throws InputError for bad usage. Even then it has set `arguments.destinations.json`.
void parse_arguments(int argc, const char* const* argv, Arguments& arguments);

}  // namespace causeq::app
