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

/// What only `causeq-mpi` has.
struct ClusterArguments {
  std::uint64_t threshold = 250'000;  ///< as `Remote::threshold`
  bool shows_traffic = false;
};

struct Arguments {
  std::optional<ClusterArguments> cluster;  ///< set before the rest is parsed
  std::string help;                         ///< if there is any, print it and do nothing else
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
  std::uint64_t seed = 0;
};

/// Throws InputError for bad usage. Even then it has set `arguments.destinations.json`.
void parse_arguments(int argc, const char* const* argv, Arguments& arguments);

}  // namespace causeq::app
