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

struct Arguments {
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
};

/// Throws InputError for bad usage. Even then it has set `arguments.destinations.json`.
void parse_arguments(int argc, const char* const* argv, Arguments& arguments);

}  // namespace causeq::app
